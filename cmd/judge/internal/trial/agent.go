package trial

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/interp"

	"llmjudge/config/text"
)

const promptArgument = "{{prompt}}"

// FindAgent returns the command with its program as an absolute path,
// found from the caller's folder and on the PATH of environ.
func FindAgent(command, environ []string) ([]string, error) {
	if len(command) == 0 {
		return nil, errors.New("no agent is named; write its command after --")
	}
	for _, arg := range command {
		if strings.Contains(arg, promptArgument) && !takesPrompt(arg) {
			return nil, fmt.Errorf("the argument %q has %s inside other text, where a shell might run the prompt; "+
				`give it an argument of its own, as in: sh -c 'agent "$1"' sh %[2]s`,
				text.Excerpt(arg, 60), promptArgument)
		}
	}
	path, err := findProgram(command[0], environ)
	if err != nil {
		return nil, fmt.Errorf("cannot start the agent %q: %w; name a program on PATH, or an executable file",
			command[0], err)
	}
	return slices.Concat([]string{path}, command[1:]), nil
}

// findProgram is [findProgramFrom] the caller's folder.
func findProgram(name string, environ []string) (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	return findProgramFrom(dir, name, expand.ListEnviron(environ...))
}

// findProgramFrom returns the absolute path of what a shell in dir would start.
func findProgramFrom(dir, name string, environ expand.Environ) (string, error) {
	path, err := interp.LookPathDir(dir, environ, name)
	if err != nil {
		return "", err
	}
	return absoluteFrom(dir, path), nil
}

// takesPrompt reports whether an argument is {{prompt}}, or a flag that has it as its whole value.
func takesPrompt(arg string) bool {
	flag, value, _ := strings.Cut(arg, "=")
	return arg == promptArgument || strings.HasPrefix(flag, "-") && value == promptArgument
}

// An agentRun is an agent that has ended. What it started may still be running.
type agentRun struct {
	result         *Result
	programs       *group
	stdout, stderr *capture
	mask           func(string) string
}

// runAgent returns when the agent has ended and its output is whole. The caller must call finish.
func (t *Trial) runAgent(outer context.Context) (*agentRun, error) {
	args, stdin, err := t.agentInput()
	if err != nil {
		return nil, err
	}
	defer stdin.Close()
	ctx, stop := context.WithCancelCause(outer)
	defer stop(nil)
	stdout, err := newCapture("stdout", stop)
	if err != nil {
		return nil, err
	}
	stderr, err := newCapture("stderr", stop)
	if err != nil {
		stdout.finish()
		return nil, err
	}

	began := time.Now()
	cmd := &exec.Cmd{Path: args[0], Args: args, Dir: t.dir, Env: t.environ(),
		Stdin: stdin, Stdout: stdout.pipe, Stderr: stderr.pipe}
	programs, err := t.batch.start(cmd)
	stdout.pipe.Close()
	stderr.pipe.Close()
	if err != nil {
		return nil, startError(args[0], err)
	}
	timer := stopAfter(t.spec.AgentTimeout, stop)
	result := &Result{Status: programs.wait(ctx), Folder: t.temp}
	timer.Stop()
	result.Duration = time.Since(began)
	agent := &agentRun{result, programs, stdout, stderr, t.spec.Mask}

	if ctx.Err() != nil {
		programs.kill()
	}
	stdout.drain(programs)
	if result.Status != 0 {
		stderr.drain(programs) // Its last lines will be shown as the reason.
	}
	result.Output = stdout.bytes()
	cause := context.Cause(ctx)
	isInterrupted := errors.Is(cause, context.Canceled)
	switch {
	case isInterrupted && programs.wasEnded:
		agent.finish()
		return nil, cause
	case isInterrupted, cause == nil: // The agent ended by itself, before any interruption.
		result.Failure = describeExit(cmd.ProcessState)
	default:
		result.Status = -1
		result.Failure = fmt.Sprintf("the agent %v", cause)
	}
	return agent, nil
}

func describeExit(state *os.ProcessState) string {
	switch {
	case state.Success():
		return ""
	case state.Exited():
		return fmt.Sprintf("the agent exited with status %d", state.ExitCode())
	}
	return fmt.Sprintf("the agent was ended by a %v", state)
}

// finish ends what the agent left running, and completes the result.
func (a *agentRun) finish() {
	// A filter such as grep holds back what it was given for as long as a server can still write to it.
	if !a.stdout.hasEnded() && a.programs.killAllButFilters() {
		a.stdout.drain(a.programs)
	}
	a.programs.kill()
	a.stdout.finish()
	a.stderr.finish()
	a.result.Stderr = a.stderr.tail(a.mask)
	if len(a.stdout.bytes()) > len(a.result.Output) {
		a.result.Warnings = append(a.result.Warnings, "some output came too late for the checks and the judge, "+
			"since the agent left a program running on its stdout; "+
			"have the agent wait for that program, or send its output to a file")
	}
}

// agentInput puts the prompt into the arguments, or else on stdin.
// That is a file, so that an agent which never reads it blocks nobody.
func (t *Trial) agentInput() (args []string, stdin *os.File, err error) {
	args, err = FindAgent(t.spec.Agent, t.batch.Environ)
	if err != nil {
		return nil, nil, err
	}
	input := t.spec.Prompt
	for i, arg := range args {
		if takesPrompt(arg) {
			args[i] = strings.TrimSuffix(arg, promptArgument) + t.spec.Prompt
			input = ""
		}
	}
	if input == "" && isBatchFile(args[0]) && strings.ContainsAny(t.spec.Prompt, "\"%!^&|<>()\r\n") {
		return nil, nil, fmt.Errorf("cmd.exe would read the prompt as commands for %s; "+
			"leave out %s to send it on stdin", args[0], promptArgument)
	}
	path, err := t.writeOwnFile("prompt", []byte(input))
	if err != nil {
		return nil, nil, err
	}
	stdin, err = os.Open(path)
	return args, stdin, err
}

func isBatchFile(program string) bool {
	extension := strings.ToLower(filepath.Ext(program))
	return extension == ".bat" || extension == ".cmd"
}

func startError(program string, err error) error {
	hint := ""
	switch {
	case errors.Is(err, syscall.E2BIG), errors.Is(err, syscall.EINVAL):
		hint = "; leave out " + promptArgument + " to send the prompt on stdin"
	case errors.Is(err, syscall.ENOEXEC), errors.Is(err, os.ErrNotExist):
		hint = "; if it is a script, start it with a #! line that names an installed program"
	}
	if pathError, ok := errors.AsType[*os.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot start the agent %s: %w%s", text.Line(program), err, hint)
}

func stopAfter(limit time.Duration, stop context.CancelCauseFunc) *time.Timer {
	return time.AfterFunc(limit, func() {
		stop(fmt.Errorf("timed out after %g s", limit.Seconds()))
	})
}
