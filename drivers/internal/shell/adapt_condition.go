package shell

import "mvdan.cc/sh/v3/syntax"

// A term is one test between the && and || of a [[ … ]].
type term struct {
	afterOr bool
	negated bool
	test    syntax.TestExpr
}

// testCommand turns [[ … ]] into a list of simple tests. mvdan/sh would expand both
// sides of && and ||, give them the same precedence, and let ! negate all that follows.
func testCommand(expr syntax.TestExpr) syntax.Command {
	join := func(op syntax.BinCmdOperator, x, y *syntax.Stmt) *syntax.Stmt {
		if x == nil {
			return y
		}
		return &syntax.Stmt{Cmd: &syntax.BinaryCmd{Op: op, X: x, Y: y}}
	}
	var either, all *syntax.Stmt
	for _, t := range terms(expr) {
		if t.afterOr {
			either, all = join(syntax.OrStmt, either, all), nil
		}
		all = join(syntax.AndStmt, all, &syntax.Stmt{Negated: t.negated, Cmd: simpleTest(t.test)})
	}
	return block(join(syntax.OrStmt, either, all))
}

// terms lists the tests in the order in which they were written.
func terms(expr syntax.TestExpr) []term {
	switch x := expr.(type) {
	case *syntax.UnaryTest:
		if x.Op == syntax.TsNot {
			rest := terms(x.X)
			rest[0].negated = !rest[0].negated
			return rest
		}
	case *syntax.BinaryTest:
		if x.Op == syntax.AndTest || x.Op == syntax.OrTest {
			right := terms(x.Y)
			right[0].afterOr = x.Op == syntax.OrTest
			return append(terms(x.X), right...)
		}
	}
	return []term{{test: expr}}
}

func simpleTest(expr syntax.TestExpr) syntax.Command {
	// mvdan/sh reads anything but an integer as 0, where bash does arithmetic and refuses 0.9.
	comparisons := map[syntax.BinTestOperator]syntax.BinAritOperator{
		syntax.TsEql: syntax.Eql, syntax.TsNeq: syntax.Neq, syntax.TsLss: syntax.Lss,
		syntax.TsLeq: syntax.Leq, syntax.TsGtr: syntax.Gtr, syntax.TsGeq: syntax.Geq,
	}
	switch x := expr.(type) {
	case *syntax.ParenTest:
		return testCommand(x.X)
	case *syntax.BinaryTest:
		if op, ok := comparisons[x.Op]; ok {
			return &syntax.ArithmCmd{X: &syntax.BinaryArithm{Op: op, X: x.X.(*syntax.Word), Y: x.Y.(*syntax.Word)}}
		}
	}
	return &syntax.TestClause{X: expr}
}
