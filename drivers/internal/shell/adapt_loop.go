package shell

import (
	"slices"
	"strconv"

	"mvdan.cc/sh/v3/syntax"
)

// keepStatus makes a loop end with the status of its body. mvdan/sh ends a while
// with 0, and stops a counting for as soon as its body ends in a failure.
func keepStatus(loop syntax.Command, body *[]*syntax.Stmt) syntax.Command {
	name := "__judge_loop_" + strconv.Itoa(int(loop.Pos().Offset()))
	reset := assignment(name, literal("0"))
	*body = slices.Concat([]*syntax.Stmt{reset}, *body, []*syntax.Stmt{assignment(name, valueOf("?"))})
	return block(reset, &syntax.Stmt{Cmd: loop}, command(literal(supplied), literal("status"), valueOf(name)))
}

// adaptJumps makes break and continue act at once. mvdan/sh notices them only between
// the statements of a loop's own body, so every list around one becomes a loop that runs once.
// depths has, for each of the driver's loops from the innermost, the count that now leaves it.
func adaptJumps(root syntax.Node, depths []int) {
	deeper := func() (more []int) {
		for _, depth := range depths {
			more = append(more, depth+1)
		}
		return more
	}
	wrap := func(stmts *[]*syntax.Stmt) {
		if body := block(*stmts...); len(depths) == 0 || !holds(body, func(n syntax.Node) bool { return jumpLevels(n) > 0 }) {
			adaptJumps(&syntax.File{Stmts: *stmts}, depths)
			return
		}
		adaptJumps(&syntax.File{Stmts: *stmts}, deeper())
		once := &syntax.WordIter{Name: &syntax.Lit{Value: "__judge_once"}, InPos: (*stmts)[0].Pos(), Items: []*syntax.Word{literal("")}}
		*stmts = []*syntax.Stmt{{Position: once.InPos, Cmd: &syntax.ForClause{Loop: once, Do: *stmts}}}
	}
	syntax.Walk(root, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.WhileClause:
			adaptJumps(&syntax.File{Stmts: slices.Concat(n.Cond, n.Do)}, append([]int{1}, deeper()...))
		case *syntax.ForClause:
			adaptJumps(n.Loop, nil)
			adaptJumps(&syntax.File{Stmts: n.Do}, append([]int{1}, deeper()...))
		case *syntax.Block:
			wrap(&n.Stmts)
		case *syntax.CaseItem:
			wrap(&n.Stmts)
		case *syntax.IfClause:
			for ; n != nil; n = n.Else {
				wrap(&n.Cond)
				wrap(&n.Then)
			}
		case *syntax.FuncDecl:
			adaptJumps(n.Body, nil)
		default:
			if levels := min(jumpLevels(n), len(depths)); levels > 0 {
				call := n.(*syntax.CallExpr)
				call.Args = []*syntax.Word{call.Args[0], literal(strconv.Itoa(depths[levels-1]))}
			}
			return true
		}
		return false
	})
}

// jumpLevels reads `break` or `continue` with an optional literal number. For all else it is 0.
func jumpLevels(node syntax.Node) (levels int) {
	if args := arguments(node); len(args) <= 2 && words("break continue").has(args[0]) {
		levels, _ = strconv.Atoi(append(args, "1")[1])
	}
	return levels
}
