package compat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"llmjudge/drivers"
)

// An Outcome is a [Record] with what is needed to print it and to act on it.
type Outcome struct {
	Record
	// Interrupted means that ctx ended first. There is no verdict, and no record was written.
	Interrupted bool
	// Rejected means that the provider refused the credential or the account, so the next judgment would fail too.
	Rejected bool

	title        string
	refusal      *failure
	preflightErr error // of the only voter
	notes        []string
}

// Decide makes one judgment and records it.
func (j *Judge) Decide(ctx context.Context, c Case) Outcome {
	start := j.host.Now()
	o := Outcome{title: c.title(), Record: Record{
		Version: recordVersion, Time: start.UTC().Truncate(time.Millisecond), Name: c.Name, Expect: c.Expect, Criterion: c.Criterion,
		Prompt: File{Path: c.Prompt.Path}, Subject: File{Path: c.Subject.Path}, Votes: []VoteRecord{},
		Backend: j.settings.Backend, Model: j.settings.Model, Strict: j.settings.Strict, Mocked: j.host.Env.Mock(),
	}}
	if o.refusal = j.decide(ctx, c, &o); o.refusal != nil {
		o.Verdict, o.Confidence, o.Cause = Error, 0, cmp.Or(o.Cause, o.refusal.actual)
	}
	if o.Interrupted = ctx.Err() != nil && o.Verdict != drivers.Pass && o.Verdict != drivers.Fail; o.Interrupted {
		return o
	}
	o.DurationMS = j.host.Now().Sub(start).Milliseconds()
	o.mask(j.host.Secrets)
	if dir := j.host.Env.ReportDir(); dir != "" {
		if err := o.appendTo(dir + "/" + RecordFile); err != nil {
			o.notes = append(o.notes, "the record was not written: "+err.Error())
		}
	}
	return o
}

// decide follows the original's order of checks. It returns why there is no verdict, if there is none.
func (j *Judge) decide(ctx context.Context, c Case, o *Outcome) *failure {
	if missing := c.checkFilesExist(); missing != nil {
		return missing
	}
	if _, err := j.Choices(ctx); err != nil {
		return j.refuse(err, o)
	}
	j.describeVoters(&o.Record)
	q, unreadable := c.question(ctx, j.settings.Timeout, o)
	if unreadable != nil {
		return unreadable
	}
	q.Explain, q.Mock = j.settings.Explain, o.Mocked

	var entry *cacheEntry
	if !q.Mock && j.settings.Cache != "" {
		if entry = j.cacheEntry(q); entry.load(o) {
			return nil
		}
	}
	if !q.Mock && j.settings.Offline {
		return &failure{expected: "a cached verdict, since offline is on", actual: cmp.Or(j.settings.Cache, "no cache is set, so it") +
			" holds none for this judgment; run once without offline, and commit the cache"}
	}
	if err := j.ask(ctx, q, o); err != nil {
		return j.refuse(err, o)
	}
	if entry != nil && o.Verdict != drivers.Uncertain {
		entry.store(o, j.host.Secrets)
	}
	return nil
}

// ask runs the preflight, waits for budget and casts the votes.
func (j *Judge) ask(ctx context.Context, q *drivers.Question, o *Outcome) error {
	// Before the deadline starts, so that a case does not time out in the queue.
	if !j.allNative() {
		j.shellTurn.Lock()
		defer j.shellTurn.Unlock()
	}
	start := time.Now()
	if len(j.voters) == 1 {
		limited, cancel := j.deadline(ctx, j.settings.Timeout)
		_, o.preflightErr = j.voters[0].login(limited)
		cancel()
		if missing, ok := errors.AsType[*drivers.CredentialError](o.preflightErr); ok {
			o.Verdict, o.Cause = drivers.Uncertain, missing.Cause
			return nil
		} else if o.preflightErr != nil {
			return o.preflightErr
		}
	}
	// The wait for budget is no part of the deadline, or a long queue would end in UNCERTAIN.
	left := j.settings.Timeout - time.Since(start)
	release, err := j.admit(ctx, q)
	if err != nil {
		return err
	}
	defer release()

	limited, cancel := j.deadline(ctx, left)
	defer cancel()
	votes := j.cast(limited, q)
	j.tally(votes, o)
	for _, vote := range votes {
		if broken, ok := errors.AsType[*drivers.SetupError](vote.Err); ok {
			return broken
		}
	}
	// A broker that ran out of budget in mid-judgment must not look like a hesitant model.
	if o.Verdict == drivers.Uncertain && slices.ContainsFunc(votes, func(v drivers.Vote) bool { return v.Err != nil }) {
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
	if err := j.voters[0].Admit(ctx); err != nil {
		release()
		return nil, err
	}
	return release, nil
}

func (j *Judge) deadline(ctx context.Context, left time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, left,
		fmt.Errorf("timed out: no answer within the deadline of %s; raise timeout or E2E_JUDGE_TIMEOUT", j.settings.Timeout))
}

func (j *Judge) describeVoters(r *Record) {
	list := func(field func(*voter) string) string {
		var values []string
		for _, v := range j.voters {
			values = appendNew(values, field(v))
		}
		return strings.Join(values, ", ")
	}
	r.Backend = list(func(v *voter) string { return v.settings.Backend })
	r.Model = list(func(v *voter) string { return v.settings.Model })
	r.Endpoint = list(func(v *voter) string { return v.Endpoint })
	r.Driver = list(func(v *voter) string { return v.Engine })
}
