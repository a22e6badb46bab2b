package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config"
)

// commandPath stands for the file in the inspector's messages.
const commandPath = "bash"

// CommandDoubt returns why a shell command may have another status on mvdan/sh than in bash,
// or nil if it is of the first tier.
func CommandDoubt(command string) error {
	p, doubt := inspectCommand(command)
	if doubt == nil {
		doubt = p.doubt
	}
	if doubt == nil {
		return nil
	}
	return errors.New(strings.TrimPrefix(doubt.Error(), commandPath+": "))
}

func inspectCommand(command string) (*program, error) {
	file, err := parse(commandPath, command)
	if err != nil {
		return nil, err
	}
	// Any variable may come from the environment, with any value.
	env := config.Env{}
	for _, name := range namesReadBy(file) {
		env[name] = "*"
	}
	for _, call := range all[*syntax.CallExpr](file) {
		args := arguments(call)
		if args[0] == "set" && slices.ContainsFunc(args[1:], isErrexit) {
			return nil, fmt.Errorf("line %d uses set -e", call.Pos().Line()) // The tiers hold only without it.
		}
	}
	return inspect(file, Config{Path: commandPath, Text: command, Env: env, IFS: " \t\n"})
}

func isErrexit(option string) bool {
	return option == "errexit" || strings.HasPrefix(option, "-") && strings.Contains(option, "e")
}

// RunCommand runs a shell command on mvdan/sh with pipefail, in the folder and on the streams of this process.
// The prelude defines functions for it. It returns the status, and a function that waits for the background jobs.
func RunCommand(ctx context.Context, prelude, script string) (status int, wait func(), err error) {
	functions, err := parse(commandPath, prelude)
	if err != nil {
		return 0, nil, err
	}
	handler := redirectCall
	p, gap := inspectCommand(script)
	if gap != nil {
		// The third tier runs as it is written, since the inspector's rewriting is not known to suit it.
		file, err := parse(commandPath, script)
		if err != nil {
			return 0, nil, err
		}
		p, handler = &program{file: file, doubt: gap}, redirectIntegerTest
	}
	j := &job{interpreter: &interpreter{Config: Config{Path: commandPath, Library: Library{Quote: quote}}, program: p}}
	runner, err := interp.New(interp.Params("-o", "pipefail"), interp.StdIO(nil, os.Stdout, os.Stderr),
		interp.CallHandler(handler), interp.ExecHandlers(j.orBuiltin), interp.OpenHandler(openAnywhere))
	if err != nil {
		return 0, nil, err
	}
	runner.Reset()
	runner.Funcs = definitions(functions)
	maps.Copy(runner.Funcs, p.functions)

	ctx, j.cancel = context.WithCancelCause(context.WithValue(ctx, jobKey{}, j))
	err = runner.Run(ctx, p.file)
	if fault := errors.Unwrap(context.Cause(ctx)); fault != nil {
		return 0, nil, fault // The advice around it is for drivers.
	}
	if exit, hasStatus := errors.AsType[interp.ExitStatus](err); hasStatus {
		status, err = int(exit), nil
	}
	wait = func() { _ = runner.Run(ctx, command(literal("wait"))) } // How the jobs end is no part of the status.
	return status, wait, err
}

// redirectIntegerTest keeps [ "$(cat missing)" -eq 0 ] from passing, since mvdan/sh reads any text as 0.
func redirectIntegerTest(_ context.Context, args []string) ([]string, error) {
	call := args
	if len(call) > 1 && words("command builtin").has(call[0]) {
		call = call[1:]
	}
	isSimple := call[0] == "test" && len(call) == 4 || call[0] == "[" && len(call) == 5
	if isSimple && integerTests.has(call[2]) {
		return append([]string{supplied}, call...), nil
	}
	return args, nil
}

// openAnywhere leaves files to mvdan/sh, which follows cd, and knows /dev/null on Windows.
func openAnywhere(ctx context.Context, path string, flag int, mode os.FileMode) (io.ReadWriteCloser, error) {
	if words("/dev/stdin /dev/stdout /dev/stderr").has(path) {
		return open(ctx, path, flag, mode)
	}
	return interp.DefaultOpenHandler()(ctx, path, flag, mode)
}

// orBuiltin leaves programs to mvdan/sh, which also finds them on Windows.
func (j *job) orBuiltin(next interp.ExecHandlerFunc) interp.ExecHandlerFunc {
	return func(ctx context.Context, args []string) error {
		if args[0] == supplied {
			return j.builtin(ctx, args[1], args[2:])
		}
		return next(ctx, args)
	}
}
