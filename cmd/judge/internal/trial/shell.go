package trial

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"mvdan.cc/sh/v3/syntax"
)

// check gives each check the output afresh, so that neither an earlier check nor the agent can have changed it.
func (t *Trial) check(ctx context.Context, command string, output []byte) (Check, error) {
	if err := ctx.Err(); err != nil {
		return Check{}, err
	}
	outputFile, err := t.writeOwnFile("output", output)
	if err != nil {
		return Check{}, err
	}
	s, err := t.startShell(ctx, script{text: command, variables: []string{"EVAL_OUTPUT=" + outputFile}})
	if err != nil {
		return Check{}, fmt.Errorf("cannot start a check: %w", err)
	}
	s.wait()
	check := s.finish()
	check.Command = command
	return check, nil
}

// A script is a setup or a check, with what its shell needs to run it.
type script struct {
	text      string
	variables []string
	doneFile  string // for the built-in shell: see [interpret]
}

// A shellRun is one setup or check that has started.
type shellRun struct {
	result   Check
	began    time.Time
	programs *group
	output   *capture
	mask     func(string) string

	ctx   context.Context // ends with the cause for which the shell must be stopped
	stop  context.CancelCauseFunc
	timer *time.Timer
}

// startShell starts a script in the copy. The caller must call finish.
func (t *Trial) startShell(ctx context.Context, script script) (*shellRun, error) {
	cmd, err := t.shellCommand(script)
	if err != nil {
		return nil, err
	}
	s := &shellRun{began: time.Now(), mask: t.spec.Mask}
	s.ctx, s.stop = context.WithCancelCause(ctx)
	if s.output, err = newCapture("stdout and stderr", s.stop); err != nil {
		s.stop(nil)
		return nil, err
	}
	defer s.output.pipe.Close()
	cmd.Stdout, cmd.Stderr = s.output.pipe, s.output.pipe
	if s.programs, err = t.batch.start(cmd); err != nil {
		s.stop(nil)
		return nil, err
	}
	s.timer = stopAfter(t.spec.ShellTimeout, s.stop)
	return s, nil
}

// shellCommand passes the script in a file. As an argument, it would make a check find itself with pgrep -f.
func (t *Trial) shellCommand(script script) (*exec.Cmd, error) {
	file, err := t.writeOwnFile("script", []byte(script.text))
	if err != nil {
		return nil, err
	}
	self, bash := t.batch.self, t.batch.shell.bash
	prelude := fmt.Sprintf(`%s() { %s %s %[1]s "$@"; }`, FileContains, quotePath(self), HelperCommand)
	cmd := &exec.Cmd{Dir: t.dir, Env: t.environ(slices.Concat(t.spec.ShellEnv, script.variables)...)}
	if bash == "" {
		cmd.Path = self
		cmd.Args = []string{self, HelperCommand, helperShell, prelude, file, script.doneFile}
		return cmd, nil
	}
	program := fmt.Sprintf(`%s; __judge_script=$(<%s) || exit; eval -- "$__judge_script"`, prelude, quotePath(file))
	cmd.Path = bash
	// Under ssh, bash would read the user's .bashrc even for -c.
	cmd.Args = []string{"bash", "--norc", "-o", "pipefail", "-c", program, "bash"}
	return cmd, nil
}

func quotePath(path string) string {
	quoted, _ := syntax.Quote(filepath.ToSlash(path), syntax.LangBash) // It refuses only a NUL, which no path holds.
	return quoted
}

// wait returns when the shell has ended.
func (s *shellRun) wait() {
	s.result.Status = s.programs.wait(s.ctx)
	s.timer.Stop()
	s.result.Duration = time.Since(s.began)
}

// finish ends what the script left running, and returns its result.
func (s *shellRun) finish() Check {
	s.programs.kill()
	s.output.finish()
	// The limit may be passed by the last bytes, which are read only now.
	if cause := context.Cause(s.ctx); cause != nil {
		s.result.Status = -1
		s.result.Failure = fmt.Sprintf("it %v", cause)
	}
	s.stop(nil)
	s.result.Output = s.output.tail(s.mask)
	return s.result
}
