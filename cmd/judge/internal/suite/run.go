package suite

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"llmjudge/cmd/judge/internal/report"
	"llmjudge/compat/engine"
	"llmjudge/compat/record"
)

// Run judges the cases, up to workers at once, and gives each to out in file order.
// stopped says why some were not run.
func (p *Plan) Run(ctx context.Context, workers int, out *Printer) (entries []report.Entry, stopped error) {
	type result struct {
		index   int
		outcome engine.Outcome
	}
	results := make(chan result, workers)
	var next atomic.Int64
	var halted atomic.Bool
	var running sync.WaitGroup
	for range min(workers, len(p.jobs)) {
		running.Go(func() {
			for ctx.Err() == nil && !halted.Load() {
				i := int(next.Add(1)) - 1
				if i >= len(p.jobs) {
					return
				}
				outcome := p.jobs[i].judge.Decide(ctx, p.jobs[i].assertion())
				if p.jobs[i].stopFor(outcome) != nil {
					halted.Store(true)
				}
				results <- result{i, outcome}
			}
		})
	}
	go func() {
		running.Wait()
		close(results)
	}()

	entries = make([]report.Entry, len(p.jobs))
	printed, finished, forbidden := 0, 0, streak{}
	out.begin(len(entries))
	for r := range results {
		if r.outcome.Interrupted {
			continue
		}
		stopped = cmp.Or(stopped, p.jobs[r.index].stopFor(r.outcome))
		finished++
		entries[r.index] = report.NewEntry(p.jobs[r.index].suite, r.outcome.Record)
		out.clearProgress()
		p.jobs[r.index].judge.PrintNotes(r.outcome)
		for ; printed < len(entries) && entries[printed].Status != ""; printed++ {
			out.entry(printed+1, entries[printed])
			// In file order, since refusals come back faster than answers, and would bunch up.
			if err := forbidden.add(entries[printed].Record); err != nil && stopped == nil {
				stopped = err
				halted.Store(true)
			}
		}
		out.showProgress(finished, len(entries))
	}

	out.clearProgress()
	for ; printed < len(entries); printed++ {
		if j := p.jobs[printed]; entries[printed].Status == "" {
			entries[printed] = report.Entry{Status: report.NotRun, Source: j.suite,
				Record: record.Record{Name: j.Name, Criterion: j.Criterion, Expect: j.Expect, Subject: record.File{Path: j.subject.path}}.Masked(p.secrets)}
		}
		out.entry(printed+1, entries[printed])
	}
	if ctx.Err() != nil {
		stopped = errors.New("interrupted")
	}
	return entries, stopped
}
