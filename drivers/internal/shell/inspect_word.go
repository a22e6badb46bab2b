package shell

import (
	"slices"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

const (
	unaryTests   words = "! -z -n -e -f -d -r -w -x -s -L -h -p -S"
	integerTests words = "-eq -ne -lt -le -gt -ge"
	defaults     words = ":- - :+ +"
	regexpAtoms        = `((\w|\\\.|\[(0-\d|\w)+\])[+*?]?)+`
)

var (
	simpleEscapes = onDemand(`^([^\\]|\\([abeEfnrtv\\'"]|x[[:xdigit:]]{2}|[0-3][0-7]{2}))*$`)
	specialPath   = onDemand(`^(/dev/(fd|tcp|udp)|/proc/self)/`)
	oddBraces     = onDemand(`[{,],|,\}|\.\.|\$|\\|\{\}`)
	simpleRange   = onDemand(`\{((0|-?[1-9]\d?)\.\.(0|-?[1-9]\d?)|[a-z]\.\.[a-z])(\.\.-?[1-9])?\}`)
	noPattern     = onDemand(`^([^\\*?\]]|\\[*?])+$`) // [ is itself unless ] follows
	homePath      = onDemand(`^~(/[\w./-]*)?$`)
	// These match the same text whether it is read as bytes or as characters.
	simplePattern = onDemand(`^([\w*./:=,@%#+!^ -]|\[(0-\d|\w)+\])*$`)
	asciiPattern  = onDemand(`^([\w*?./:=,@%#+ -]|\[[!^]?(0-\d|a-[b-z]|A-[B-Z]|\w|\[:(alpha|digit|alnum|space|upper|lower):\])+\])*$`)
	quotedPattern = onDemand(`^[\t\n -'*-~]*$`)
	simpleRegexp  = onDemand(`^\^?(` + regexpAtoms + `|\(` + regexpAtoms + `(\|` + regexpAtoms + `)*\)\??)+\$?$`)
	// This leaves out what differs between POSIX and Go: escapes, classes, and a dot against a newline.
	knownRegexp = onDemand(`^([\w^$\[\]()|+*?=/@-]|\\\.)+$`)
)

// static returns the value of a word that holds no expansion.
func static(word *syntax.Word) (string, bool) {
	if word == nil {
		return "", true
	}
	if holds(word, func(n syntax.Node) bool { return is[*syntax.ParamExp](n) || hasEffects(n) }) {
		return "", false
	}
	fields, err := expand.Fields(&expand.Config{}, word)
	return strings.Join(fields, " "), err == nil && len(fields) == 1
}

// leadingText is how a word starts, up to its first expansion.
func leadingText(word *syntax.Word) string {
	parts := word.Parts
	if quoted, ok := parts[0].(*syntax.DblQuoted); ok && len(quoted.Parts) > 0 {
		parts = quoted.Parts
	}
	text, _ := static(wordOf(parts[0]))
	return text
}

// splitsAlike leaves out other separators, between two of which mvdan/sh drops the empty field.
func splitsAlike(ifs string) bool { return strings.Trim(ifs, " \t\n") == "" }

func isLocaleVariable(name string) bool { return name == "LANG" || strings.HasPrefix(name, "LC_") }

func isQuoted(n syntax.Node) bool { return is[*syntax.SglQuoted](n) || is[*syntax.DblQuoted](n) }

// maySplit reports whether a word can become several.
func (in *inspector) maySplit(word *syntax.Word) bool {
	return holds(word, isList) || slices.ContainsFunc(word.Parts, func(part syntax.WordPart) bool {
		return (is[*syntax.ParamExp](part) || is[*syntax.CmdSubst](part)) && in.classOf(part) > token
	})
}

func (in *inspector) word(n *syntax.Word) {
	parent := in.above(1)
	redirect, _ := parent.(*syntax.Redirect)
	if redirect != nil && (redirect.Op == syntax.Hdoc || redirect.Op == syntax.DashHdoc) {
		in.exact(n == redirect.Hdoc || len(n.Parts) == 1 && simpleName().MatchString(leadingText(n)), "this end of a here-document")
		return
	}
	isPath := redirect != nil && redirect.Op != syntax.WordHdoc
	splits := isPath || is[*syntax.CallExpr](parent) || is[*syntax.WordIter](parent) || is[*syntax.ArrayElem](parent)
	in.exact(!isPath || !in.maySplit(n), "a redirection to a word that may split")
	in.exact(!holds(n, isList) || splits && len(n.Parts) == 1 || holds(n, is[*syntax.CmdSubst]), "a list inside a word")
	for _, part := range n.Parts {
		if lit, ok := part.(*syntax.Lit); ok {
			in.exact(!strings.Contains(lit.Value, "~") || (splits || is[*syntax.Assign](parent)) && homePath().MatchString(n.Lit()) && in.Env["HOME"] != "", "this ~")
			in.exact(!splits || !strings.ContainsAny(lit.Value, "*?[") || noPattern().MatchString(n.Lit()), "a file name pattern")
			in.exact(!strings.Contains(lit.Value, "{") || splits && !isPath && n.Lit() != "" && !oddBraces().MatchString(simpleRange().ReplaceAllString(n.Lit(), "x")), "these braces")
		} else if splits && !isQuoted(part) && !is[*syntax.ProcSubst](part) && in.classOf(part) > token {
			in.exact(in.classOf(part) == plain && !slices.ContainsFunc(n.Parts, func(p syntax.WordPart) bool { return isQuoted(p) }), "an expansion without quotes")
		}
	}
}

// variable accepts a name unless bash sets it, or the caller gave it attributes.
func (in *inspector) variable(name string) {
	in.runs(name == "PWD" || !ownedByBash(name) && !words("$ ! - 0 GID HOSTNAME HOSTTYPE MACHTYPE OSTYPE").has(name), "$"+name)
	if declaration := strings.SplitN(in.State.Declarations[name], " ", 3); len(declaration) == 3 {
		in.runs(strings.Trim(declaration[1], "-x") == "", "$"+name+", which the caller declared with "+declaration[1])
	}
	_, inherited := in.Env[name]
	in.exact(inherited || !words("HOME PATH PWD SHELL TERM PS4").has(name), "$"+name+", which a shell makes up")
}

func (in *inspector) parameter(n *syntax.ParamExp) {
	name, op := n.Param.Value, operator(n)
	isAll := isList(n) || name == "*" || indexOf(n) == "*" || indexOf(n) == "@"
	in.variable(name)
	in.runs(n.Names == 0 && (!isAll || !n.Excl && n.Slice == nil && op == ""), "an operation on a list")
	in.exact(syntax.ValidName(name) || name == "?" || within[*syntax.FuncDecl](in) != nil, "$"+name+" outside a function")
	in.exact(slices.Contains(in.arrays, name) == (n.Index != nil) && (n.Index == nil || isAll || isCount(n.Index) && !n.Length), "an index that may be out of range")
	// bash makes the array first, so it is not unset.
	assign := within[*syntax.Assign](in)
	in.exact(!n.Length || assign == nil || assign.Array == nil || assign.Name.Value != name, "an array's length in its own new value")
	in.exact(!n.Excl || in.namesOnly(name) && (op == "" || defaults.has(op)), "${!"+name+"}")
	// mvdan/sh counts characters in every locale, and mangles what is not UTF-8.
	isASCII := in.classOfName(name) <= plain && !isAll
	in.exact(isASCII || n.Slice == nil && !words("^^ ,,").has(op) && (!n.Length || isAll), "a length, a slice or a change of case of unknown text")
	in.exact(n.Slice == nil || isCount(n.Slice.Offset) && (n.Slice.Length == nil || isCount(n.Slice.Length)), "a slice that may be out of range")
	switch {
	case n.Repl != nil:
		with, ok := static(n.Repl.With)
		in.runs(ok && !strings.Contains(with, "&"), "a replacement that may hold &")
		in.runs(n.Repl.Orig != nil && strings.IndexAny(leadingText(n.Repl.Orig), "#%") != 0, "an anchored replacement")
		in.exact(false, "the replacement ${"+name+"/…/…}")
	case words("# ## % %%").has(op):
		// mvdan/sh takes too much off a value of several lines.
		in.runs(op != "%" || n.Exp.Word == nil || !slices.ContainsFunc(n.Exp.Word.Parts, func(part syntax.WordPart) bool {
			lit, ok := part.(*syntax.Lit)
			return !isQuoted(part) && (!ok || strings.Contains(lit.Value, "*"))
		}), "${"+name+"%…} with a wildcard")
		in.patterns(in.classOfName(name), n.Exp.Word)
	case op != "":
		in.runs((defaults+" := = :? ?").has(op) || words("^^ ,,").has(op) && n.Exp.Word == nil, "${"+name+op+"…}")
		in.exact(!strings.Contains(op, "=") || syntax.ValidName(name) && n.Index == nil && name != "IFS" && !isLocaleVariable(name), "${"+name+op+"…}")
		if n.Exp.Word != nil {
			in.operand(n, "${"+name+op+"…} around ")
		}
	}
}

// operand checks the word in ${name:-word} and its kin. mvdan/sh expands it even
// when it is not used, so expanding it must do nothing and never fail.
func (in *inspector) operand(outer *syntax.ParamExp, construct string) {
	for node := range syntax.Preorder(outer.Exp.Word) {
		in.runs(!hasEffects(node), construct+"a command or a sum")
		in.exact(!isQuoted(node) && !isList(node), construct+"quotes")
		switch n := node.(type) {
		case *syntax.Lit:
			in.runs(!strings.Contains(n.Value, `\}`), construct+`\}`)
			in.exact(!strings.ContainsAny(n.Value, `\'`), construct+"an escape")
		case *syntax.SglQuoted, *syntax.DblQuoted:
			text, known := static(wordOf(n.(syntax.WordPart)))
			in.runs(is[*syntax.DblQuoted](n) && known && !strings.ContainsAny(text, " \t\n*?["), construct+"quotes")
		case *syntax.ParamExp:
			_, inherited := in.Env[n.Param.Value]
			isSafe := guards(outer, n) || defaults.has(operator(n))
			in.runs(isSafe || n.Index == nil && (inherited || n.Param.Value == "HOME" || in.writes[n.Param.Value] != nil), construct+"$"+n.Param.Value+", which may be unset")
			in.exact(isSafe || inherited && !slices.Contains(in.hidden, n.Param.Value), construct+"$"+n.Param.Value+", which may be unset")
		}
	}
}

func (in *inspector) patterns(subject class, patterns ...*syntax.Word) {
	for _, pattern := range patterns {
		in.exact(pattern != nil && !slices.ContainsFunc(pattern.Parts, func(part syntax.WordPart) bool {
			if lit, ok := part.(*syntax.Lit); ok {
				return !simplePattern().MatchString(lit.Value) && (subject > plain || !asciiPattern().MatchString(lit.Value))
			}
			text, known := static(wordOf(part))
			return in.classOf(part) > plain && (!known || !quotedPattern().MatchString(text))
		}), "a pattern with ?, a bracket, an escape, a CR or text that may not be plain")
	}
}

func (in *inspector) binaryTest(n *syntax.BinaryTest) {
	pattern, _ := n.Y.(*syntax.Word)
	switch op := n.Op.String(); {
	case op == "&&" || op == "||":
	case pattern == nil || !is[*syntax.Word](n.X) || !(integerTests + " =~ = == !=").has(op):
		in.runs(false, "the test "+op)
	case op == "=~":
		in.runs(knownRegexp().MatchString(pattern.Lit()) && !strings.Contains(pattern.Lit(), "(?"), "a regular expression that Go may read another way")
		in.exact(simpleRegexp().MatchString(pattern.Lit()), `=~ with a nested or repeated group, or with more than letters, digits, \. and [0-9]`)
	case integerTests.has(op):
		in.terms(n.X.(*syntax.Word), pattern)
	default:
		in.patterns(in.classOf(n.X), pattern)
	}
}
