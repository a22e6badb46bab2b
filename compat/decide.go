package compat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"llmjudge/compat/record"
	"llmjudge/drivers"
)

// An Outcome is a [Record] with what is needed to print it and to act on it.
type Outcome struct {
	Record
	// Interrupted means that ctx ended first. There is no verdict, and no record was written.
	Interrupted bool
	// Rejected means that the provider refused the credential or the account, so the next judgment would fail too.
	Rejected bool

	title           string
	refusal         *failure
	preflightErr    error // of the only voter
	notes, warnings []string
}

// Decide makes one judgment and records it.
func (j *Judge) Decide(ctx context.Context, c Case) Outcome {
	start := j.host.Now()
	o := Outcome{title: c.title(), Record: Record{
		Version: record.Version, Time: start.UTC().Truncate(time.Millisecond), Name: c.Name, Expect: c.Expect, Criterion: c.Criterion,
		Prompt: File{Path: c.Prompt.Path}, Subject: File{Path: c.Subject.Path}, Votes: []VoteRecord{},
		Backend: j.settings.Backend, Model: j.settings.Model, Strict: j.settings.Strict, Mocked: j.host.Env.Mock(),
	}}
	dir := j.host.Env.ReportDir()
	mark := record.Begin(dir, record.Running{Time: o.Time, Name: c.Name, Criterion: c.Criterion, Subject: c.Subject.Path}, j.host.Secrets)
	if o.refusal = j.decide(ctx, c, &o); o.refusal != nil {
		o.Verdict, o.Confidence, o.Cause = Error, 0, cmp.Or(o.Cause, o.refusal.actual)
		o.CauseKind = cmp.Or(o.CauseKind, o.refusal.kind, drivers.CauseOther)
	}
	if o.Interrupted = ctx.Err() != nil && o.Verdict != drivers.Pass && o.Verdict != drivers.Fail; o.Interrupted {
		mark.Abandon("it was interrupted")
		return o
	}
	o.DurationMS = j.host.Now().Sub(start).Milliseconds()
	o.Mask(j.host.Secrets)
	if dir == "" {
		return o
	}
	if err := record.Append(dir, o.Record); err != nil {
		o.warnings = append(o.warnings, "the record was not written: "+err.Error())
		mark.Abandon(o.warnings[0])
		return o
	}
	mark.Finish()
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
	stubbed := slices.ContainsFunc(j.voters, func(v *voter) bool { return v.Stubbed })
	switch {
	case q.Mock || j.settings.Cache == "":
	case stubbed && !j.settings.Offline:
		o.notes = append(o.notes, "the cache is not used, since curl is a function or a script, and its answers may not be a model's")
	default:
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
			o.Verdict, o.Cause, o.CauseKind = drivers.Uncertain, missing.Cause, drivers.CauseAccount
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

func appendNew(list []string, item string) []string {
	if item == "" || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
