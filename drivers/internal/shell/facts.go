package shell

import (
	"cmp"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// A class bounds the values that a variable or a word can have, apart from being unset.
type class int

const (
	number class = iota // in decimal
	token               // plain, and one field
	plain               // ASCII with nothing that a pattern gives a meaning to
	anything
)

var (
	classes    = onDemand(`^(?:(0|[1-9]\d{0,17})|([\w./:-]+)|([\t\n -'+->@-Z^-~]*))$`)
	digitsTest = onDemand(`^\^\[0-\d\]\+\$$`)
)

// facts hold for the whole of a driver, whichever way it runs.
type facts struct {
	writes map[string][]*syntax.Word
	// The functions that the file defines, and then variables by what is done to them somewhere.
	defined, arrays, hidden, tested []string
}

// learn gathers the facts, and returns the caller's functions that the driver can reach.
func (in *inspector) learn() (reached []string) {
	own, nodes, unknown := definitions(in.file), slices.Collect(syntax.Preorder(in.file)), valueOf("@")
	reach := func(name string) {
		if in.functions[name] != nil && own[name] == nil && !helpers.has(name) && !slices.Contains(reached, name) {
			reached, nodes = append(reached, name), slices.AppendSeq(nodes, syntax.Preorder(in.functions[name]))
		}
	}
	write := func(name string, values ...*syntax.Word) { in.writes[name] = append(in.writes[name], values...) }
	for _, name := range in.Functions {
		reach(name)
	}
	for i := 0; i < len(nodes); i++ {
		switch n := nodes[i].(type) {
		case *syntax.FuncDecl:
			in.defined = append(in.defined, cmp.Or(n.Name, &syntax.Lit{}).Value)
		case *syntax.CallExpr:
			reach(commandName(n))
			for _, name := range namesSetBy(n) {
				if in.hidden = append(in.hidden, name); commandName(n) != "unset" {
					write(name, unknown)
				}
			}
		case *syntax.Assign:
			switch {
			case n.Name == nil:
			case n.Naked:
				in.hidden = append(in.hidden, n.Name.Value)
			case n.Array != nil:
				in.arrays = append(in.arrays, n.Name.Value)
				for _, element := range n.Array.Elems {
					write(n.Name.Value, element.Value)
				}
			case n.Append || n.Value == nil:
				write(n.Name.Value, literal(""), n.Value)
			default:
				write(n.Name.Value, n.Value)
			}
		case *syntax.WordIter:
			if write(n.Name.Value, n.Items...); !n.InPos.IsValid() {
				write(n.Name.Value, unknown)
			}
		case *syntax.ParamExp:
			if strings.Contains(operator(n), "=") {
				write(n.Param.Value, literal(""), n.Exp.Word)
			}
		case *syntax.BinaryTest:
			if pattern, ok := n.Y.(*syntax.Word); ok && digitsTest().MatchString(pattern.Lit()) {
				in.tested = append(in.tested, namesReadBy(n.X)...)
			}
		}
	}
	return reached
}

func classOfText(text string) class {
	if at := classes().FindStringSubmatchIndex(text); at != nil {
		return class(slices.Index(at[2:], 0) / 2)
	}
	return anything
}

// classOfName follows a variable through all that it is ever given. seen holds the way there.
func (in *inspector) classOfName(name string, seen ...string) (bound class) {
	if name == "?" || name == "#" || slices.Contains(seen, name) {
		return number
	} else if !syntax.ValidName(name) || len(seen) > 3 {
		return anything
	} else if value, ok := in.Env[name]; ok {
		bound = classOfText(value)
	}
	for _, value := range in.writes[name] {
		bound = max(bound, in.classOf(value, append(seen, name)...))
	}
	return bound
}

// classOf takes a word, or a part of one.
func (in *inspector) classOf(node syntax.Node, seen ...string) (bound class) {
	var parts []syntax.WordPart
	switch n := node.(type) {
	case *syntax.Lit:
		return classOfText(n.Value)
	case *syntax.SglQuoted:
		text, _ := static(wordOf(n))
		return classOfText(text)
	case *syntax.ArithmExp:
		return number
	case *syntax.ParamExp:
		if n.Length {
			return number
		} else if bound = in.classOfName(n.Param.Value, seen...); n.Excl || n.Repl != nil {
			return anything
		} else if n.Exp != nil && !strings.ContainsAny(operator(n), "#%") {
			bound = max(bound, in.classOf(n.Exp.Word, seen...))
		}
		if !isBare(n) {
			bound = max(bound, plain)
		}
		return bound
	case *syntax.CmdSubst:
		if len(n.Stmts) == 1 && slices.Equal(arguments(n.Stmts[0].Cmd), []string{"date", "+%s"}) && in.isProgram(n.Stmts[0].Cmd) {
			return number
		}
		for _, stmt := range n.Stmts {
			if stmt.Redirs != nil || !words("echo true false exit").has(commandName(stmt.Cmd)) {
				return anything
			}
			for _, arg := range stmt.Cmd.(*syntax.CallExpr).Args {
				bound = max(bound, in.classOf(arg, seen...))
			}
		}
		return max(bound, plain)
	case *syntax.DblQuoted:
		parts = n.Parts
	case *syntax.Word:
		if n != nil {
			parts = n.Parts
		}
	default:
		return anything
	}
	bound = []class{plain, number, token}[min(len(parts), 2)]
	for _, part := range parts {
		bound = max(bound, in.classOf(part, seen...))
	}
	return bound
}

// namesOnly reports whether a variable can only name an ordinary one, such as that of the key.
func (in *inspector) namesOnly(name string) bool {
	value, inherited := in.Env[name]
	isOrdinary := func(s string) bool { return syntax.ValidName(s) && !ownedByBash(s) && !slices.Contains(in.arrays, s) }
	return (!inherited || isOrdinary(value)) && syntax.ValidName(name) && !slices.ContainsFunc(in.writes[name], func(word *syntax.Word) bool {
		text, _ := static(word)
		return word == nil || !isOrdinary(text) && (name == keyVariable || !slices.Equal(namesReadBy(word), []string{keyVariable}) || !in.namesOnly(keyVariable))
	})
}

const keyVariable = "JUDGE_API_KEY_ENV"
