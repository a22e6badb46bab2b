// Package keycommand runs the shell command that prints a credential. Its errors
// quote neither the command nor its output, since either may hold one.
package keycommand

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config"
	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/process"
)

const maxOutput = 64 << 10

// Run returns what command prints, on mvdan/sh with an empty stdin. It sees all of env, and its programs see environ.
func Run(ctx context.Context, command string, env config.Env, environ []string) (string, error) {
	program, err := syntax.NewParser().Parse(strings.NewReader(command), "")
	if err != nil {
		return "", cause.New(cause.Setup, "key_command is not a valid shell command; check its quotes")
	}
	out := &process.Output{Limit: maxOutput}
	runner, err := interp.New(interp.Env(process.Variables(env, environ)), interp.StdIO(nil, out, io.Discard), interp.Params("-o", "pipefail"),
		interp.ExecHandlers(func(interp.ExecHandlerFunc) interp.ExecHandlerFunc { return execute }))
	if err != nil {
		return "", err
	}
	done := make(chan error, 1)
	go func() { done <- runner.Run(ctx, program) }()
	select {
	case err = <-done:
	case <-ctx.Done(): // as when it waits to open a pipe
	}
	switch status, exited := errors.AsType[interp.ExitStatus](err); {
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	case exited && status == 127:
		return "", errors.New("status 127, so a program was not found")
	case exited:
		return "", fmt.Errorf("status %d", int(status))
	case err != nil:
		return "", errors.New("the shell could not run it")
	case out.Overflowed():
		return "", fmt.Errorf("it printed more than the limit of %d KiB", maxOutput>>10)
	}
	return out.String(), nil
}

// execute gives each program a process group, so that the time limit ends what it started too.
func execute(ctx context.Context, args []string) error {
	hc := interp.HandlerCtx(ctx)
	path, err := interp.LookPathDir(hc.Dir, hc.Env, args[0])
	if err != nil {
		return interp.ExitStatus(127)
	}
	cmd := process.Command(ctx, path, args[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = hc.Dir, hc.Stdin, hc.Stdout, hc.Stderr
	cmd.Env = process.Exported(hc.Env)
	if _ = cmd.Run(); cmd.ProcessState == nil { // its state says how it ended
		return interp.ExitStatus(126)
	} else if !cmd.ProcessState.Success() {
		return interp.ExitStatus(max(cmd.ProcessState.ExitCode(), 1))
	}
	return nil
}
