package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"llmjudge/drivers"
)

// ask runs the preflight, waits for budget and casts the votes.
func (j *Judge) ask(ctx context.Context, q *drivers.Question, o *Outcome) error {
	// Before the deadline starts, so that a case does not time out in the queue.
	if !j.allNative() {
		j.shellTurns <- struct{}{}
		defer func() { <-j.shellTurns }()
	}
	start := time.Now()
	if len(j.voters) == 1 {
		limited, cancel := j.Deadline(ctx, j.settings.Timeout)
		_, o.PreflightErr = j.voters[0].login(limited)
		cancel()
		if missing, ok := errors.AsType[*drivers.CredentialError](o.PreflightErr); ok {
			o.Verdict, o.Cause, o.CauseKind = drivers.Uncertain, missing.Cause, drivers.CauseAccount
			return nil
		} else if o.PreflightErr != nil {
			o.CauseKind = drivers.CauseSetup
			return o.PreflightErr
		}
	}
	// The wait for budget is no part of the deadline, or a long queue would end in UNCERTAIN.
	left := j.settings.Timeout - time.Since(start)
	release, err := j.admit(ctx, q)
	if err != nil {
		return err
	}
	defer release()

	limited, cancel := j.Deadline(ctx, left)
	defer cancel()
	votes := j.cast(limited, q)
	j.tally(votes, o)
	kind, turn := causeOf(votes)
	if kind == "" || kind != drivers.CauseSetup && o.Verdict != drivers.Uncertain {
		return nil
	}
	o.CauseKind, o.Rejected = kind, kind == drivers.CauseAccount
	if kind == drivers.CauseSetup || kind == drivers.CauseSubject {
		o.Cause, o.Reason = o.Votes[turn].Cause, ""
		return votes[turn].Err
	}
	// A broker that ran out of budget in mid-judgment must not look like a hesitant model.
	// Its refusal is a 429, which a shell driver does not pass on.
	if kind == drivers.CauseBusy || !j.allNative() {
		return j.voters[0].Admit(ctx)
	}
	return nil
}

func (j *Judge) admit(ctx context.Context, q *drivers.Question) (release func(), err error) {
	if q.Mock && j.allNative() {
		return func() {}, j.ledger.Check(j.limit)
	}
	if release, err = j.ledger.Admit(ctx, j.limit, 2*j.settings.Timeout); err != nil {
		return nil, err
	}
	leaveBroker, err := j.voters[0].Reserve(ctx)
	if err != nil {
		release()
		return nil, err
	}
	leaveLedger := release
	return func() { leaveBroker(); leaveLedger() }, nil
}

// Deadline limits ctx to what is left of the timeout.
func (j *Judge) Deadline(ctx context.Context, left time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, left,
		fmt.Errorf("timed out: no answer within the deadline of %s; raise timeout or E2E_JUDGE_TIMEOUT", j.settings.Timeout))
}
