package compat

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"llmjudge/config/text"
	"llmjudge/drivers"
)

const (
	interruptedStatus = 130
	judgeable         = "a subject that the model can judge"
)

// Print says what llm_judge says of an outcome, and returns its status.
func (j *Judge) Print(o Outcome) int {
	if o.Interrupted {
		return interruptedStatus
	}
	printPreflight(j.host, o.preflightErr)
	if o.refusal != nil {
		printFailure(j.host, o.title, *o.refusal)
	} else {
		j.printVerdict(o)
	}
	if o.Verdict != drivers.Pass {
		for _, line := range text.Lines(o.Reason) {
			fmt.Fprintf(j.host.Stderr, "#   reason:   %s\n", line)
		}
	}
	if o.refusal == nil || o.refusal.original && o.Cause != o.refusal.actual {
		for _, cause := range o.Causes() {
			note(j.host, cause)
		}
	}
	if o.Subject.Empty {
		note(j.host, "the subject "+o.Subject.Path+" is empty or blank; check that the program under test wrote it")
	}
	if split := o.Split(); split != "" && j.host.Caller == nil {
		note(j.host, "a split vote: "+split+" said "+string(o.Verdict))
	}
	j.PrintNotes(o)
	if o.Passed() {
		return 0
	}
	return 1
}

// PrintNotes prints the cause lines that are not about the verdict, such as that of a damaged cache entry.
func (j *Judge) PrintNotes(o Outcome) {
	for _, warning := range o.warnings {
		Warn(j.host, warning)
	}
	for _, cause := range o.notes {
		note(j.host, cause)
	}
}

func (j *Judge) printVerdict(o Outcome) {
	confidence := fmt.Sprintf("confidence=%.2f", o.Confidence)
	verdict := fmt.Sprintf("VERDICT=%s %s", o.Verdict, confidence)
	fmt.Fprintln(j.host.Stdout, verdict)

	// The original joined them with "${slots[*]}".
	separator := " "
	if caller := j.host.Caller; caller != nil {
		separator = caller.IFS[:min(len(caller.IFS), 1)]
	}
	var words []string
	for _, vote := range o.Votes {
		words = append(words, string(vote.Verdict))
	}
	slots := strings.Join(words, separator)
	fail := func(expected, actual string) {
		printFailure(j.host, o.title, failure{expected: expected, actual: actual, original: true})
	}
	switch noCredential := o.preflightErr != nil; {
	case o.Verdict == drivers.Pass:
	case o.Verdict == drivers.Fail:
		fail("VERDICT=PASS", verdict)
	case noCredential && o.Strict:
		fail("judge credentials present (strict mode)", "backend="+j.settings.Backend+" auth-missing")
	case noCredential:
		fmt.Fprintf(j.host.Stderr, "# WARN llm_judge UNCERTAIN reason=auth-missing backend=%s\n", j.settings.Backend)
	case o.Strict:
		fail("VERDICT=PASS (strict mode upgrades UNCERTAIN to FAIL)", verdict+" (slots: "+slots+")")
	default:
		fmt.Fprintf(j.host.Stderr, "# WARN llm_judge UNCERTAIN %s slots=%s\n", confidence, slots)
	}
}

// printPreflight prints what the original's drivers printed when their preflight failed.
func printPreflight(host *drivers.Host, err error) {
	if missing, ok := errors.AsType[*drivers.CredentialError](err); ok {
		for _, warning := range missing.Warnings {
			fmt.Fprintf(host.Stderr, "# WARN %s\n", warning)
		}
	}
	if mode, ok := errors.AsType[*drivers.AuthModeError](err); ok {
		printFailure(host, mode.Backend+" preflight", failure{
			expected: "JUDGE_AUTH_MODE in {" + strings.Join(mode.Known, ", ") + "}", actual: "JUDGE_AUTH_MODE=" + mode.Mode, original: true})
	}
}

// refuse words an error as a "# FAIL" block, in the original's words where it had some.
func (j *Judge) refuse(err error, o *Outcome) *failure {
	o.Cause = cmp.Or(o.Cause, err.Error())
	if j.selectErr != nil || o.preflightErr != nil || drivers.KindOf(err) == drivers.CauseSetup {
		o.CauseKind = drivers.CauseSetup
	}
	if missing, ok := errors.AsType[*drivers.NotFoundError](err); ok {
		return &failure{expected: "driver for backend=" + missing.Backend + " at " + missing.Path, actual: "file not found", original: true}
	}
	if broken, ok := errors.AsType[*drivers.SetupError](err); ok {
		return &failure{expected: broken.Expected, actual: o.Cause}
	}
	if spent, ok := errors.AsType[*drivers.Budget](err); ok {
		where := "see " + cmp.Or(j.host.Env.ReportDir(), "<unset>") + "/judge.count"
		if spent.Broker {
			where = "the broker counts, so raise max_calls for `judge exec`"
		} else {
			o.Cause += "; raise max_calls"
		}
		return &failure{expected: fmt.Sprint("judge call count < ", spent.Max), actual: spent.Error() + "; " + where, artefact: "judge.count", original: true}
	}
	switch {
	case o.preflightErr != nil:
		status := 1
		if returned, ok := errors.AsType[*drivers.StatusError](err); ok {
			status = returned.Status
		} else if _, ok := errors.AsType[*drivers.AuthModeError](err); !ok {
			return &failure{expected: "preflight success for backend=" + j.settings.Backend, actual: err.Error()}
		}
		return &failure{expected: "preflight success for backend=" + j.settings.Backend,
			actual: fmt.Sprintf("preflight returned hard failure (rc=%d)", status), original: true}
	case o.CauseKind == drivers.CauseSetup:
		return &failure{expected: "valid judge settings", actual: o.Cause}
	case o.CauseKind == drivers.CauseSubject:
		return &failure{expected: judgeable, actual: o.Cause}
	}
	return &failure{expected: "a count of calls in judge.count", actual: err.Error(), artefact: "judge.count"}
}
