package compat

import (
	"context"
	"errors"
	"fmt"
	"io"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// Preflight stands in for a driver's _preflight function, and returns its status: 0, 1, or 2 for no credential.
func Preflight(ctx context.Context, s config.Settings, host *drivers.Host) int {
	return asDriver(ctx, s, host, "preflight", func(ctx context.Context, v *voter) int {
		credential, err := v.login(ctx)
		if err == nil {
			return printed(host, "AUTH_TOKEN="+credential.Token+"\n")
		}
		printPreflight(host, err)
		explain(host, "preflight", err)
		if _, missing := errors.AsType[*drivers.CredentialError](err); missing {
			return 2
		}
		return 1
	})
}

// Call stands in for a driver's _call function, takes the same arguments, and returns its status.
func Call(ctx context.Context, s config.Settings, host *drivers.Host, args []string) int {
	if len(args) != 8 && len(args) != 9 {
		printFailure(host, "judge call", failure{
			expected: "MODEL ENDPOINT AUTH MAX_TOKENS TEMPERATURE PROMPT SUBJECT CRITERION [mock]",
			actual:   fmt.Sprintf("%d arguments", len(args))})
		return 1
	}
	argument := func(i int) config.Value { return config.Value{Text: args[i], Origin: fmt.Sprint("argument ", i+1)} }
	changed := s.With(map[string]config.Value{"model": argument(0), "endpoint": argument(1), "max_tokens": argument(3), "temperature": argument(4)})
	changed.Warnings, changed.Notes = s.Warnings, s.Notes
	decode := func(i int) string { return text.Decode([]byte(args[i])) }
	q := &drivers.Question{Prompt: decode(5), Subject: decode(6), Criterion: decode(7), Explain: s.Explain, Mock: len(args) == 9 && args[8] == "mock"}
	return asDriver(ctx, changed, host, "call", func(ctx context.Context, v *voter) int {
		if kind := text.Binary([]byte(args[6])); kind != "" {
			return voteAgainst(host, notText("the subject", kind))
		}
		vote := v.Call(ctx, args[2], q)
		if drivers.KindOf(vote.Err) == drivers.CauseSubject {
			return voteAgainst(host, vote.Err.Error())
		}
		status := printed(host, vote.Output)
		if vote.Err == nil {
			return status
		}
		explain(host, "call", vote.Err)
		// A shell driver may print a word that is no verdict, and still return 0.
		if _, failed := errors.AsType[*drivers.StatusError](vote.Err); failed || vote.Output == "" {
			return 1
		}
		return status
	})
}

// voteAgainst is for a subject that cannot be judged. A failed call would be UNCERTAIN to the calling library, and pass.
func voteAgainst(host *drivers.Host, cause string) int {
	printFailure(host, "judge call", failure{expected: judgeable, actual: cause})
	return printed(host, "VERDICT=FAIL CONF=0.00\n")
}

func asDriver(ctx context.Context, s config.Settings, host *drivers.Host, role string, do func(context.Context, *voter) int) int {
	s.Panel = nil // a driver function is one backend
	j := New(s, host, Options{})
	defer j.Close()
	if _, err := j.Choices(ctx); err != nil {
		printFailure(host, "judge "+role, *j.refuse(err, &Outcome{}))
		return 1
	}
	ctx, cancel := j.deadline(ctx, s.Timeout)
	defer cancel()
	return do(ctx, j.voters[0])
}

// explain always reports a broken driver, and other causes only on request, as the original's drivers were silent.
func explain(host *drivers.Host, role string, err error) {
	if broken, ok := errors.AsType[*drivers.SetupError](err); ok {
		printFailure(host, "judge "+role, failure{expected: broken.Expected, actual: err.Error()})
	} else if role == "call" && drivers.KindOf(err) == drivers.CauseSetup {
		printFailure(host, "judge call", failure{expected: "valid judge settings", actual: err.Error()})
	} else {
		note(host, err.Error())
	}
}

func printed(host *drivers.Host, output string) int {
	if _, err := io.WriteString(host.Stdout, output); err != nil {
		return 1
	}
	return 0
}
