package shell

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// A program is a driver that has passed inspection, with the functions that it inherits.
type program struct {
	file      *syntax.File
	inherited map[string]*syntax.Stmt
}

// Helpers that need no inspection: they are ours, and the tests run them on both engines.
const helpers words = `_e2e_assert_diag _e2e_truncate
	_llm_judge_counter_path _llm_judge_counter_read _llm_judge_counter_increment`

// An inspector accepts only what is known to run on mvdan/sh as it does in bash.
type inspector struct {
	Config
	file      *syntax.File
	own       map[string]bool // functions that the file itself defines
	inherited map[string]*syntax.Stmt
	reached   []string // inherited functions that can be called

	assigned map[string]bool // variables given a value earlier in the file

	where      string
	inFunction bool
	gap        error
}

// inspect returns the program, or the first thing in it that needs bash.
func inspect(file *syntax.File, c Config) (*program, error) {
	in := &inspector{Config: c, file: file, own: map[string]bool{}, assigned: map[string]bool{}, inherited: map[string]*syntax.Stmt{}, where: c.Path}
	for _, src := range []string{c.State.Functions, c.Library.Source} {
		parsed, err := parse("the caller's functions", src)
		if err != nil {
			return nil, err
		}
		for name, body := range definitions(parsed) {
			in.inherited[name] = body
		}
	}
	for name := range definitions(file) {
		in.own[name] = true
	}
	if in.inherited["command_not_found_handle"] != nil {
		return nil, errors.New("the caller defines command_not_found_handle")
	}
	if !splitsAlike(c.IFS) {
		return nil, errors.New("the caller's IFS is not white space")
	}
	for _, option := range slices.Concat(c.setOptions(), c.shoptOptions()) {
		if option != "pipefail" {
			return nil, fmt.Errorf("the caller has turned on %s", option)
		}
	}

	syntax.Walk(file, in.visit)
	for _, name := range c.Functions {
		in.reach(name)
	}
	in.inFunction = true
	for i := 0; i < len(in.reached); i++ {
		in.where = "the caller's function " + in.reached[i]
		syntax.Walk(in.inherited[in.reached[i]], in.visit)
	}
	if in.gap != nil {
		return nil, in.gap
	}
	adapt(file)
	for name, body := range in.inherited {
		if helpers.has(name) || slices.Contains(in.reached, name) {
			adapt(body)
		}
	}
	return &program{file, in.inherited}, nil
}

func definitions(file *syntax.File) map[string]*syntax.Stmt {
	bodies := make(map[string]*syntax.Stmt)
	for _, stmt := range file.Stmts {
		if decl, ok := stmt.Cmd.(*syntax.FuncDecl); ok && decl.Name != nil {
			bodies[decl.Name.Value] = decl.Body
		}
	}
	return bodies
}

func (in *inspector) reach(name string) {
	if in.inherited[name] != nil && !in.own[name] && !helpers.has(name) && !slices.Contains(in.reached, name) {
		in.reached = append(in.reached, name)
	}
}

// require notes the construct as a gap unless ok.
func (in *inspector) require(ok bool, node syntax.Node, construct string) {
	switch {
	case ok || in.gap != nil:
	case in.where == in.Path:
		in.gap = fmt.Errorf("%s: line %d uses %s", in.where, node.Pos().Line(), construct)
	default:
		in.gap = fmt.Errorf("%s uses %s", in.where, construct)
	}
}

func (in *inspector) visit(node syntax.Node) bool {
	switch n := node.(type) {
	case nil, *syntax.File, *syntax.Comment, *syntax.Word, *syntax.Lit, *syntax.Block,
		*syntax.IfClause, *syntax.CaseClause, *syntax.TestClause, *syntax.ParenTest,
		*syntax.ArrayExpr, *syntax.ParenArithm:
	case *syntax.CaseItem:
		in.patterns(n.Patterns...)
	case *syntax.Subshell:
		in.require(!jumpsOut(n.Stmts...), n, "break or continue in a subshell")
	case *syntax.BinaryCmd:
		in.require(n.Op == syntax.AndStmt || n.Op == syntax.OrStmt || !jumpsOut(n.X, n.Y), n, "break or continue in a pipeline")
	case *syntax.WhileClause:
		in.require(!reads(block(n.Cond...), "?") && (!n.Until || !reads(block(n.Do...), "?")), n, "$? at the start of a loop")
	case *syntax.Stmt:
		in.require(!n.Background, n, "a background job")
	case *syntax.FuncDecl:
		in.require(n.Name != nil && !isBuiltin(n.Name.Value) && n.Name.Value != "command_not_found_handle", n, "a function that replaces a builtin")
		outer := in.inFunction
		in.inFunction = true
		syntax.Walk(n.Body, in.visit)
		in.inFunction = outer
		return false
	case *syntax.ForClause:
		in.require(!n.Select, n, "select")
	case *syntax.WordIter:
		in.variable(n, n.Name.Value)
		in.assigned[n.Name.Value] = true
	case *syntax.CStyleLoop:
		in.arithmetic(n.Init, n.Cond, n.Post)
	case *syntax.CallExpr:
		in.call(n)
	case *syntax.DeclClause:
		in.declaration(n)
	case *syntax.Assign:
		if n.Name != nil {
			in.variable(n, n.Name.Value)
			in.assigned[n.Name.Value] = in.assigned[n.Name.Value] || !n.Naked
			value, known := static(n.Value)
			in.require(n.Name.Value != "IFS" || known && splitsAlike(value), n, "an IFS other than white space")
			// mvdan/sh has no locale, so only a program may be given one, as in `LC_ALL=C sort`.
			in.require(!isLocaleVariable(n.Name.Value) || in.isForProgram(n), n, "a change of locale")
		}
		in.arithmetic(n.Index)
	case *syntax.ArrayElem:
		in.require(n.Index == nil, n, "an array with its own indexes")
	case *syntax.Redirect:
		in.redirect(n)
	case *syntax.SglQuoted:
		in.require(!n.Dollar || hasSimpleEscapes(n.Value), n, "an unusual escape in $'…'")
	case *syntax.DblQuoted:
		in.require(!n.Dollar, n, `$"…"`)
	case *syntax.CmdSubst:
		in.require(!n.TempFile && !n.ReplyVar, n, "${ …; }")
		in.require(!jumpsOut(n.Stmts...), n, "break or continue in a subshell")
		in.require(len(n.Stmts) != 1 || n.Stmts[0].Cmd != nil, n, "$(<file)")
	case *syntax.ProcSubst:
		in.require(n.Op == syntax.CmdIn, n, ">(…)")
	case *syntax.ParamExp:
		in.parameter(n)
	case *syntax.ArithmExp:
		in.arithmetic(n.X)
	case *syntax.ArithmCmd:
		in.arithmetic(n.X)
	case *syntax.BinaryArithm:
		if target, ok := n.X.(*syntax.Word); ok && n.Op == syntax.Assgn {
			in.assigned[target.Lit()] = true
		}
		in.arithmetic(n.X, n.Y)
	case *syntax.UnaryArithm:
		in.arithmetic(n.X)
	case *syntax.UnaryTest:
		in.require(unaryTests.has(n.Op.String()), n, "the test "+n.Op.String())
	case *syntax.BinaryTest:
		in.binaryTest(n)
	default:
		in.require(false, node, describe(node))
	}
	return in.gap == nil
}

func describe(node syntax.Node) string {
	switch node.(type) {
	case *syntax.TimeClause:
		return "time"
	case *syntax.CoprocClause:
		return "coproc"
	case *syntax.LetClause:
		return "let"
	case *syntax.ExtGlob:
		return "an extended pattern"
	}
	return "syntax that is not known to run on mvdan/sh"
}

func (in *inspector) redirect(n *syntax.Redirect) {
	fd := ""
	if n.N != nil {
		fd = n.N.Value
	}
	target, _ := static(n.Word)
	switch n.Op {
	case syntax.RdrIn, syntax.Hdoc, syntax.DashHdoc, syntax.WordHdoc:
		in.require(fd == "" || fd == "0", n, "descriptor "+fd)
	case syntax.RdrOut, syntax.AppOut, syntax.RdrAll, syntax.AppAll:
		in.require(fd == "" || fd == "1" || fd == "2", n, "descriptor "+fd)
	case syntax.DplOut:
		in.require(fd == "" || fd == "1" || fd == "2", n, "descriptor "+fd)
		in.require(target == "1" || target == "2", n, "descriptor "+target)
	default:
		in.require(false, n, "the redirection "+n.Op.String())
	}
	for _, special := range []string{"/dev/fd/", "/dev/tcp/", "/dev/udp/", "/proc/self/"} {
		in.require(!strings.HasPrefix(leadingText(n.Word), special), n, special)
	}
}
