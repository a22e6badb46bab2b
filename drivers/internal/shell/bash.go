package shell

import (
	"bufio"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"llmjudge/config/text"
	"llmjudge/drivers/internal/process"
)

//go:embed serve.bash
var serveScript string

// bash is the engine that hands a driver to real bash. serve.bash describes the exchange.
type bash struct {
	Config
	cmd      *exec.Cmd
	requests io.WriteCloser
	replies  *bufio.Scanner
	exited   chan struct{}
}

func checkSyntax(ctx context.Context, bashPath, path string) error {
	out, err := process.Command(ctx, bashPath, "-O", "extglob", "-n", "--", path).CombinedOutput()
	if err == nil {
		return nil
	}
	// Later lines quote the source, which may hold a key.
	first, _, _ := strings.Cut(string(out), "\n")
	return fmt.Errorf("%s; mend the driver", cmp.Or(first, path+": bash cannot parse it: "+err.Error()))
}

func startBash(ctx context.Context, path string, c Config) (*bash, error) {
	traces := "quiet"
	if strings.Contains(c.Text, "set -") {
		traces = "traces"
	}
	// It outlives ctx, which belongs to one judgment; exchange kills it when that ends early.
	cmd := process.Command(context.WithoutCancel(ctx), path, "--noprofile", "--norc", "-c", serveScript, "bash", c.Path, traces)
	cmd.Env, cmd.Stderr = process.Without(c.Environ, "BASH_ENV", "SHELLOPTS", "BASHOPTS", "BASH_XTRACEFD", "POSIXLY_CORRECT"), c.Stderr
	requests, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	replies, writeEnd, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	cmd.Stdout = writeEnd
	err = cmd.Start()
	writeEnd.Close()
	if err != nil {
		replies.Close()
		return nil, fmt.Errorf("cannot start bash for %s: %w", c.Path, err)
	}
	b := &bash{Config: c, cmd: cmd, requests: requests, replies: bufio.NewScanner(replies), exited: make(chan struct{})}
	b.replies.Buffer(nil, maxOutput)
	b.replies.Split(splitAtNUL)
	go func() {
		_ = cmd.Wait() // its status says nothing that the replies do not
		// A program that it left behind may hold the pipe open.
		replies.Close()
		close(b.exited)
	}()

	loaded, err := b.exchange(ctx, c.inheritance(), c.Functions)
	_, _ = io.WriteString(c.Stdout, loaded.Trace) // nothing traces yet, so this is the file's own output
	switch {
	case err != nil:
		err = c.exitedEarly()
	case loaded.Status != 0:
		err = c.missingFunction(loaded.Stdout)
	default:
		return b, nil
	}
	b.close()
	return nil, err
}

// inheritance is the shell code that rebuilds the caller.
func (c Config) inheritance() []string {
	var code []string
	for _, name := range slices.Sorted(maps.Keys(c.State.Declarations)) {
		if _, own := c.Own[name]; !own && !ownedByBash(name) {
			code = append(code, c.State.Declarations[name])
		}
	}
	for name, value := range c.Own {
		code = append(code, name+"="+quote(value))
	}
	// Functions may have been defined while extglob was on.
	code = append(code, "shopt -s extglob", c.State.Functions, "builtin shopt -u extglob", c.Library.Source, "IFS="+quote(c.IFS))
	for _, option := range c.shoptOptions() {
		code = append(code, "builtin shopt -s "+quote(option))
	}
	for _, option := range c.setOptions() {
		if option != "allexport" { // it would export the arguments, secrets and all
			code = append(code, "builtin set -o "+option)
		}
	}
	return code
}

func quote(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }

// exchange sends requests, and serves bash until it is done with them.
func (b *bash) exchange(ctx context.Context, requests ...[]string) (Result, error) {
	defer context.AfterFunc(ctx, b.kill)()
	sent := make(chan struct{})
	// Bash may print before it has read everything, so both directions run at once.
	go func() {
		defer close(sent)
		out := bufio.NewWriter(b.requests)
		for _, fields := range requests {
			fmt.Fprintf(out, "%d\x00", len(fields))
			for _, field := range fields {
				field = strings.ReplaceAll(field, "\x00", "")
				fmt.Fprintf(out, "%d\x00%s\x00", len(field), field)
			}
		}
		_ = out.Flush() // if bash has died, the replies end too
	}()

	next := func() string {
		b.replies.Scan()
		return b.replies.Text()
	}
	var result Result
	stray := &process.Output{Limit: maxOutput}
	for b.replies.Scan() {
		_, _ = stray.Write(b.replies.Bytes())
		switch next() {
		case "stubbed":
			result.Stubbed = true
		case "count":
			result.Calls++
			b.Library.Count()
			<-sent
			_, _ = io.WriteString(b.requests, "\n")
		case "done":
			status, err := strconv.Atoi(next())
			if err == nil && b.replies.Scan() {
				result.Stdout, result.Status, result.Trace = b.replies.Text(), status, stray.String()
				return result, nil
			}
		}
	}
	b.kill()
	if errors.Is(b.replies.Err(), bufio.ErrTooLong) {
		return Result{}, errTooMuchOutput
	}
	return Result{}, fmt.Errorf("the bash that ran %s ended before the driver returned", text.Line(b.Path))
}

func splitAtNUL(data []byte, _ bool) (advance int, field []byte, err error) {
	if i := slices.Index(data, 0); i >= 0 {
		return i + 1, data[:i], nil
	}
	return 0, nil, nil
}

func (b *bash) kill() { _ = process.KillGroup(b.cmd.Process) }

// close gives the driver's EXIT trap a moment to clean up.
func (b *bash) close() {
	b.requests.Close()
	select {
	case <-b.exited:
	case <-time.After(time.Second):
		b.kill()
		<-b.exited
	}
}
