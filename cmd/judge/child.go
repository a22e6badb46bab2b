package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"syscall"

	"llmjudge/drivers"
)

// runChild runs the user's command on our streams, passes signals on to it, and sets a.status as a shell would.
// It returns the signal that killed it, if any, and whether we were sent one.
func (a *app) runChild(args, environ []string, signals <-chan os.Signal) (killedBy syscall.Signal, signalled bool, err error) {
	child := exec.Command(args[0], args[1:]...)
	child.Env, child.Stdin, child.Stdout, child.Stderr = environ, a.stdin, drivers.Unmasked(a.host.Stdout), drivers.Unmasked(a.host.Stderr)
	if err := child.Start(); err != nil {
		if a.status = 126; errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
			a.status = 127
		}
		return 0, false, fmt.Errorf("cannot run %s: %w", args[0], errors.Unwrap(err))
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_ = child.Wait() // its state says how it ended
	}()
	for {
		select {
		case sig := <-signals:
			if signalled = true; !sentByTerminal(sig) {
				_ = child.Process.Signal(sig) // it may just have ended
			}
		case <-ended:
			a.status = child.ProcessState.ExitCode()
			if status, ok := child.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
				killedBy, a.status = status.Signal(), 128+int(status.Signal())
			}
			return killedBy, signalled, nil
		}
	}
}
