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
	exit := &syntax.Stmt{Cmd: &syntax.CallExpr{Args: []*syntax.Word{literal("exit"), valueOf(name)}}}
	return block(reset, &syntax.Stmt{Cmd: loop}, &syntax.Stmt{Cmd: &syntax.Subshell{Stmts: []*syntax.Stmt{exit}}})
}

// adaptJumps makes break and continue act at once. mvdan/sh notices them only
// between the statements of a loop's own body, so every list around one becomes
// a loop that runs once. loops has one entry for each loop around node, the
// innermost last, and true for those that the driver wrote.
func adaptJumps(node syntax.Node, loops []bool) {
	descend := func(stmts []*syntax.Stmt, loops []bool) {
		for _, stmt := range stmts {
			adaptJumps(stmt, loops)
		}
	}
	wrap := func(stmts *[]*syntax.Stmt) {
		if len(loops) == 0 || len(*stmts) < 2 || !holdsJump(block(*stmts...)) {
			descend(*stmts, loops)
			return
		}
		descend(*stmts, append(slices.Clip(loops), false))
		once := &syntax.WordIter{Name: &syntax.Lit{Value: "__judge_once"}, InPos: (*stmts)[0].Pos(), Items: []*syntax.Word{literal("")}}
		*stmts = []*syntax.Stmt{{Position: once.InPos, Cmd: &syntax.ForClause{Loop: once, Do: *stmts}}}
	}
	syntax.Walk(node, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.WhileClause:
			descend(slices.Concat(n.Cond, n.Do), append(slices.Clip(loops), true))
		case *syntax.ForClause:
			adaptJumps(n.Loop, nil)
			descend(n.Do, append(slices.Clip(loops), true))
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
		case *syntax.CallExpr:
			if levels, ok := jumpLevels(n); ok && len(loops) > 0 {
				n.Args = []*syntax.Word{n.Args[0], literal(strconv.Itoa(depthOf(levels, loops)))}
			}
			return true
		default:
			return true
		}
		return false
	})
}

// depthOf counts all the loops up to the given number of the driver's own, or up to its outermost.
func depthOf(levels int, loops []bool) int {
	for i, own := range slices.Backward(loops) {
		if own {
			if levels--; levels == 0 {
				return len(loops) - i
			}
		}
	}
	return len(loops)
}

// jumpLevels reads `break` or `continue` with an optional literal number.
func jumpLevels(call *syntax.CallExpr) (levels int, ok bool) {
	if len(call.Args) == 0 || len(call.Args) > 2 || !words("break continue").has(call.Args[0].Lit()) {
		return 0, false
	}
	if len(call.Args) == 1 {
		return 1, true
	}
	levels, err := strconv.Atoi(call.Args[1].Lit())
	return levels, err == nil && levels > 0
}

func holdsJump(root syntax.Node) (found bool) {
	syntax.Walk(root, func(node syntax.Node) bool {
		if call, ok := node.(*syntax.CallExpr); ok && !found {
			_, found = jumpLevels(call)
		}
		return !found
	})
	return found
}

// jumpsOut reports whether a subshell holds a break or a continue that no loop of its own holds.
func jumpsOut(stmts ...*syntax.Stmt) (found bool) {
	syntax.Walk(block(stmts...), func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.WhileClause, *syntax.ForClause:
			return false
		case *syntax.CallExpr:
			found = found || holdsJump(n)
		}
		return !found
	})
	return found
}
