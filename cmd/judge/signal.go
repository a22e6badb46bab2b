package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// cleanUpTime is for killing a driver's programs and printing what finished, not for waiting on anyone.
const cleanUpTime = 2 * time.Second

// interruptible runs do until a signal cancels it. The process then dies of
// that signal, which is how a calling shell knows to stop too.
func interruptible(do func(context.Context) int) int {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, stopSignals()...)
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan int, 1)
	go func() { done <- do(ctx) }()
	select {
	case status := <-done:
		cancel()
		return status
	case received := <-signals:
		cancel()
		select {
		case <-done:
		case <-signals:
		case <-time.After(cleanUpTime):
		}
		status := dieOf(received.(syscall.Signal))
		os.Exit(status) // the signal was ignored when we started
		return status
	}
}

func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) { // as under nohup
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

// dieOf raises a signal with its default action. If the process survives, it returns the status to exit with.
func dieOf(sig syscall.Signal) int {
	signal.Reset(sig)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(sig) == nil {
		time.Sleep(50 * time.Millisecond) // another thread may be the one to receive it
	}
	return 128 + int(sig)
}
