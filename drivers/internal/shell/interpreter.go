package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config"
	"llmjudge/drivers/internal/process"
)

// interpreter is the engine that needs no bash.
type interpreter struct {
	Config
	runner *interp.Runner
	bash   string // for scripts with no #! line; may be empty

	tracing     atomic.Bool
	tracedAtTop bool
	trace       *process.Output

	mu      sync.Mutex
	started []*os.Process // by the function that is running
}

func startInterpreter(ctx context.Context, p *program, bash string, c Config) (engine, error) {
	in := &interpreter{Config: c, bash: bash, trace: &process.Output{}}
	options := []string{"-u"}
	for _, option := range c.setOptions() {
		options = append(options, "-o", option)
	}
	var err error
	in.runner, err = interp.New(
		interp.Env(newVariables(c)),
		interp.Params(options...),
		interp.StdIO(nil, c.Stdout, c.Stderr),
		interp.CallHandler(in.redirectCall),
		interp.ExecHandlers(func(interp.ExecHandlerFunc) interp.ExecHandlerFunc { return in.execute }),
		interp.OpenHandler(open),
	)
	if err != nil {
		return nil, err
	}
	in.runner.Reset()
	in.runner.Funcs = maps.Clone(p.inherited)
	stmts := append([]*syntax.Stmt{assignment("IFS", literal(c.IFS))}, p.file.Stmts...)
	if _, err := in.interpret(ctx, in.runner, &syntax.File{Name: c.Path, Stmts: stmts}); err != nil {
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
	in.tracedAtTop = in.tracing.Load()
	return in, nil
}

func (in *interpreter) run(ctx context.Context, args []string) (Result, error) {
	stdin, err := os.Open(os.DevNull)
	if err != nil {
		return Result{}, err
	}
	defer stdin.Close()
	stdout := &process.Output{Limit: maxOutput}
	in.trace = &process.Output{Limit: maxOutput}
	in.tracing.Store(in.tracedAtTop)
	subshell := in.runner.Subshell()
	if err := interp.StdIO(stdin, stdout, in.Stderr)(subshell); err != nil {
		return Result{}, err
	}
	call := &syntax.CallExpr{}
	for _, arg := range args {
		call.Args = append(call.Args, literal(arg))
	}
	status, err := in.interpret(ctx, subshell, call)
	if err == nil && stdout.Overflowed() {
		err = errTooMuchOutput
	}
	printed := strings.TrimRight(strings.ReplaceAll(stdout.String(), "\x00", ""), "\n")
	return Result{Stdout: printed, Status: status, Trace: in.trace.String()}, err
}

var errTooMuchOutput = errors.New("the driver printed more than the limit of 8 MiB; it should print one line")

// interpret gives up when ctx ends, even if the interpreter is blocked where it cannot notice.
func (in *interpreter) interpret(ctx context.Context, runner *interp.Runner, node syntax.Node) (int, error) {
	done := make(chan error, 1)
	go func() { done <- runner.Run(ctx, node) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
	}

	in.mu.Lock()
	defer in.mu.Unlock()
	started := in.started
	in.started = nil
	if ctx.Err() != nil {
		for _, p := range started {
			_ = process.KillGroup(p) // most have ended already
		}
		return 0, context.Cause(ctx)
	}
	if status, ok := errors.AsType[interp.ExitStatus](err); ok || err == nil {
		return int(status), nil
	}
	return 0, fmt.Errorf("%s: %w; set driver to bash to run it there", in.Path, err)
}

func (*interpreter) close() {}

// variables is the caller's shell as mvdan/sh wants to see it.
type variables map[string]expand.Variable

func newVariables(c Config) variables {
	vars := make(variables)
	exported := config.ParseEnv(c.Environ)
	for _, layer := range []config.Env{exported, c.Env, c.Own} {
		for name, value := range layer {
			_, isExported := exported[name]
			vars[name] = expand.Variable{Set: true, Kind: expand.String, Str: value, Exported: isExported}
		}
	}
	return vars
}

func (v variables) Get(name string) expand.Variable { return v[name] }

func (v variables) Each(yield func(string, expand.Variable) bool) { maps.All(v)(yield) }

// open gives /dev/stdout and its kin the meaning that they have in a subshell, not in this process.
func open(ctx context.Context, path string, flag int, mode os.FileMode) (io.ReadWriteCloser, error) {
	switch hc := interp.HandlerCtx(ctx); path {
	case "/dev/stdin":
		return stream{Reader: hc.Stdin}, nil
	case "/dev/stdout":
		return stream{Writer: hc.Stdout}, nil
	case "/dev/stderr":
		return stream{Writer: hc.Stderr}, nil
	}
	// The interpreter assumes umask 022. The kernel knows the real one.
	return interp.DefaultOpenHandler()(ctx, path, flag, mode|0o666)
}

type stream struct {
	io.Reader
	io.Writer
}

func (stream) Close() error { return nil }
