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

// Until this has run, a signal that the caller ignores can end us.
func init() { keepIgnoring() }

// interruptible runs do until a signal cancels it. The process then dies of
// that signal, which is how a calling shell knows to stop too.
func interruptible(do func(context.Context) int) int { return interruptibleAfter(0, stopSignals(), do) }

// interruptibleAfter gives do this much more time to clean up, which not even a second signal cuts short.
func interruptibleAfter(needed time.Duration, stops []os.Signal, do func(context.Context) int) int {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	// Listening starts two threads, so the work does not wait for it. Until then a signal ends us at once, as it would have before.
	go func() {
		signals := make(chan os.Signal, 2)
		notify(signals, stops)
		var received os.Signal
		select {
		case received = <-signals:
		case <-done:
			return
		}
		cancel()
		select {
		case <-done:
		case <-time.After(needed):
		}
		select {
		case <-done:
		case <-signals:
		case <-time.After(cleanUpTime):
		}
		os.Exit(dieOf(received.(syscall.Signal))) // if the signal did not end us
	}()
	growStack(0)
	status := do(ctx)
	if close(done); ctx.Err() != nil {
		select {} // until we die of the signal
	}
	cancel()
	return status
}

// growStack makes the stack large in one step. Each later step would walk every frame, which is 3% of a short call.
//
//go:noinline
func growStack(i int) byte {
	var frame [16 << 10]byte
	return frame[i]
}

func stopSignals() []os.Signal { return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} }

// notify leaves out what the caller ignores, since a handler would end that for us and for our children.
func notify(to chan<- os.Signal, signals []os.Signal) {
	for _, sig := range signals {
		if !signal.Ignored(sig) {
			signal.Notify(to, sig)
		}
	}
}

// untilStopped is [signal.NotifyContext] by way of notify.
func untilStopped() (ctx context.Context, stop func()) {
	signals := make(chan os.Signal, 1)
	notify(signals, stopSignals())
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		select {
		case <-signals:
			cancel()
		case <-ctx.Done():
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		cancel()
	}
}

// dieOf raises a signal with its default action. If the process survives, it returns the status to exit with.
func dieOf(sig syscall.Signal) int {
	if sig == syscall.SIGQUIT {
		return 128 + int(sig) // Go's own action would be to print every stack, and to exit with 2.
	}
	signal.Reset(sig)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(sig) == nil {
		time.Sleep(50 * time.Millisecond) // another thread may be the one to receive it
	}
	return 128 + int(sig)
}
