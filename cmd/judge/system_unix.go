//go:build unix

package main

import (
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// inheritedPipe takes over a <(…), and keeps it from the programs that drivers start.
// Reading a nil result fails, and the call with it.
func inheritedPipe(path string) *os.File {
	if fd, err := strconv.Atoi(strings.TrimPrefix(path, "/dev/fd/")); err == nil {
		syscall.CloseOnExec(fd)
		return os.NewFile(uintptr(fd), path)
	}
	fifo, _ := os.Open(path)
	return fifo
}

// reapShim collects the subshell behind that pipe, which exec made our child.
// In a container with no init, each one would otherwise stay as a zombie.
func reapShim() {
	for range 50 {
		if pid, err := syscall.Wait4(-1, nil, syscall.WNOHANG, nil); pid != 0 || err != nil {
			return
		}
		// time.Sleep would round this up to a millisecond.
		_, _ = unix.Select(0, nil, nil, nil, &unix.Timeval{Usec: 100})
	}
}

func passedSignals() []os.Signal {
	return append(stopSignals(), syscall.SIGQUIT, syscall.SIGUSR1, syscall.SIGUSR2)
}

// sentByTerminal reports whether the keyboard has already sent sig to our whole process group.
func sentByTerminal(sig os.Signal) bool {
	foreground, err := unix.IoctlGetInt(0, unix.TIOCGPGRP)
	return (sig == syscall.SIGINT || sig == syscall.SIGQUIT) && err == nil && foreground == syscall.Getpgrp()
}

// keepIgnoring restores what Go's runtime has overwritten: it keeps an inherited ignore only for SIGINT and SIGHUP.
// The parent still shows what we were given. SIGQUIT and SIGPIPE are left out, since bash and Python
// ignore those for themselves and not for their children.
func keepIgnoring() {
	mask := ignoredBy(os.Getppid())
	ignores := func(sig syscall.Signal) bool { return mask>>(sig-1)&1 == 1 }
	if ignores(syscall.SIGTSTP) && ignores(syscall.SIGTTOU) {
		return // an interactive shell, which does the same with SIGTERM
	}
	for _, sig := range []syscall.Signal{syscall.SIGTERM, syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGALRM} {
		if ignores(sig) {
			signal.Ignore(sig)
		}
	}
}
