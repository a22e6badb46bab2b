package compat

import (
	"context"
	"errors"
	"io"
	"maps"

	"llmjudge/compat/engine"
	"llmjudge/compat/internal/ledger"
	"llmjudge/config"
	"llmjudge/drivers"
)

// Serve does what the shim has written to pipe, and returns the status for its function.
func Serve(ctx context.Context, pipe io.ReadCloser, host drivers.Host) int {
	defer pipe.Close()
	h, err := readHandOver(pipe)
	if err != nil {
		printFailure(&host, "llm_judge", failure{expected: "the state of the calling shell", actual: err.Error()})
		return 1
	}
	if h.args[0] != "judge" {
		pipe.Close() // no shell driver will run
	}
	maps.Copy(host.Env, h.env)
	host.Caller, host.Verbose = h.caller, h.env["E2E_JUDGE_VERBOSE"] == "1"

	switch operation, args := h.args[0], h.args[1:]; {
	case operation == "judge" && len(args) == 3:
		c := engine.Case{Prompt: engine.Input{Path: args[0]}, Subject: engine.Input{Path: args[1]}, Criterion: args[2]}
		return serveJudgment(ctx, &host, c, pipe)
	case operation == "env":
		var s config.Settings
		if s, err = config.Load(config.Sources{Env: host.Env}); err == nil {
			err = PrintEnv(s, &host)
		}
	case operation == "count":
		counter := ledger.New(host.Env.ReportDir())
		s, _ := config.Load(config.Sources{Env: host.Env}) // a count needs no other setting
		counter.Tidy = s.NoRecord
		err = counter.Add()
	case (operation == "preflight" || operation == "call") && len(args) > 0:
		var s config.Settings
		builtIn := map[string]string{"backend": args[0], "driver": "native"}
		if s, err = config.Load(config.Sources{Env: host.Env, AsDriver: true, Flags: builtIn}); err != nil {
			break
		}
		if operation == "preflight" {
			return Preflight(ctx, s, &host)
		}
		return Call(ctx, s, &host, args[1:])
	default:
		err = errors.New("this llm_judge.sh is newer than the binary; upgrade judge")
	}
	if err != nil {
		printFailure(&host, "llm_judge", failure{expected: "the " + h.args[0] + " operation to succeed", actual: err.Error()})
		return 1
	}
	return 0
}

func serveJudgment(ctx context.Context, host *drivers.Host, c engine.Case, pipe io.Closer) int {
	s, err := config.Load(config.Sources{Env: host.Env})
	if err != nil {
		s.Invalid = err
	}
	judge := New(s, host, engine.Options{})
	defer judge.Close()
	// Once the drivers are picked, the shell can stop describing itself.
	_, _ = judge.Drivers(ctx) // Decide reports a failure in its proper turn
	pipe.Close()
	return judge.Print(judge.Decide(ctx, c))
}
