package shell

import (
	"slices"
	"strconv"

	"mvdan.cc/sh/v3/syntax"
)

const partPrefix = "__judge_part_"

// adapt rewrites the driver into one that mvdan/sh runs as bash runs the original.
func (in *inspector) adapt(reached []string) {
	root := block(slices.Clone(in.file.Stmts)...)
	for name, body := range in.functions {
		if helpers.has(name) || slices.Contains(reached, name) {
			root.Stmts = append(root.Stmts, body)
		}
	}
	for call, count := range in.jumps {
		call.Args = []*syntax.Word{call.Args[0], literal(strconv.Itoa(count))}
	}
	for list := range in.lists {
		once := &syntax.WordIter{Name: &syntax.Lit{Value: "__judge_once"}, InPos: (*list)[0].Pos(), Items: []*syntax.Word{literal("")}}
		*list = []*syntax.Stmt{{Position: once.InPos, Cmd: &syntax.ForClause{Loop: once, Do: *list}}}
	}
	if in.doubt == nil {
		for _, term := range in.summed {
			in.guardTerm(term)
		}
	}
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

// keepStatus makes a loop end with the status of its body. mvdan/sh ends a while
// with 0, and stops a counting for as soon as its body ends in a failure.
func keepStatus(loop syntax.Command, body *[]*syntax.Stmt) syntax.Command {
	name := "__judge_loop_" + strconv.Itoa(int(loop.Pos().Offset()))
	reset := assignment(name, literal("0"))
	*body = slices.Concat([]*syntax.Stmt{reset}, *body, []*syntax.Stmt{assignment(name, valueOf("?"))})
	return block(reset, &syntax.Stmt{Cmd: loop}, command(literal(supplied), literal("status"), valueOf(name)))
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

// guardTerm reads a variable in a sum as $name, which heeds nounset.
// A test for digits is a sign and no proof, so the value of a tested one is looked at first.
func (in *inspector) guardTerm(term *syntax.Word) {
	if syntax.ValidName(term.Lit()) {
		term.Parts = valueOf(term.Lit()).Parts
	}
	if name := in.testedIn(term); name != "" {
		check := &syntax.CmdSubst{Stmts: []*syntax.Stmt{command(literal(supplied), literal("term"), literal(name))}}
		term.Parts = append([]syntax.WordPart{check}, term.Parts...)
	}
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
