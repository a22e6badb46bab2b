package shell

import (
	"slices"
	"strconv"

	"mvdan.cc/sh/v3/syntax"
)

const partPrefix = "__judge_part_"

// adapt rewrites a tree into one that mvdan/sh runs as bash runs the original.
func (in *inspector) adapt(root syntax.Node) {
	adaptJumps(root, nil)
	for _, stmt := range all[*syntax.Stmt](root) {
		switch cmd := stmt.Cmd.(type) {
		case *syntax.TestClause:
			stmt.Cmd = testCommand(cmd.X)
		case *syntax.CallExpr:
			in.expandFirst(stmt, cmd)
		case *syntax.WhileClause:
			stmt.Cmd = keepStatus(cmd, &cmd.Do)
		case *syntax.ForClause:
			if is[*syntax.CStyleLoop](cmd.Loop) {
				stmt.Cmd = keepStatus(cmd, &cmd.Do)
			}
		}
	}
	for _, node := range all[syntax.Node](root) {
		switch n := node.(type) {
		case *syntax.BinaryCmd:
			if n.Op == syntax.Pipe || n.Op == syntax.PipeAll {
				n.X = in.part(n.X)
			}
		case *syntax.ProcSubst:
			n.Stmts = []*syntax.Stmt{in.part(n.Stmts...)}
		case *syntax.ArithmExp:
			n.X = guardSum(n.X)
		case *syntax.ArithmCmd:
			n.X = guardSum(n.X)
		case *syntax.ParamExp:
			// mvdan/sh would refuse these under nounset, where bash does not.
			for _, inner := range all[*syntax.ParamExp](n) {
				if guards(n, inner) || indexOf(inner) == "*" && !inner.Length && inner.Repl == nil && inner.Exp == nil {
					inner.Short, inner.Exp = false, &syntax.Expansion{Op: syntax.DefaultUnset}
				}
			}
		}
	}
}

// part runs statements through a handler. mvdan/sh gives them a goroutine, where nothing else could recover a panic.
func (in *inspector) part(stmts ...*syntax.Stmt) *syntax.Stmt {
	name := partPrefix + strconv.Itoa(len(in.functions))
	in.functions[name] = &syntax.Stmt{Cmd: block(stmts...)}
	return command(literal(supplied), literal("part"), literal(name))
}

// expandFirst lets an unset variable end the shell before a redirection acts,
// and lets one in a program's redirection end only that program.
func (in *inspector) expandFirst(stmt *syntax.Stmt, call *syntax.CallExpr) {
	if stmt.Redirs == nil || namesReadBy(stmt) == nil || holds(call, func(n syntax.Node) bool { return hasEffects(n) && !is[*syntax.ProcSubst](n) }) {
		return
	}
	args := slices.DeleteFunc(slices.Clone(call.Args), func(arg *syntax.Word) bool { return holds(arg, hasEffects) })
	rest := &syntax.Stmt{Cmd: call, Redirs: stmt.Redirs}
	if in.isProgram(call) {
		rest = &syntax.Stmt{Cmd: &syntax.Subshell{Stmts: []*syntax.Stmt{rest}}}
	}
	stmt.Cmd, stmt.Redirs = block(command(slices.Insert(args, 0, literal(supplied), literal("status"), valueOf("?"))...), rest), nil
}

// guardSum shows each variable to checkTerm before it is used, and reads it as $name, which heeds nounset.
func guardSum(sum syntax.ArithmExpr) syntax.ArithmExpr {
	after := func(first, then syntax.ArithmExpr) syntax.ArithmExpr {
		return &syntax.BinaryArithm{Op: syntax.Comma, X: guardSum(first), Y: then}
	}
	switch n := sum.(type) {
	case *syntax.ParenArithm:
		n.X = guardSum(n.X)
	case *syntax.UnaryArithm:
		if n.Op == syntax.Inc || n.Op == syntax.Dec {
			return after(n.X, n)
		}
		n.X = guardSum(n.X)
	case *syntax.BinaryArithm:
		if n.Y = guardSum(n.Y); updates.has(n.Op.String()) {
			return after(n.X, n)
		} else if n.Op != syntax.Assgn {
			n.X = guardSum(n.X)
		}
	case *syntax.Word:
		if syntax.ValidName(n.Lit()) {
			n = valueOf(n.Lit())
		}
		if read := all[*syntax.ParamExp](n); len(read) == 1 && !holds(n, hasEffects) && (isBare(read[0]) || words(":- -").has(operator(read[0]))) {
			check := &syntax.CmdSubst{Stmts: []*syntax.Stmt{command(literal(supplied), literal("term"), literal(read[0].Param.Value), valueOf("-"))}}
			return &syntax.Word{Parts: append([]syntax.WordPart{check}, n.Parts...)}
		}
	}
	return sum
}

// guards reports whether inner is the $x in ${x:+…$x…}, which bash expands only when x is set.
func guards(outer, inner *syntax.ParamExp) bool {
	return isBare(inner) && inner.Param.Value == outer.Param.Value && words(":+ +").has(operator(outer))
}

func command(args ...*syntax.Word) *syntax.Stmt {
	return &syntax.Stmt{Cmd: &syntax.CallExpr{Args: args}}
}

func literal(s string) *syntax.Word { return wordOf(&syntax.SglQuoted{Value: s}) }

func valueOf(name string) *syntax.Word {
	return wordOf(&syntax.ParamExp{Param: &syntax.Lit{Value: name}})
}

func wordOf(parts ...syntax.WordPart) *syntax.Word { return &syntax.Word{Parts: parts} }

func assignment(name string, value *syntax.Word) *syntax.Stmt {
	return &syntax.Stmt{Cmd: &syntax.CallExpr{Assigns: []*syntax.Assign{{Name: &syntax.Lit{Value: name}, Value: value}}}}
}

func block(stmts ...*syntax.Stmt) *syntax.Block { return &syntax.Block{Stmts: stmts} }
