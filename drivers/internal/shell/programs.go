package shell

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os/exec"
	"strings"
	"syscall"

	"mvdan.cc/sh/v3/interp"

	"llmjudge/drivers/internal/process"
)

// execute runs a command that is neither a function nor one of the interpreter's builtins.
func execute(ctx context.Context, args []string) error {
	j, hc := jobOf(ctx), interp.HandlerCtx(ctx)
	if args[0] == supplied {
		return j.builtin(ctx, args[1], args[2:])
	}
	path := args[0]
	if !strings.Contains(path, "/") {
		var err error
		if path, err = interp.LookPathDir(hc.Dir, hc.Env, args[0]); err != nil {
			j.complain(hc, args[0]+": command not found")
			return interp.ExitStatus(127)
		}
	}
	cmd, err := j.start(ctx, path, args)
	if errors.Is(err, syscall.ENOEXEC) {
		sh := cmp.Or(j.bash, "/bin/sh")
		cmd, err = j.start(ctx, sh, append([]string{sh, path}, args[1:]...))
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok && !errno.Temporary() {
		reason := errno.Error()
		j.complain(hc, path+": "+strings.ToUpper(reason[:1])+reason[1:])
		if errors.Is(err, fs.ErrNotExist) {
			return interp.ExitStatus(127)
		}
		return interp.ExitStatus(126)
	} else if err != nil {
		return j.fault(err)
	}

	if err := cmd.Wait(); cmd.ProcessState == nil {
		return j.fault(err)
	}
	if status, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return interp.ExitStatus(128 + int(status.Signal()))
	}
	return exitStatus(cmd.ProcessState.ExitCode())
}

func (j *job) start(ctx context.Context, path string, args []string) (*exec.Cmd, error) {
	hc := interp.HandlerCtx(ctx)
	cmd := process.Command(ctx, path)
	cmd.Args, cmd.Dir, cmd.Env = args, hc.Dir, process.Exported(hc.Env)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = hc.Stdin, unwatched(hc.Stdout), unwatched(hc.Stderr)
	return cmd, j.programs.Start(cmd)
}
