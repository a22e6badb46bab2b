package drivers

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"sync/atomic"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers/internal/process"
	"llmjudge/drivers/internal/reply"
	"llmjudge/drivers/internal/shell"
)

// insideVariable tells a judge that a driver started which backend that driver is for.
const insideVariable = "E2E_JUDGE_INSIDE_DRIVER"

// script is the [Driver] of a user's shell file.
type script struct {
	config.Settings
	host     *Host
	shell    *shell.Script
	endpoint string
	broker   *Credential
	seats    chan struct{} // one for each function that is running
	calls    atomic.Int64  // counted by the preflight, and not yet part of a vote
}

func functionName(backend, role string) string { return "_llm_judge_driver_" + backend + "_" + role }

func (d *script) open(ctx context.Context, file driverFile, library Library) error {
	state, ifs := exportedFunctions(d.host.Environ), " \t\n"
	if caller := d.host.Caller; caller != nil {
		var err error
		if state, err = caller.State(); err != nil {
			return err
		}
		ifs = caller.IFS
	}

	own := config.Env{insideVariable: d.Backend}
	for _, key := range config.Keys()[:config.OriginalKeys] {
		own[key.ShellName()] = d.Value(key.Name).Text
	}
	own["JUDGE_ENDPOINT"] = d.endpoint
	inherited := config.ParseEnv(d.host.Environ)
	environ := process.Without(d.host.Environ, slices.Collect(maps.Keys(own))...)
	for name, value := range own {
		_, exported := inherited[name]
		if exported || slices.Contains([]string{insideVariable, "JUDGE_API_KEY_ENV", "JUDGE_AUTH_MODE", "JUDGE_GCP_PROJECT"}, name) {
			environ = append(environ, name+"="+value)
		}
	}

	d.seats = make(chan struct{}, max(d.DriverJobs, 1))
	var err error
	d.shell, err = shell.Open(ctx, shell.Config{
		Path: file.path, Text: file.text, Recoded: file.recoded,
		Engine:    map[string]string{"bash": shell.Bash, "mvdan": shell.Interpreter}[d.Driver],
		Functions: []string{functionName(d.Backend, "preflight"), functionName(d.Backend, "call")},
		Env:       d.host.Env, Environ: environ, Own: own, IFS: ifs, State: state, Library: library,
		Stdout: Unmasked(d.host.Stdout), Stderr: Unmasked(d.host.Stderr),
	})
	return err
}

// exportedFunctions finds what `export -f` has passed to a command such as `judge run`.
func exportedFunctions(environ []string) ShellState {
	var functions strings.Builder
	for _, entry := range environ {
		if rest, ok := strings.CutPrefix(entry, "BASH_FUNC_"); ok {
			if name, body, ok := strings.Cut(rest, "%%="); ok && strings.HasPrefix(body, "() {") {
				functions.WriteString(name + " " + body + "\n")
			}
		}
	}
	return ShellState{Functions: functions.String()}
}

func (d *script) Preflight(ctx context.Context) (Credential, error) {
	// The driver would look for a credential that the broker keeps from it.
	if d.broker != nil {
		return *d.broker, nil
	}
	name := functionName(d.Backend, "preflight")
	result, err := d.run(ctx, name)
	d.calls.Add(int64(result.Calls))
	token := strings.TrimPrefix(result.Stdout, "AUTH_TOKEN=")
	if token != mockCredential.Token {
		d.host.Secrets.Add(token)
	}
	// Another line may stand before the token, and the trace must not show it then either.
	if _, last, found := strings.Cut(token, "AUTH_TOKEN="); found {
		d.host.Secrets.Add(last)
	}
	d.printTrace(result)
	switch {
	case err != nil:
		return Credential{}, err
	case result.Status == 2:
		return Credential{}, &CredentialError{Cause: name + " found no credential; see what it reads, and set that"}
	case result.Status != 0:
		return Credential{}, &StatusError{name, result.Status}
	}
	return Credential{Token: token, Source: name}, nil
}

func (d *script) Call(ctx context.Context, token string, q *Question) Vote {
	name, mock := functionName(d.Backend, "call"), ""
	if q.Mock {
		mock = "mock"
	} else {
		d.host.Secrets.Add(token)
	}
	result, err := d.run(ctx, name, d.Model, d.endpoint, token, d.Value("max_tokens").Text, d.Value("temperature").Text,
		q.Prompt, q.Subject, q.Criterion, mock)
	d.printTrace(result)
	if err == nil && result.Status != 0 {
		err = &StatusError{name, result.Status}
	}
	vote := FailedVote(err)
	if err == nil {
		word, confidences := reply.FromDriver(result.Stdout)
		vote.Verdict, vote.Confidences = Verdict(word), confidences
		if !slices.Contains([]Verdict{Pass, Fail, Uncertain}, vote.Verdict) {
			vote.Err = fmt.Errorf("%s printed %q, not one verdict", name, d.host.Secrets.Quote(result.Stdout))
		} else if found, ok := reply.First(result.Stdout); ok {
			vote.Reason = voteFor(found, q, d.host.Secrets).Reason
		}
	}
	if result.Stdout != "" {
		vote.Output = result.Stdout + "\n"
	}
	vote.Calls, vote.Stubbed = result.Calls+int(d.calls.Swap(0)), result.Stubbed
	return vote
}

func (d *script) run(ctx context.Context, args ...string) (shell.Result, error) {
	select {
	case d.seats <- struct{}{}:
		defer func() { <-d.seats }()
	case <-ctx.Done():
		return shell.Result{}, context.Cause(ctx)
	}
	result, err := d.shell.Run(ctx, args...)
	if err != nil && ctx.Err() == nil {
		err = brokenDriver(d.Backend, err)
	}
	return result, err
}

func brokenDriver(backend string, err error) error {
	return &SetupError{Expected: "a working driver for backend=" + backend, Err: err}
}

func (d *script) printTrace(result shell.Result) {
	if d.host.Env["E2E_JUDGE_VERBOSE"] != "1" {
		return
	}
	for _, line := range text.Lines(d.host.Secrets.Mask(result.Trace)) {
		// A line of the subject must not pass for a line of the test's output.
		if !strings.HasPrefix(line, "+") {
			line = "+ " + line
		}
		fmt.Fprintln(d.host.Stderr, line)
	}
}

// isScript reports whether the program of this name on PATH is a script.
func isScript(name string, env config.Env) bool {
	path, err := process.Find(name, env)
	if err != nil {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 512))
	return bytes.HasPrefix(start, []byte("#!")) || bytes.IndexByte(start, 0) < 0
}
