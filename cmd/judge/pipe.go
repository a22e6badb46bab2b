package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
)

var errBrokenPipe = errors.New("the reader of the output has gone")

// A pipeWatcher cancels the work when the reader of our output has gone, as after `| head`.
// The system would end us at that write, before we had ended the agents or kept their runs.
type pipeWatcher struct {
	io.Writer
	cancel   context.CancelFunc
	isBroken bool
}

func watchPipe(ctx context.Context, out io.Writer) (context.Context, *pipeWatcher) {
	// With this, the write fails in place of ending us. The signal itself is not heeded, since a socket raises it too.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	ctx, cancel := context.WithCancel(ctx)
	return ctx, &pipeWatcher{Writer: out, cancel: cancel}
}

func (w *pipeWatcher) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if errors.Is(err, syscall.EPIPE) {
		w.isBroken = true
		w.cancel()
	}
	return n, err
}
