package suite

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"

	"llmjudge/cmd/judge/internal/transcript"
	"llmjudge/cmd/judge/internal/trial"
	"llmjudge/compat/engine"
	"llmjudge/compat/record"
	"llmjudge/config/text"
)

// evaluate makes or loads one run of a task, and judges it. An error is no fault of the agent's, and leaves no record.
func (j job) evaluate(ctx context.Context) ([]engine.Outcome, error) {
	about := &record.Trial{ID: rand.Text(), Run: j.run}
	if err := j.makeRun(ctx, about); err != nil {
		return nil, j.taskError(err)
	}
	// The kept run is judged, so that no key reaches the judge, and --from finds the same verdicts in the cache.
	result, err := trial.Load(filepath.Join(j.eval.reportDir, about.Dir))
	if err != nil {
		return nil, j.taskError(err)
	}
	result.Failure = about.Failure
	checks, err := j.checksOf(result)
	if err != nil && !result.Interrupted {
		return nil, j.taskError(err)
	}
	isCutOff := err != nil

	check := engine.Check{
		Criteria: j.Check.Criteria.Texts(), Score: j.Check.score, Expect: j.Expect, Identity: j.Identity,
		Suite: j.suite.name(), Part: j.part, Path: about.Dir, Trial: about,
		Load: sync.OnceValues(func() (engine.Subject, error) { return subjectOf(result, checks) }),
	}
	check.Prompt, check.Reference = j.Prompt.input(), j.Check.Reference.input()
	outcomes := j.judge.State(ctx, check, j.facts(result, checks))
	if result.Failure == "" && !isCutOff && len(check.Criteria) > 0 {
		outcomes = append(outcomes, j.judgeCriteria(ctx, check, result)...)
	}
	if len(outcomes) > 0 {
		outcomes[0].Warnings = append(j.newWarnings(result), outcomes[0].Warnings...)
	}
	return outcomes, nil
}

func (j job) judgeCriteria(ctx context.Context, check engine.Check, result *trial.Result) []engine.Outcome {
	check.Prompt, check.Reference = j.Prompt.input(), j.Check.Reference.input() // A text can be read only once.
	for _, r := range j.assertions()[len(j.Task.Checks):] {
		check.Names = append(check.Names, r.Name)
	}
	if didNothing(result) {
		// An empty subject fails every criterion, with no call.
		check.Load = func() (engine.Subject, error) { return engine.Subject{LeftOut: ignoredFiles(result)}, nil }
	}
	outcomes := j.judge.Check(ctx, check)
	outcomes[0].Warnings = withoutIgnoredFiles(outcomes[0].Warnings, result)
	return outcomes
}

// newWarnings returns the warnings of a run, without those that an earlier run of its task has given.
func (j job) newWarnings(result *trial.Result) []string {
	var warnings []string
	for _, warning := range result.Warnings {
		if _, wasGiven := j.eval.warned.LoadOrStore(j.Identity.Case+warning, true); !wasGiven {
			warnings = append(warnings, fmt.Sprintf("the task %q, run %d: %s", j.Name, j.run, warning))
		}
	}
	return warnings
}

// makeRun puts the run into the report folder, and describes it.
func (j job) makeRun(ctx context.Context, about *record.Trial) (err error) {
	var result *trial.Result
	masker := &masker{evaluation: j.eval}
	if j.eval.From == "" {
		spec := j.spec()
		spec.Mask = masker.mask
		result, err = j.eval.batch.Run(ctx, spec)
	} else {
		result, err = trial.Load(filepath.Join(j.eval.From, j.kept))
	}
	if err != nil {
		return err
	}
	failure := j.readTranscript(result, about)
	switch {
	case result.Failure == "":
		result.Failure = failure
	case !strings.Contains(result.Failure, failure): // A kept run has it already.
		result.Failure += "; " + failure
	}
	about.Failure, about.DurationMS = result.Failure, result.Duration.Milliseconds()
	if isSameFolder(j.eval.From, j.eval.reportDir) {
		about.Dir = j.kept
		return nil
	}
	// These two are masked as they are kept. Here the masker only learns what they hold.
	masker.mask(text.Decode(result.Output))
	masker.mask(string(result.Diff))
	result.Warnings = append(result.Warnings, masker.warnings()...)
	about.Dir, err = j.keep(result)
	return err
}

// readTranscript notes what the agent spent. It returns a failure if the transcript ends in one, cannot be read,
// or shows that the agent never worked or never finished.
func (j job) readTranscript(result *trial.Result, about *record.Trial) (failure string) {
	run, err := transcript.Read(bytes.NewReader(result.Output), int64(len(result.Output)))
	if errors.Is(err, transcript.ErrNotTranscript) {
		return ""
	}
	if err != nil {
		return "the agent's transcript cannot be read: " + err.Error()
	}
	about.Tokens = record.Tokens{Input: int(run.Usage.InputTokens), Output: int(run.Usage.OutputTokens)}
	about.CostUSD = run.Usage.CostUSD
	// A secret may have been streamed in pieces, which can be masked only once they are joined.
	if steps, _ := run.Render(); j.eval.secrets.Mask(steps) != steps {
		result.Output = run.Condensed()
	}
	if run.Error != "" {
		said := text.Line(j.eval.secrets.Mask(run.Error))
		return "the agent's transcript ends in an error: " + text.Excerpt(said, 500)
	}
	// An agent that has failed already leaves an unfinished transcript as a matter of course.
	if why := run.WhyDead(); why != "" && result.Failure == "" {
		return "the agent's transcript " + why
	}
	return ""
}

// facts are the assertions that need no judge: the checks, or all of them if the agent failed.
func (j job) facts(result *trial.Result, checks []trial.Check) []engine.Fact {
	var facts []engine.Fact
	for i, r := range j.assertions() {
		fact := engine.Fact{Identity: r.Identity, Name: r.Name, Criterion: r.Criterion, IsCommand: r.Command}
		switch {
		case result.Failure != "":
			fact.Reason = failureReason(result)
		case i < len(checks):
			fact.Holds, fact.Reason = checks[i].Passed(), checkReason(checks[i])
		default:
			return facts
		}
		if !r.Command {
			criterion := j.Check.Criteria[i-len(j.Task.Checks)]
			fact.Weight, fact.Required = criterion.Weight, criterion.Required
		}
		facts = append(facts, fact)
	}
	return facts
}

func failureReason(result *trial.Result) string {
	const shownLines = 10
	lines := text.Lines(result.Stderr)
	if len(lines) == 0 {
		return result.Failure
	}
	return result.Failure + "; its stderr ends:\n" + strings.Join(lines[max(len(lines)-shownLines, 0):], "\n")
}

// checkReason is the check's output, and after it how a check that failed ended.
func checkReason(check trial.Check) string {
	ending := check.Failure
	if ending == "" && check.Status != 0 {
		ending = fmt.Sprintf("it exited with status %d", check.Status)
	}
	return strings.TrimSpace(strings.TrimSpace(check.Output) + "\n" + ending)
}
