package shell

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"strings"
	"sync"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"llmjudge/drivers/internal/process"
)

// interpreter is the engine that needs no bash. It runs any number of functions at once.
type interpreter struct {
	Config
	*program
	bash        string // for scripts with no #! line; may be empty
	tracedAtTop bool

	forking sync.Mutex
	runner  *interp.Runner
}

func startInterpreter(ctx context.Context, p *program, bash string, c Config) (*interpreter, error) {
	in := &interpreter{Config: c, program: p, bash: bash}
	options := []string{"-u"}
	if len(c.setOptions()) > 0 {
		options = append(options, "-o", "pipefail") // any other needs bash
	}
	var err error
	in.runner, err = interp.New(
		interp.Env(process.Variables(c.Env, c.Environ)),
		interp.Params(options...),
		interp.CallHandler(redirectCall),
		interp.ExecHandlers(func(interp.ExecHandlerFunc) interp.ExecHandlerFunc { return execute }),
		interp.OpenHandler(open),
		interp.ProcSubstHandler(substitute),
	)
	if err != nil {
		return nil, err
	}
	in.runner.Reset()
	in.runner.Funcs = maps.Clone(p.functions)
	stmts := append([]*syntax.Stmt{assignment("IFS", literal(c.IFS))}, p.file.Stmts...)
	sourcing := &job{interpreter: in}
	if _, err := sourcing.interpret(ctx, in.runner, &syntax.File{Name: c.Path, Stmts: stmts}, c.Stdout); err != nil {
		return nil, err
	}
	if in.runner.Exited() {
		return nil, c.exitedEarly()
	}
	for _, name := range c.Functions {
		if in.runner.Funcs[name] == nil {
			return nil, c.missingFunction(name)
		}
	}
	in.tracedAtTop = sourcing.tracing.Load()
	return in, nil
}

func (in *interpreter) run(ctx context.Context, args []string) (Result, error) {
	stdout, j := &process.Output{Limit: maxOutput}, &job{interpreter: in, trace: process.Output{Limit: maxOutput}}
	j.tracing.Store(in.tracedAtTop)
	call := &syntax.CallExpr{}
	for _, arg := range args {
		call.Args = append(call.Args, literal(arg))
	}
	in.forking.Lock()
	subshell := in.runner.Subshell()
	in.forking.Unlock()
	status, err := j.interpret(ctx, subshell, call, stdout)
	if err == nil && stdout.Overflowed() {
		err = errTooMuchOutput
	}
	printed := strings.TrimRight(strings.ReplaceAll(stdout.String(), "\x00", ""), "\n")
	return Result{Stdout: printed, Status: status, Trace: j.trace.String(), Calls: int(j.calls.Load()), Stubbed: in.stubsCurl}, err
}

var errTooMuchOutput = errors.New("the driver printed more than the limit of 8 MiB; it should print one line")

// open gives /dev/stdout and its kin the meaning that they have in a subshell, not in this process.
func open(ctx context.Context, path string, flag int, _ os.FileMode) (io.ReadWriteCloser, error) {
	switch hc := interp.HandlerCtx(ctx); path {
	case "/dev/stdin":
		return stream{Reader: cmp.Or[io.Reader](hc.Stdin, strings.NewReader(""))}, nil
	case "/dev/stdout":
		return stream{to: unwatched(hc.Stdout), job: jobOf(ctx)}, nil
	case "/dev/stderr":
		return stream{to: unwatched(hc.Stderr), job: jobOf(ctx)}, nil
	}
	file, err := os.OpenFile(path, flag, 0o666)
	if err != nil || flag == os.O_RDONLY {
		return file, err
	}
	return stream{to: file, job: jobOf(ctx), file: file}, nil
}
