package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"llmjudge/drivers/internal/process"
)

// A job is one run of a function on the interpreter. The handlers find it in their context.
type job struct {
	*interpreter
	cancel   context.CancelCauseFunc
	calls    atomic.Int64
	tracing  atomic.Bool
	trace    process.Output
	programs process.Group
}

type jobKey struct{}

func jobOf(ctx context.Context) *job { return ctx.Value(jobKey{}).(*job) }

// fault ends the whole job, so that no `|| true` in the driver can turn it into a vote.
func (j *job) fault(err error) error {
	j.cancel(fmt.Errorf("%s failed on mvdan/sh: %w; set driver to bash to run it there", j.Path, err))
	return err
}

func (j *job) recoverPanic() {
	if cause := recover(); cause != nil {
		_ = j.fault(fmt.Errorf("it panicked: %v", cause))
	}
}

// interpret gives up when ctx ends, even if the interpreter is blocked where it cannot notice.
func (j *job) interpret(ctx context.Context, runner *interp.Runner, node syntax.Node, stdout io.Writer) (status int, err error) {
	ctx, j.cancel = context.WithCancelCause(context.WithValue(ctx, jobKey{}, j))
	defer j.cancel(nil)
	if err := interp.StdIO(nil, stdout, stream{to: j.Stderr, job: j})(runner); err != nil {
		return 0, err
	}
	done := make(chan error, 1)
	go func() {
		defer j.recoverPanic()
		done <- runner.Run(ctx, node)
	}()
	select {
	case err = <-done:
	case <-ctx.Done():
	}
	exit, ok := errors.AsType[interp.ExitStatus](err)
	if !ok && err != nil {
		_ = j.fault(err)
	}
	if ctx.Err() == nil {
		return int(exit), nil
	}
	j.programs.Kill()
	return 0, context.Cause(ctx)
}

// substitute makes <(…) a pipe with no name, as bash does, so that no other user can open it.
func substitute(ctx context.Context, _ syntax.ProcOperator) (*interp.ProcSubstFile, error) {
	path, w, release, err := jobOf(ctx).programs.Pipe()
	if err != nil {
		return nil, jobOf(ctx).fault(fmt.Errorf("cannot make <(…): %w", err))
	}
	return &interp.ProcSubstFile{Path: path, OpenSubshell: func(statement context.Context) (io.ReadWriteCloser, error) {
		context.AfterFunc(statement, release)
		return w, nil
	}}, nil
}

// mvdan/sh only prints that it has met a limit of its own, and then goes on.
var limitMessage = onDemand(`^((\S+: )?(\w+ would exceed|maximum nesting level)|statement nesting|pattern .*(large|exceed)|pipe2?: |unsupported|unhandled )`)

// A stream hears what mvdan/sh itself writes. The driver's own output goes around it.
type stream struct {
	io.Reader
	to   io.Writer
	job  *job
	file *os.File // nil unless the stream owns it
}

func (s stream) Write(p []byte) (int, error) {
	if limitMessage().Match(p) {
		return 0, s.job.fault(errors.New(strings.TrimSpace(string(p))))
	}
	return s.to.Write(p)
}

func (s stream) Close() error { return s.file.Close() }

func unwatched(w io.Writer) io.Writer {
	if s, ok := w.(stream); ok {
		return s.to
	}
	return w
}
