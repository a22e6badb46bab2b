package shell

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"
)

// A program is a driver of the first or the second tier, ready for mvdan/sh.
type program struct {
	file      *syntax.File
	functions map[string]*syntax.Stmt // those that it starts with
	doubt     error                   // what puts it in the second tier, if anything does
	stubsCurl bool
}

// Helpers that need no inspection: they are ours, and the tests run them on both engines.
const helpers words = `_e2e_assert_diag _e2e_truncate
	_llm_judge_counter_path _llm_judge_counter_read _llm_judge_counter_increment`

// An inspector sorts a driver into its tier.
type inspector struct {
	Config
	program
	facts
	where string
	path  []syntax.Node // from the root to the node in hand
	gap   error

	// What adapt has to mend.
	summed []*syntax.Word           // the terms of sums
	jumps  map[*syntax.CallExpr]int // each break and continue, with its new count
	lists  map[*[]*syntax.Stmt]bool // those that one of them leaves
}

// inspect returns the program, or the first thing in it that needs bash.
func inspect(file *syntax.File, c Config) (_ *program, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New(c.Path + " has syntax that cannot be inspected")
		}
	}()
	in := &inspector{Config: c, program: program{file: file}, facts: facts{writes: map[string][]*syntax.Word{}},
		jumps: map[*syntax.CallExpr]int{}, lists: map[*[]*syntax.Stmt]bool{}}
	inherited, err := parse("the caller's functions", c.State.Functions+"\n"+c.Library.Source)
	if err != nil {
		return nil, err
	}
	if in.functions = definitions(inherited); in.functions["command_not_found_handle"] != nil || !splitsAlike(c.IFS) {
		return nil, errors.New("the caller defines command_not_found_handle, or an IFS that is not white space")
	}
	for _, option := range slices.Concat(c.setOptions(), c.shoptOptions()) {
		if option != "pipefail" {
			return nil, fmt.Errorf("the caller has turned on %s", option)
		}
	}
	if strings.ContainsAny(c.Text, "\r\x00") {
		in.doubt = errors.New(c.Path + " holds a CR or a NUL")
	}
	reached := in.learn()
	in.where, in.stubsCurl = c.Path, slices.Contains(in.defined, "curl")
	syntax.Walk(file, in.visit)
	for _, name := range reached {
		in.where = "the caller's function " + name
		syntax.Walk(&syntax.FuncDecl{Name: &syntax.Lit{Value: name}, Body: in.functions[name]}, in.visit)
	}
	if in.gap != nil {
		return nil, in.gap
	}
	in.adapt(reached)
	return &in.program, nil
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

// runs puts the driver in the third tier unless ok, and exact puts it in the second.
func (in *inspector) runs(ok bool, construct string)  { in.note(&in.gap, ok, construct) }
func (in *inspector) exact(ok bool, construct string) { in.note(&in.doubt, ok, construct) }

func (in *inspector) note(first *error, ok bool, construct string) {
	switch {
	case ok || *first != nil:
	case in.where == in.Path:
		*first = fmt.Errorf("%s: line %d uses %s", in.where, in.above(0).Pos().Line(), construct)
	default:
		*first = fmt.Errorf("%s uses %s", in.where, construct)
	}
}

func (in *inspector) above(levels int) syntax.Node { return in.path[max(len(in.path)-1-levels, 0)] }

// within returns the innermost T around the node in hand, or nil.
func within[T syntax.Node](in *inspector) (found T) {
	for _, node := range in.path {
		if t, ok := node.(T); ok {
			found = t
		}
	}
	return found
}

func (in *inspector) visit(node syntax.Node) bool {
	if node == nil {
		in.path = in.path[:len(in.path)-1]
		return true
	}
	in.path = append(in.path, node)
	in.exact(!hasEffects(node) || is[*syntax.ProcSubst](node) || !in.isRedirected(), "$(…), a sum or the like beside a redirection")
	switch n := node.(type) {
	case *syntax.File, *syntax.Comment, *syntax.Lit, *syntax.Block, *syntax.Subshell, *syntax.CaseClause,
		*syntax.TestClause, *syntax.ParenTest, *syntax.ArrayExpr, *syntax.CStyleLoop:
	case *syntax.Stmt:
		in.runs(!n.Background, "a background job")
		in.exact(!n.Negated || n.Cmd != nil && !holds(n, in.mayLeave) && (n.Redirs == nil || is[*syntax.CallExpr](n.Cmd)), "! before more than a program or a test")
	case *syntax.BinaryCmd:
		in.exact(n.Op != syntax.PipeAll, "|&")
	case *syntax.CaseItem:
		in.exact(n.Op == syntax.Break, n.Op.String())
		in.patterns(in.classOf(within[*syntax.CaseClause](in).Word), n.Patterns...)
	case *syntax.IfClause:
		in.exact(!calls(n.Cond, jumps), "a jump in a condition")
	case *syntax.WhileClause:
		in.exact(!calls(n.Cond, jumps), "a jump in a condition")
		in.exact(!holds(block(append(slices.Clip(n.Cond), n.Do[0])...), readsStatus), "$? at the start of a loop")
	case *syntax.ForClause:
		in.runs(!n.Select, "select")
		in.exact(is[*syntax.WordIter](n.Loop), "for ((…))")
		in.exact(!calls(n.Do, "return"), "return inside for") // the loop would go on setting its variable
	case *syntax.WordIter:
		in.target(n.Name.Value)
	case *syntax.FuncDecl:
		if in.runs(n.Name != nil, "a function with no name"); n.Name == nil {
			break
		}
		in.runs(!interp.IsBuiltin(n.Name.Value) && n.Name.Value != "command_not_found_handle", "a function that replaces a builtin")
		in.exact(!helpers.has(n.Name.Value) && simpleName().MatchString(n.Name.Value) && (is[*syntax.Block](n.Body.Cmd) || is[*syntax.Subshell](n.Body.Cmd)), "this form of function")
	case *syntax.CallExpr:
		in.call(n)
	case *syntax.DeclClause:
		in.declaration(n)
	case *syntax.Assign:
		in.assignment(n)
	case *syntax.ArrayElem:
		in.runs(n.Index == nil, "an array with its own indexes")
	case *syntax.Redirect:
		in.redirect(n)
	case *syntax.Word:
		in.word(n)
	case *syntax.SglQuoted:
		in.runs(!n.Dollar || simpleEscapes().MatchString(n.Value), "an unusual escape in $'…'")
	case *syntax.DblQuoted:
		in.runs(!n.Dollar, `$"…"`)
	case *syntax.CmdSubst:
		in.runs(!n.TempFile && !n.ReplyVar && (len(n.Stmts) != 1 || n.Stmts[0].Cmd != nil), "$(<file) or ${ …; }")
		in.exact(len(n.Stmts) > 0 && (!n.Backquotes || in.where == in.Path && !strings.Contains(in.Text[n.Left.Offset():n.Right.Offset()], `\`)), "an empty $(), or an escape in `…`")
		// In bash it sets $? at once.
		stmt := within[*syntax.Stmt](in)
		in.exact(!in.mayLeave(stmt.Cmd) && !holds(stmt, func(m syntax.Node) bool {
			return m.Pos().After(n.Right) && (readsStatus(m) || is[*syntax.ArithmExp](m))
		}) &&
			!is[*syntax.ForClause](stmt.Cmd) && (!is[*syntax.CaseClause](stmt.Cmd) || !holds(stmt, in.mayLeave)), "$(…) before what may read $?")
	case *syntax.ProcSubst:
		in.runs(n.Op == syntax.CmdIn, ">(…)")
		in.exact(in.isProgram(in.above(2)) && len(n.Stmts) == 1 && words("printf echo").has(commandName(n.Stmts[0].Cmd)), "<(…) that does more than print for a program")
	case *syntax.ParamExp:
		in.parameter(n)
	case *syntax.ArithmExp, *syntax.ArithmCmd, *syntax.ParenArithm, *syntax.BinaryArithm, *syntax.UnaryArithm:
		in.arithmetic(n)
	case *syntax.UnaryTest:
		in.runs(unaryTests.has(n.Op.String()), "the test "+n.Op.String())
	case *syntax.BinaryTest:
		in.binaryTest(n)
	default:
		in.runs(false, "syntax that is not known to run on mvdan/sh")
	}
	return in.gap == nil
}

// isRedirected reports whether it matters that mvdan/sh redirects before it expands.
func (in *inspector) isRedirected() bool {
	stmt := within[*syntax.Stmt](in)
	return slices.ContainsFunc(stmt.Redirs, func(r *syntax.Redirect) bool {
		isSimple := is[*syntax.CallExpr](stmt.Cmd) || is[*syntax.DeclClause](stmt.Cmd)
		return isSimple && (r.N != nil || r.Op != syntax.DplOut) || slices.Contains(in.path, syntax.Node(r))
	})
}

func (in *inspector) redirect(n *syntax.Redirect) {
	op := n.Op.String()
	if n.N != nil {
		op = n.N.Value + op
	}
	target, _ := static(n.Word)
	in.runs(words("< << <<- <<< 0< 0<< 0<<- 0<<< > >> 1> 1>> 2> 2>> &> &>> >& 1>& 2>&").has(op), "the redirection "+op)
	in.runs(n.Op != syntax.DplOut || target == "1" || target == "2", "descriptor "+target)
	path := leadingText(n.Word)
	in.runs(!specialPath().MatchString(path), specialPath().FindString(path))
	in.exact(path == os.DevNull || !strings.HasPrefix(path, "/dev/"), path)
	in.exact(n.Op != syntax.DashHdoc, "<<-")
	in.exact(n.Hdoc == nil || n.ClosePos.IsValid(), "an unfinished here-document")
}
