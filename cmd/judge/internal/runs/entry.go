// Package runs is the only reader of report folders. It finds their records, indexes and follows them,
// and names the places where one may be missing.
package runs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"llmjudge/compat/record"
	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// A Status is how an assertion ended.
type Status string

// The statuses, the worst first.
const (
	Running  Status = "running" // only on the live page
	Failed   Status = "failed"
	NotRun   Status = "not run"  // in a suite that stopped early
	Unjudged Status = "unjudged" // it passed, or was skipped, with no verdict
	Passed   Status = "passed"
)

// Ranks is the number of values of [Entry.Rank].
const Ranks = 5

// Rank orders entries, the worst first. A verdict against a suite's label leads, since the judge may be wrong.
func (e Entry) Rank() uint8 {
	if e.Status == Failed && e.Expect != "" && (e.Verdict == drivers.Pass || e.Verdict == drivers.Fail) {
		return 0
	}
	return uint8(1 + slices.Index(rankedStatuses()[1:], e.Status))
}

func rankedStatuses() []Status { return []Status{Failed, Failed, NotRun, Unjudged, Passed} }

// StatusOfRank is the status of the entries of a rank.
func StatusOfRank(rank uint8) Status { return rankedStatuses()[rank] }

// An Entry is a record and where it came from.
type Entry struct {
	Status Status `json:"status"`
	Source string `json:"source"`           // a suite, or the folder of a judge.jsonl
	Folder string `json:"folder,omitempty"` // of its judge.jsonl, below the path that was given
	Split  string `json:"split,omitempty"`  // such as "2 of 3", when not every vote was for the verdict
	record.Record
}

// NewEntry works out a record's status.
func NewEntry(source string, r record.Record) Entry {
	e := Entry{Status: Failed, Source: source, Split: r.Split(), Record: r}
	switch {
	case r.Unjudged() && (r.Required || r.Score.Result == record.CaseFailed):
		// It stays failed, since a skip would let its case pass without the score or the criterion that it needs.
	case r.Unjudged():
		e.Status = Unjudged
	case r.Passed():
		e.Status = Passed
	}
	return e
}

// Title is the entry's name on one line.
func (e Entry) Title() string { return Title(cmp.Or(e.Name, e.Criterion)) }

// Outcome is the verdict in a few words, such as "FAIL 0.80, cached".
func (e Entry) Outcome() string {
	if e.Status == NotRun {
		return string(NotRun)
	}
	words := []string{fmt.Sprintf("%s %.2f", e.Verdict, e.Confidence)}
	if e.Verdict == record.Error {
		words[0] = string(e.Verdict)
	}
	if e.Split != "" {
		words = append(words, e.Split)
	}
	if e.Expect == drivers.Fail {
		words = append(words, "expected FAIL")
	}
	if e.Weight != 0 {
		words = append(words, fmt.Sprintf("weight %g", e.Weight))
	}
	if e.Required {
		words = append(words, "required")
	}
	if e.Subject.Empty {
		words = append(words, "empty subject")
	}
	if e.Mocked {
		words = append(words, "mocked")
	}
	if e.Cached {
		words = append(words, "cached")
	}
	return strings.Join(words, ", ")
}

// Quotes are the evidence, as safe lines of the form "path:line: text",
// or for a transcript "path:line step 9, agent: text".
func (e Entry) Quotes() []string {
	var lines []string
	for _, found := range e.Evidence {
		place := cmp.Or(found.Path, "subject")
		if found.Line != 0 {
			place += fmt.Sprint(":", found.Line)
		}
		if found.Step != 0 {
			place += fmt.Sprintf(" step %d, %s", found.Step, found.Speaker)
		}
		lines = append(lines, text.Line(fmt.Sprintf("%s: %s", place, text.Excerpt(found.Text, 300))))
	}
	if e.NoQuote {
		lines = append(lines, "no quote")
	}
	return lines
}

// Details are the reason, the causes and the score, as safe lines that each start with a label.
func (e Entry) Details() []string {
	var lines []string
	for _, line := range text.Lines(e.Reason) {
		lines = append(lines, "reason: "+line)
	}
	for _, cause := range e.Causes() {
		lines = append(lines, "cause: "+text.Line(cause))
	}
	if ignored := e.ignoredFiles(); len(ignored) > 0 {
		lines = append(lines, "not shown, since .gitignore names it: "+text.Line(strings.Join(ignored, ", ")))
	}
	if score := e.ScoreNote(); score != "" {
		lines = append(lines, "score: "+score)
	}
	return lines
}

// ignoredFiles names the new files that the judge of a failed criterion did not see. One may be what it asks for.
func (e Entry) ignoredFiles() []string {
	if e.Trial == nil || e.NeededNoJudge() || e.Status != Failed {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(e.LeftOut), func(path string) bool { return slices.Contains(e.Unread, path) })
}

// Place is the source and the subject, on one line.
func (e Entry) Place() string {
	return text.Line(strings.TrimSuffix(e.Source+": "+e.Subject.Path, ": "))
}

// price sets the cost by the prices of s, unless the provider reported one.
func (e *Entry) price(s *config.Settings) {
	if cost := s.Price(e.Tokens.Input, e.Tokens.Output); cost > 0 && (e.CostUSD == 0 || e.Priced) {
		e.CostUSD, e.Priced = cost, true
	}
}

// Prepared returns the entry with its cost, and without the secrets that an older release may have stored.
func (e Entry) Prepared(s config.Settings, secrets *drivers.Secrets) Entry {
	e.price(&s)
	e.Record = e.Masked(secrets)
	return e
}

// SubjectFiles lists the files that were judged.
func (e Entry) SubjectFiles() []record.File {
	if len(e.Files) > 0 {
		return e.Files
	}
	return []record.File{e.Subject}
}
