package shell

import "mvdan.cc/sh/v3/syntax"

// adapt rewrites a tree into one that mvdan/sh runs as bash runs the original.
func adapt(root syntax.Node) {
	adaptJumps(root, nil)
	var stmts []*syntax.Stmt
	syntax.Walk(root, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.Stmt:
			stmts = append(stmts, n)
		case *syntax.ParamExp:
			guardOperand(n)
		}
		return true
	})
	for _, stmt := range stmts {
		switch cmd := stmt.Cmd.(type) {
		case *syntax.TestClause:
			stmt.Cmd = testCommand(cmd.X)
		case *syntax.WhileClause:
			stmt.Cmd = keepStatus(cmd, &cmd.Do)
		case *syntax.ForClause:
			if _, counts := cmd.Loop.(*syntax.CStyleLoop); counts {
				stmt.Cmd = keepStatus(cmd, &cmd.Do)
			}
		}
	}
}

// guards reports whether inner is the $x in ${x:+…$x…}, which bash expands only when x is set.
func guards(outer, inner *syntax.ParamExp) bool {
	isPlain := inner.Exp == nil && inner.Repl == nil && inner.Slice == nil && inner.Index == nil && !inner.Excl && !inner.Length
	return isPlain && inner.Param.Value == outer.Param.Value && words(":+ +").has(outer.Exp.Op.String())
}

// guardOperand turns that $x into ${x-}, since mvdan/sh expands it either way.
func guardOperand(outer *syntax.ParamExp) {
	if outer.Exp == nil || outer.Exp.Word == nil {
		return
	}
	syntax.Walk(outer.Exp.Word, func(node syntax.Node) bool {
		if inner, ok := node.(*syntax.ParamExp); ok && guards(outer, inner) {
			inner.Short, inner.Exp = false, &syntax.Expansion{Op: syntax.DefaultUnset}
		}
		return true
	})
}

func literal(s string) *syntax.Word {
	return &syntax.Word{Parts: []syntax.WordPart{&syntax.SglQuoted{Value: s}}}
}

func valueOf(name string) *syntax.Word {
	return &syntax.Word{Parts: []syntax.WordPart{&syntax.ParamExp{Short: true, Param: &syntax.Lit{Value: name}}}}
}

func assignment(name string, value *syntax.Word) *syntax.Stmt {
	return &syntax.Stmt{Cmd: &syntax.CallExpr{Assigns: []*syntax.Assign{{Name: &syntax.Lit{Value: name}, Value: value}}}}
}

func block(stmts ...*syntax.Stmt) *syntax.Block { return &syntax.Block{Stmts: stmts} }
