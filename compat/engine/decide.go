package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"llmjudge/compat/record"
	"llmjudge/drivers"
)

// An Outcome is a record with what is needed to word it and to act on it.
type Outcome struct {
	record.Record
	// Interrupted means that ctx ended first. There is no verdict, and no record was written.
	Interrupted bool
	// Rejected means that the provider refused the credential or the account, so the next judgment would fail too.
	Rejected bool

	Err          error // why the verdict is [record.Error]
	PreflightErr error // of the only voter
	// Warnings are always shown, and Notes only where cause lines are on. Neither is about the verdict.
	Warnings, Notes []string
}

// An OfflineError means that offline is on, and the cache has no verdict.
type OfflineError struct{ Cache string }

func (e *OfflineError) Error() string {
	return cmp.Or(e.Cache, "no cache is set, so it") + " holds none for this judgment; run once without offline, and commit the cache"
}

// Decide makes one judgment and records it.
func (j *Judge) Decide(ctx context.Context, c Case) Outcome {
	start := j.host.Now()
	o := Outcome{Record: record.Record{
		Version: record.Version, Time: start.UTC().Truncate(time.Millisecond), Name: c.Name, Expect: c.Expect, Criterion: c.Criterion,
		Prompt: record.File{Path: c.Prompt.Path}, Subject: record.File{Path: c.Subject.Path}, Votes: []record.VoteRecord{},
		Backend: j.settings.Backend, Model: j.settings.Model, Strict: j.settings.Strict, Mocked: j.host.Env.Mock(),
	}}
	dir := j.host.Env.ReportDir()
	mark := record.Begin(dir, record.Running{Time: o.Time, Name: c.Name, Criterion: c.Criterion, Subject: c.Subject.Path}, j.host.Secrets)
	if err := j.decide(ctx, c, &o); err != nil {
		o.fail(err)
	}
	if o.Interrupted = ctx.Err() != nil && o.Verdict != drivers.Pass && o.Verdict != drivers.Fail; o.Interrupted {
		mark.Abandon("it was interrupted")
		return o
	}
	o.DurationMS = j.host.Now().Sub(start).Milliseconds()
	o.Record = o.Masked(j.host.Secrets)
	if dir == "" {
		return o
	}
	if err := record.Append(dir, o.Record, j.host.Secrets); err != nil {
		o.Warnings = append(o.Warnings, "the record was not written: "+err.Error())
		mark.Abandon(o.Warnings[0])
		return o
	}
	mark.Finish()
	return o
}

// fail turns an outcome into an error.
func (o *Outcome) fail(err error) {
	o.Err, o.Verdict, o.Confidence, o.Cause = err, record.Error, 0, cmp.Or(o.Cause, err.Error())
	if spent, ok := errors.AsType[*drivers.Budget](err); ok && !spent.Broker {
		o.Cause += "; raise max_calls"
	}
	if _, ok := errors.AsType[*InputError](err); ok {
		o.CauseKind = drivers.CauseSubject
	} else if kind := drivers.KindOf(err); kind != drivers.CauseOther || o.CauseKind == "" {
		o.CauseKind = kind
	}
}

// decide follows the original's order of checks. It returns why there is no verdict, if there is none.
func (j *Judge) decide(ctx context.Context, c Case, o *Outcome) error {
	if missing := c.checkFilesExist(); missing != nil {
		return missing
	}
	if _, err := j.Drivers(ctx); err != nil {
		o.CauseKind = drivers.CauseSetup
		return err
	}
	j.describeVoters(&o.Record)
	q, err := c.question(ctx, j.settings.Timeout, o)
	if err != nil {
		return err
	}
	q.Explain, q.Mock = j.settings.Explain, o.Mocked

	var entry *cacheEntry
	stubbed := slices.ContainsFunc(j.voters, func(v *voter) bool { return v.Stubbed })
	switch {
	case q.Mock || j.settings.Cache == "":
	case stubbed && !j.settings.Offline:
		o.Notes = append(o.Notes, "the cache is not used, since curl is a function or a script, and its answers may not be a model's")
	default:
		if entry, err = j.cacheEntry(ctx, "judge cache 1", q.Message()); err != nil || entry.load(o) {
			return err
		}
	}
	if !q.Mock && j.settings.Offline {
		return &OfflineError{j.settings.Cache}
	}
	if err := j.ask(ctx, q, o); err != nil {
		return err
	}
	if entry != nil && o.Verdict != drivers.Uncertain {
		entry.store(o, j.host.Secrets)
	}
	return nil
}

func (j *Judge) describeVoters(r *record.Record) {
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
