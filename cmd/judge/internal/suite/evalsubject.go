package suite

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"llmjudge/cmd/judge/internal/subject"
	"llmjudge/cmd/judge/internal/transcript"
	"llmjudge/cmd/judge/internal/trial"
	"llmjudge/compat/engine"
	"llmjudge/compat/record"
	"llmjudge/config/text"
)

// subjectOf returns what the judge is shown of a run. It holds no time and no path of the copy,
// since it is part of a cache key.
func subjectOf(result *trial.Result, checks []trial.Check) (engine.Subject, error) {
	diff := result.DiffWithIgnored()
	if len(diff) == 0 && hasOutput(result) && result.Failure == "" {
		diff = []byte("No change was found in the workspace.\n") // The output may claim otherwise.
	}
	parts := []subject.Part{
		{Name: record.TrialOutput, Data: stableOutput(result)},
		{Name: record.TrialChanges, Data: result.WithStablePaths(diff), Raw: true},
		{Name: record.TrialChecks, Data: result.WithStablePaths(describeChecks(checks)), Raw: true},
	}
	for _, document := range result.Documents {
		parts = append(parts, subject.Part{Name: record.TrialFiles + document.Path, Data: document.Data})
	}
	s, err := subject.FromParts(parts)
	for _, path := range result.Unread {
		s.LeftOut = append(s.LeftOut, engine.Omission{Path: path, Why: "the agent wrote it, and it is not text"})
	}
	s.LeftOut = append(s.LeftOut, ignoredFiles(result)...)
	return s, err
}

// ignoredFiles forbid no PASS on absence, since the user's own .gitignore leaves them out.
func ignoredFiles(result *trial.Result) []engine.Omission {
	var omissions []engine.Omission
	for _, path := range result.Ignored {
		omissions = append(omissions, engine.Omission{Path: path, Why: ".gitignore names it", Excluded: true})
	}
	return omissions
}

// withoutIgnoredFiles drops the warnings about those files. Nearly every build makes some,
// so they are named only under a criterion that failed.
func withoutIgnoredFiles(warnings []string, result *trial.Result) []string {
	unwanted := engine.Subject{LeftOut: ignoredFiles(result)}.Warnings()
	return slices.DeleteFunc(warnings, func(warning string) bool { return slices.Contains(unwanted, warning) })
}

func hasOutput(result *trial.Result) bool {
	shown, _, _ := subject.Text(result.Output, false)
	return strings.TrimSpace(shown) != ""
}

// didNothing reports whether the checks' results would be all that the judge had to go on.
func didNothing(result *trial.Result) bool { return len(result.Diff) == 0 && !hasOutput(result) }

func stableOutput(result *trial.Result) []byte {
	output := result.WithStablePaths(result.Output)
	run, err := transcript.Read(bytes.NewReader(output), int64(len(output)))
	if err != nil {
		return output
	}
	// A path may have been streamed in pieces, which can be found only once they are joined.
	condensed := run.Condensed()
	if stable := result.WithStablePaths(condensed); !bytes.Equal(stable, condensed) {
		return stable
	}
	return output
}

func describeChecks(checks []trial.Check) []byte {
	var results bytes.Buffer
	for _, check := range checks {
		verdict := "failed"
		if check.Passed() {
			verdict = "passed"
		}
		fmt.Fprintf(&results, "The check %s: %s\n", verdict, text.Line(check.Command))
		// The indent keeps what a check printed from passing for another check's result.
		for _, line := range text.Lines(checkReason(check)) {
			fmt.Fprintf(&results, "    %s\n", line)
		}
	}
	return results.Bytes()
}
