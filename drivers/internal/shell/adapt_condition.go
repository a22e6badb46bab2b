package shell

import (
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// testCommand turns [[ … ]] into a list of simple tests. mvdan/sh would expand both
// sides of && and ||, give them the same precedence, and let ! negate all that follows.
func testCommand(expr syntax.TestExpr) syntax.Command {
	var either, all *syntax.Stmt
	var negated bool
	var read func(syntax.TestExpr)
	read = func(expr syntax.TestExpr) {
		if x, ok := expr.(*syntax.UnaryTest); ok && x.Op == syntax.TsNot {
			negated = !negated
			read(x.X)
		} else if x, ok := expr.(*syntax.BinaryTest); ok && (x.Op == syntax.AndTest || x.Op == syntax.OrTest) {
			if read(x.X); x.Op == syntax.OrTest {
				either, all = join(syntax.OrStmt, either, all), nil
			}
			read(x.Y)
		} else {
			all, negated = join(syntax.AndStmt, all, &syntax.Stmt{Negated: negated, Cmd: simpleTest(expr)}), false
		}
	}
	read(expr)
	return block(join(syntax.OrStmt, either, all))
}

func join(op syntax.BinCmdOperator, x, y *syntax.Stmt) *syntax.Stmt {
	if x == nil {
		return y
	}
	return &syntax.Stmt{Cmd: &syntax.BinaryCmd{Op: op, X: x, Y: y}}
}

func simpleTest(expr syntax.TestExpr) syntax.Command {
	switch x := expr.(type) {
	case *syntax.ParenTest:
		return testCommand(x.X)
	case *syntax.UnaryTest:
		if path, ok := x.X.(*syntax.Word); ok && !words("-z -n").has(x.Op.String()) && len(path.Parts) == 1 && !is[*syntax.Lit](path.Parts[0]) && !is[*syntax.SglQuoted](path.Parts[0]) {
			return command(literal("test"), literal(x.Op.String()), wordOf(&syntax.DblQuoted{Parts: path.Parts})).Cmd
		}
	case *syntax.BinaryTest:
		// mvdan/sh reads anything but an integer as 0, where bash does arithmetic and refuses 0.9.
		if i := slices.Index(strings.Fields(string(integerTests)), x.Op.String()); i >= 0 {
			op := []syntax.BinAritOperator{syntax.Eql, syntax.Neq, syntax.Lss, syntax.Leq, syntax.Gtr, syntax.Geq}[i]
			return &syntax.ArithmCmd{X: &syntax.BinaryArithm{Op: op, X: x.X.(*syntax.Word), Y: x.Y.(*syntax.Word)}}
		}
	}
	return &syntax.TestClause{X: expr}
}
