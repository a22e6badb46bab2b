package shell

import (
	"slices"
	"strings"
	"unicode"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

const (
	unaryTests   words = "! -z -n -e -f -d -r -w -x -s -L -h -p -S"
	integerTests words = "-eq -ne -lt -le -gt -ge"
)

// static returns the value of a word that holds no expansion.
func static(word *syntax.Word) (string, bool) {
	if word == nil {
		return "", true
	}
	ok := true
	syntax.Walk(word, func(node syntax.Node) bool {
		switch node.(type) {
		case nil, *syntax.Word, *syntax.Lit, *syntax.SglQuoted, *syntax.DblQuoted:
		default:
			ok = false
		}
		return ok
	})
	if !ok {
		return "", false
	}
	fields, err := expand.Fields(&expand.Config{}, word)
	if err != nil || len(fields) != 1 {
		return "", false
	}
	return fields[0], true
}

// leadingText is how a word starts, up to its first expansion.
func leadingText(word *syntax.Word) string {
	parts := word.Parts
	if quoted, ok := parts[0].(*syntax.DblQuoted); ok && len(quoted.Parts) > 0 {
		parts = quoted.Parts
	}
	text, _ := static(&syntax.Word{Parts: parts[:1]})
	return text
}

func hasSimpleEscapes(s string) bool {
	for i := 0; i < len(s)-1; i++ {
		if s[i] == '\\' {
			if i++; !strings.ContainsRune(`abeEfnrtv\'"`, rune(s[i])) {
				return false
			}
		}
	}
	return true
}

// splitsAlike leaves out other separators, between two of which mvdan/sh drops the empty field.
func splitsAlike(ifs string) bool { return strings.Trim(ifs, " \t\n") == "" }

func reads(root syntax.Node, name string) (found bool) {
	syntax.Walk(root, func(node syntax.Node) bool {
		if param, ok := node.(*syntax.ParamExp); ok && param.Param != nil && param.Param.Value == name {
			found = true
		}
		return !found
	})
	return found
}

func isLocaleVariable(name string) bool { return name == "LANG" || strings.HasPrefix(name, "LC_") }

// variable accepts a name unless bash sets it, or the caller gave it attributes.
func (in *inspector) variable(at syntax.Node, name string) {
	const special words = "$ ! - 0 GID HOSTNAME HOSTTYPE MACHTYPE OSTYPE"
	in.require(name == "PWD" || !ownedByBash(name) && !special.has(name), at, "$"+name)
	if declaration := strings.SplitN(in.State.Declarations[name], " ", 3); len(declaration) == 3 {
		in.require(strings.Trim(declaration[1], "-x") == "", at, "$"+name+", which the caller declared with "+declaration[1])
	}
}

func (in *inspector) hasValue(name string) bool {
	_, inherited := in.Env[name]
	_, own := in.Own[name]
	return inherited || own || in.assigned[name] || name == "HOME"
}

// arithmetic checks the bare names among operands. The walk reaches the rest.
func (in *inspector) arithmetic(operands ...syntax.ArithmExpr) {
	for _, operand := range operands {
		switch n := operand.(type) {
		case *syntax.ParenArithm:
			in.arithmetic(n.X)
		case *syntax.Word:
			if syntax.ValidName(n.Lit()) {
				in.variable(n, n.Lit())
				// mvdan/sh reads an unset name as 0, even under nounset.
				in.require(in.hasValue(n.Lit()), n, n.Lit()+", which may be unset, in a sum")
			}
		}
	}
}

func (in *inspector) parameter(n *syntax.ParamExp) {
	if n.Param == nil {
		in.require(false, n, "a nested expansion")
		return
	}
	name := n.Param.Value
	in.variable(n, name)
	in.arithmetic(n.Index)
	index, _ := n.Index.(*syntax.Word)
	isList := name == "@" || name == "*" || index != nil && (index.Lit() == "@" || index.Lit() == "*")
	in.require(n.Names == 0 && (!n.Excl || !isList), n, "a list of names or indexes")
	// mvdan/sh always counts characters, where bash in the C locale counts bytes.
	in.require(isList || !n.Length && n.Slice == nil || in.Library.UTF8(), n, "a length or a slice outside a UTF-8 locale")
	if n.Slice != nil {
		in.require(!isList, n, "a slice of a list")
		in.arithmetic(n.Slice.Offset, n.Slice.Length)
	}
	if n.Repl != nil {
		with, ok := static(n.Repl.With)
		in.require(ok && !strings.Contains(with, "&"), n, "a replacement that may hold &")
		in.require(n.Repl.Orig != nil && !strings.HasPrefix(leadingText(n.Repl.Orig), "#") && !strings.HasPrefix(leadingText(n.Repl.Orig), "%"),
			n, "an anchored replacement")
		in.patterns(n.Repl.Orig)
	}
	if n.Exp != nil {
		const known words = ":- - :+ + := = :? ? # ## % %%"
		op := n.Exp.Op.String()
		in.require(known.has(op) || words("^^ ,,").has(op) && n.Exp.Word == nil && in.Library.UTF8(), n, "${"+name+op+"…}")
		in.require(!isList, n, "${"+name+op+"…} on a list")
		// mvdan/sh takes too much off a value of several lines.
		in.require(op != "%" || !mayHold(n.Exp.Word, "*"), n, "${"+name+"%…} with a wildcard")
		if words("# ## % %%").has(op) {
			in.patterns(n.Exp.Word)
		}
		if words(":- - :+ + := = :? ?").has(op) && n.Exp.Word != nil {
			syntax.Walk(n.Exp.Word, func(node syntax.Node) bool { return in.operand(n, node) })
		}
	}
}

// patterns leaves out what matches any one character, which bash in the C locale takes to be one byte.
func (in *inspector) patterns(patterns ...*syntax.Word) {
	for _, pattern := range patterns {
		in.require(!mayHold(pattern, "?", "[!", "[^") || in.Library.UTF8(), pattern, "a pattern for any one character outside a UTF-8 locale")
	}
}

// mayHold reports whether one of marks can be in the unquoted part of a pattern.
func mayHold(pattern *syntax.Word, marks ...string) bool {
	return pattern != nil && slices.ContainsFunc(pattern.Parts, func(part syntax.WordPart) bool {
		switch part := part.(type) {
		case *syntax.Lit:
			return slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(part.Value, mark) })
		case *syntax.SglQuoted, *syntax.DblQuoted:
			return false
		}
		return true
	})
}

// operand checks the word in ${name:-word} and its kin. mvdan/sh expands it even
// when it is not used, so expanding it must do nothing and never fail.
func (in *inspector) operand(outer *syntax.ParamExp, node syntax.Node) bool {
	construct := "${" + outer.Param.Value + outer.Exp.Op.String() + "…} around "
	switch n := node.(type) {
	case *syntax.CmdSubst, *syntax.ArithmExp, *syntax.ProcSubst:
		in.require(false, n, construct+"a command or a sum")
	case *syntax.Lit:
		in.require(!strings.Contains(n.Value, `\}`), n, construct+`\}`)
	case *syntax.SglQuoted:
		in.require(false, n, construct+"quotes")
	case *syntax.DblQuoted:
		text, known := static(&syntax.Word{Parts: []syntax.WordPart{n}})
		in.require(known && !strings.ContainsAny(text, " \t\n*?["), n, construct+"quotes")
	case *syntax.ParamExp:
		isGuarded := n.Exp != nil && words(":- - :+ +").has(n.Exp.Op.String())
		mayFail := n.Exp != nil && words(":= = :? ?").has(n.Exp.Op.String()) || n.Excl || n.Index != nil
		in.require(isGuarded || guards(outer, n) || !mayFail && in.hasValue(n.Param.Value),
			n, construct+"$"+n.Param.Value+", which may be unset")
	}
	return in.gap == nil
}

func (in *inspector) binaryTest(n *syntax.BinaryTest) {
	op := n.Op.String()
	pattern, _ := n.Y.(*syntax.Word)
	if words("=~ = == !=").has(op) {
		in.patterns(pattern)
	}
	switch {
	case op == "=~":
		in.require(pattern != nil && isPortableRegexp(pattern.Lit()), n, "a regular expression that Go may read another way")
	case integerTests.has(op):
		for _, operand := range []syntax.TestExpr{n.X, n.Y} {
			word, ok := operand.(*syntax.Word)
			in.require(ok, n, "the test "+op)
			if ok {
				in.arithmetic(word)
			}
		}
	default:
		in.require(words("&& || = == !=").has(op), n, "the test "+op)
	}
}

// isPortableRegexp leaves out what differs between POSIX and Go: escapes, classes, and a dot against a newline.
func isPortableRegexp(pattern string) bool {
	rest := strings.ReplaceAll(pattern, `\.`, "")
	return pattern != "" && !strings.Contains(rest, "(?") && !strings.ContainsFunc(rest, func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("^$[]()|+*?_=/@-", r)
	})
}
