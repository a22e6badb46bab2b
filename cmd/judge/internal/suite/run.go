package suite

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"llmjudge/cmd/judge/internal/report"
	"llmjudge/compat/engine"
)

// Run judges the cases, up to workers at once, and gives each to out in file order.
// stopped says why some were not run.
func (p *Plan) Run(ctx context.Context, workers int, out *Printer) (entries []report.Entry, stopped error) {
	type result struct {
		job     job
		index   int // of its entry
		outcome engine.Outcome
	}
	var firsts []int
	for _, j := range p.jobs {
		firsts = append(firsts, len(entries))
		for _, r := range j.assertions() {
			entries = append(entries, report.Entry{Status: report.NotRun, Source: j.suite, Record: r.Masked(p.secrets)})
		}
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
				j := p.jobs[i]
				for k, outcome := range j.decide(ctx, j.judge) {
					if j.stopFor(outcome) != nil {
						halted.Store(true)
					}
					results <- result{j, firsts[i] + k, outcome}
				}
			}
		})
	}
	go func() {
		running.Wait()
		close(results)
	}()

	printed, finished, forbidden := 0, 0, streak{}
	out.begin(len(entries))
	for r := range results {
		if r.outcome.Interrupted {
			continue
		}
		stopped = cmp.Or(stopped, r.job.stopFor(r.outcome))
		finished++
		entries[r.index] = report.NewEntry(r.job.suite, r.outcome.Record)
		out.clearProgress()
		r.job.judge.PrintNotes(r.outcome)
		for ; printed < len(entries) && entries[printed].Status != report.NotRun; printed++ {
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
		out.entry(printed+1, entries[printed])
	}
	if ctx.Err() != nil {
		stopped = errors.New("interrupted")
	}
	return entries, stopped
}
