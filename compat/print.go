package compat

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"llmjudge/compat/engine"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

const interruptedStatus = 130

func title(o engine.Outcome) string {
	return "llm_judge " + o.Prompt.Path + " " + o.Subject.Path + " " + o.Criterion
}

// Print says what llm_judge says of an outcome, and returns its status.
func (j *Judge) Print(o engine.Outcome) int {
	if o.Interrupted {
		return interruptedStatus
	}
	warned := printPreflight(j.host, o.PreflightErr)
	causesShown := false
	if o.Err != nil {
		block := j.refusal(o)
		printFailure(j.host, title(o), block)
		causesShown = !block.original || o.Cause == block.actual
	} else {
		j.printVerdict(o)
	}
	if o.Verdict != drivers.Pass {
		for _, line := range text.Lines(o.Reason) {
			fmt.Fprintf(j.host.Stderr, "#   reason:   %s\n", line)
		}
	}
	if !causesShown {
		for _, cause := range o.Causes() {
			if !slices.Contains(warned, "judge: "+cause) {
				note(j.host, cause)
			}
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
func (j *Judge) PrintNotes(o engine.Outcome) {
	for _, warning := range o.Warnings {
		Warn(j.host, warning)
	}
	for _, cause := range o.Notes {
		note(j.host, cause)
	}
}

func (j *Judge) printVerdict(o engine.Outcome) {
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
		printFailure(j.host, title(o), failure{expected: expected, actual: actual, original: true})
	}
	switch noCredential := o.PreflightErr != nil; {
	case o.Verdict == drivers.Pass:
	case o.Verdict == drivers.Fail:
		fail("VERDICT=PASS", verdict)
	case noCredential && o.Strict:
		fail("judge credentials present (strict mode)", "backend="+j.Settings().Backend+" auth-missing")
	case noCredential:
		fmt.Fprintf(j.host.Stderr, "# WARN llm_judge UNCERTAIN reason=auth-missing backend=%s\n", j.Settings().Backend)
	case o.Strict:
		fail("VERDICT=PASS (strict mode upgrades UNCERTAIN to FAIL)", verdict+" (slots: "+slots+")")
	default:
		fmt.Fprintf(j.host.Stderr, "# WARN llm_judge UNCERTAIN %s slots=%s\n", confidence, slots)
	}
}

// printPreflight prints what the original's drivers printed when their preflight failed, and returns the warnings.
func printPreflight(host *drivers.Host, err error) (warned []string) {
	if missing, ok := errors.AsType[*drivers.CredentialError](err); ok {
		warned = missing.Warnings
		for _, warning := range warned {
			fmt.Fprintf(host.Stderr, "# WARN %s\n", warning)
		}
	}
	if mode, ok := errors.AsType[*drivers.AuthModeError](err); ok {
		printFailure(host, mode.Backend+" preflight", failure{
			expected: "JUDGE_AUTH_MODE in {" + strings.Join(mode.Known, ", ") + "}", actual: "JUDGE_AUTH_MODE=" + mode.Mode, original: true})
	}
	return warned
}
