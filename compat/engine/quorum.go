package engine

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"llmjudge/compat/record"
	"llmjudge/config"
	"llmjudge/drivers"
)

// A voter is the one driver of a judgment, or one member of its panel.
type voter struct {
	*drivers.Selection
	settings config.Settings

	once       sync.Once
	credential drivers.Credential
	err        error
}

func (v *voter) login(ctx context.Context) (drivers.Credential, error) {
	v.once.Do(func() { v.credential, v.err = v.Preflight(ctx) })
	return v.credential, v.err
}

func (v *voter) vote(ctx context.Context, q *drivers.Question) drivers.Vote {
	credential, err := v.login(ctx)
	if err != nil && drivers.KindOf(err) != drivers.CauseAccount {
		// What fails a lone driver must not pass for an abstention in a panel.
		err = &drivers.SetupError{Expected: "preflight success for backend=" + v.settings.Backend, Err: err}
	}
	if err != nil {
		return drivers.FailedVote(err)
	}
	return v.Call(ctx, credential.Token, q)
}

func (j *Judge) voter(turn int) *voter { return j.voters[turn%len(j.voters)] }

func (j *Judge) allNative() bool {
	return !slices.ContainsFunc(j.voters, func(v *voter) bool { return v.Engine != drivers.Native })
}

// cast takes up to three votes. The first two are always needed, so they can go at once.
func (j *Judge) cast(ctx context.Context, q *drivers.Question) []drivers.Vote {
	votes := make([]drivers.Vote, 2, 3)
	var first sync.WaitGroup
	if j.settings.Parallel && j.allNative() && !q.Mock {
		first.Go(func() { votes[0] = j.voter(0).vote(ctx, q) })
	} else {
		votes[0] = j.voter(0).vote(ctx, q)
	}
	votes[1] = j.voter(1).vote(ctx, q)
	first.Wait()
	if needsAnother(votes) {
		votes = append(votes, j.voter(2).vote(ctx, q))
	}
	return votes
}

// needsAnother reports whether a third vote could change the outcome. UNCERTAIN lists all three, so it needs them.
func needsAnother(votes []drivers.Vote) bool {
	switch kind, _ := causeOf(votes); {
	case majority(votes) != drivers.Uncertain, kind == drivers.CauseSetup:
		return false
	case kind == drivers.CauseSubject:
		return slices.ContainsFunc(votes, func(v drivers.Vote) bool { return v.Verdict == drivers.Pass || v.Verdict == drivers.Fail })
	}
	return true
}

// causeOf returns the kind that decides what follows from some votes, and the first turn that had it.
func causeOf(votes []drivers.Vote) (kind drivers.CauseKind, turn int) {
	for _, rule := range []struct {
		kind   drivers.CauseKind
		needed int
	}{
		{drivers.CauseSetup, 1}, {drivers.CauseSubject, 1},
		// A panel can go on without one member.
		{drivers.CauseAccount, 2}, {drivers.CauseForbidden, 2},
		{drivers.CauseBusy, 1},
	} {
		var turns []int
		for turn, vote := range votes {
			if drivers.KindOf(vote.Err) == rule.kind {
				turns = append(turns, turn)
			}
		}
		if len(turns) >= rule.needed {
			return rule.kind, turns[0]
		}
	}
	if turn := slices.IndexFunc(votes, func(v drivers.Vote) bool { return v.Err != nil }); turn >= 0 {
		return drivers.CauseOther, turn
	}
	return "", 0
}

func majority(votes []drivers.Vote) drivers.Verdict {
	seen := make(map[drivers.Verdict]bool)
	for _, vote := range votes {
		if seen[vote.Verdict] && (vote.Verdict == drivers.Pass || vote.Verdict == drivers.Fail) {
			return vote.Verdict
		}
		seen[vote.Verdict] = true
	}
	return drivers.Uncertain
}

func (j *Judge) tally(votes []drivers.Vote, o *Outcome) {
	o.Verdict = majority(votes)
	var confidences []float64
	for turn, vote := range votes {
		s := j.voter(turn).settings
		cast := record.VoteRecord{Verdict: vote.Verdict, Confidence: mean(vote.Confidences), Backend: s.Backend, Model: s.Model, Reason: vote.Reason}
		if vote.Err != nil {
			cast.Cause = vote.Err.Error()
			if len(j.voters) > 1 {
				cast.Cause = fmt.Sprintf("%s (%s): %s", s.Model, s.Backend, cast.Cause)
			}
		}
		if o.Reason == "" && vote.Verdict == o.Verdict {
			o.Reason = vote.Reason
		}
		o.Votes = append(o.Votes, cast)
		confidences = append(confidences, vote.Confidences...)
		o.Calls += vote.Calls
		o.Tokens.Input += vote.InputTokens
		o.Tokens.Output += vote.OutputTokens
	}
	o.Confidence = mean(confidences)
	// A split vote has no side of its own, and the doubter's reason says the most.
	if i := slices.IndexFunc(votes, func(v drivers.Vote) bool { return v.Verdict == drivers.Fail }); o.Reason == "" && o.Verdict == drivers.Uncertain && i >= 0 {
		o.Reason = votes[i].Reason
	}
}

// mean rounds as the verdict line does, so that a record and that line agree.
func mean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += value
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(sum/float64(max(len(values), 1)), 'f', 2, 64), 64)
	return rounded
}
