//go:build unix

package main

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// inheritedPipe takes over a descriptor, and keeps it from the programs that drivers start.
func inheritedPipe(fd int) *os.File {
	syscall.CloseOnExec(fd)
	return os.NewFile(uintptr(fd), "the shim's pipe")
}

func passedSignals() []os.Signal {
	return append(stopSignals(), syscall.SIGQUIT, syscall.SIGUSR1, syscall.SIGUSR2)
}

// sentByTerminal reports whether the keyboard has already sent sig to our whole process group.
func sentByTerminal(sig os.Signal) bool {
	foreground, err := unix.IoctlGetInt(0, unix.TIOCGPGRP)
	return (sig == syscall.SIGINT || sig == syscall.SIGQUIT) && err == nil && foreground == syscall.Getpgrp()
}
