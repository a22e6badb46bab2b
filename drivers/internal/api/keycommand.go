package api

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/keycommand"
)

const (
	keyCommandTimeout = 30 * time.Second
	renewalPause      = 5 * time.Second
)

// KeyCommands remembers what each key_command printed, so that it runs once for a run. The zero value is ready to use.
type KeyCommands struct {
	mu   sync.Mutex
	runs map[string]*keyRun

	claude claudeStatus // `claude auth status` is also run once
}

type keyRun struct {
	mu         sync.Mutex
	count      int       // how often it has run
	unproven   time.Time // when it was run again for a 401, if no request has been accepted since
	renewErr   error     // of that run
	credential Credential
	err        error
}

func (k *KeyCommands) of(command string) *keyRun {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.runs[command] == nil {
		if k.runs == nil {
			k.runs = make(map[string]*keyRun)
		}
		k.runs[command] = &keyRun{}
	}
	return k.runs[command]
}

// commandKey returns the latest credential of key_command, and how often that has run.
func (a Account) commandKey(ctx context.Context) (found Credential, count int, err error) {
	run := a.KeyCommands.of(a.KeyCommand)
	run.mu.Lock()
	defer run.mu.Unlock()
	if run.count == 0 {
		run.credential, run.err = a.runKeyCommand(ctx)
		run.count++
	}
	return run.credential, run.count, run.err
}

// settleKey hears how the credential of one run of the command fared, and reports whether there is a newer one to try.
func (a Account) settleKey(ctx context.Context, count int, refused bool) (newer bool) {
	run := a.KeyCommands.of(a.KeyCommand)
	run.mu.Lock()
	defer run.mu.Unlock()
	switch {
	case count < run.count:
		return refused
	case !refused:
		run.unproven, run.renewErr = time.Time{}, nil
		return false
	// A key that is refused when it is new is more likely wrong than old, so the next run waits a while.
	case a.Now().Sub(run.unproven) < renewalPause:
		return false
	}
	found, err := a.runKeyCommand(ctx)
	if run.unproven, run.renewErr = a.Now(), err; err == nil {
		run.credential = found
		run.count++
	}
	return err == nil
}

// renewalFailure is why key_command gave no newer credential, or nil.
func (a Account) renewalFailure() error {
	if a.KeyCommand == "" {
		return nil
	}
	run := a.KeyCommands.of(a.KeyCommand)
	run.mu.Lock()
	defer run.mu.Unlock()
	return run.renewErr
}

func (a Account) runKeyCommand(ctx context.Context) (Credential, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, keyCommandTimeout, fmt.Errorf("it did not end within %s", keyCommandTimeout))
	defer cancel()
	printed, err := keycommand.Run(ctx, a.KeyCommand, a.Env, a.Environ)
	if cause.Of(err) == cause.Setup {
		return Credential{}, err
	}
	found, oddErr := NewCredential(printed, "key_command")
	switch {
	case err != nil:
	case oddErr != nil:
		err = errors.New("it printed more than one line")
	case found.Token == "":
		err = errors.New("it printed nothing")
	default:
		a.Secrets.Add(found.Token)
		return found, nil
	}
	said := "key_command failed: " + err.Error() + "; run it by hand to see its output"
	return Credential{}, &cause.CredentialError{Cause: said, Warnings: []string{"judge: " + said}}
}
