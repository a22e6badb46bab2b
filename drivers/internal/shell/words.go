package shell

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"mvdan.cc/sh/v3/syntax"
)

// words is a set, written as a list with spaces.
type words string

func (w words) has(word string) bool { return slices.Contains(strings.Fields(string(w)), word) }

// onDemand spares every call that has no shell driver the time to compile.
func onDemand(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

func is[T syntax.Node](node syntax.Node) bool { _, ok := node.(T); return ok }

func all[T syntax.Node](root syntax.Node) (found []T) {
	for node := range syntax.Preorder(root) {
		if t, ok := node.(T); ok {
			found = append(found, t)
		}
	}
	return found
}

func holds(root syntax.Node, match func(syntax.Node) bool) bool {
	return slices.ContainsFunc(all[syntax.Node](root), match)
}

func calls(stmts []*syntax.Stmt, names words) bool {
	return holds(block(stmts...), func(n syntax.Node) bool { return names.has(commandName(n)) })
}

func operator(n *syntax.ParamExp) string {
	if n.Exp == nil {
		return ""
	}
	return n.Exp.Op.String()
}

func indexOf(n *syntax.ParamExp) string {
	if word, ok := n.Index.(*syntax.Word); ok {
		return word.Lit()
	}
	return ""
}

func isBare(n *syntax.ParamExp) bool {
	return n.Exp == nil && n.Repl == nil && n.Slice == nil && n.Index == nil && !n.Excl && !n.Length
}

func isList(node syntax.Node) bool {
	n, ok := node.(*syntax.ParamExp)
	return ok && !n.Length && (n.Param.Value == "@" || indexOf(n) == "@")
}

func readsStatus(node syntax.Node) bool {
	n, ok := node.(*syntax.ParamExp)
	return ok && n.Param.Value == "?" || len(arguments(node)) == 1 && words("return exit").has(commandName(node))
}

// hasEffects reports whether an expansion can do more than read the variable that it names.
func hasEffects(node syntax.Node) bool {
	n, ok := node.(*syntax.ParamExp)
	return ok && (n.Excl || words(":= = :? ?").has(operator(n))) || is[*syntax.CmdSubst](node) || is[*syntax.ArithmExp](node) || is[*syntax.ProcSubst](node)
}

func namesReadBy(root syntax.Node) (names []string) {
	for _, n := range all[*syntax.ParamExp](root) {
		names = append(names, n.Param.Value)
	}
	return names
}

func namesSetBy(call *syntax.CallExpr) []string {
	switch args := arguments(call); {
	case args[0] == "unset":
		return args[1:]
	case len(args) > 2 && args[0] == "read":
		return args[2:]
	case len(args) > 2 && args[0] == "printf" && args[1] == "-v":
		return args[2:3]
	}
	return nil
}
