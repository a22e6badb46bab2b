package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"llmjudge/compat/internal/evidence"
	"llmjudge/compat/record"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

const (
	mostQuotes      = 20
	longestEvidence = 1000 // characters
	longestInCause  = 200  // characters of a quote that is not there
)

var (
	errNoQuote       = errors.New("the judge said PASS with no quote of a dozen letters or a whole line")
	errQuoteRequired = errors.New("the judge said PASS with no quote from the text, and require_quote is on")
)

// A verifier casts the votes of a check, and lets a PASS count only on quotes that are in the subject.
type verifier struct {
	list    *drivers.Checklist
	files   []File
	paths   []subjectPath // of the files, and then of what the model knows only by name
	unread  []string      // files that were left out, and might hold anything
	index   *evidence.Index
	secrets *drivers.Secrets

	steps        map[int]stepIndex // for each file that is a transcript
	missingCalls string            // says which of them cannot show what the agent did

	hasText, hasMedia bool
	isOfTask          bool
	requireQuote      bool
	modelsQuote       bool // No voter is a shell driver, which is never asked for quotes.
}

func (j *Judge) newVerifier(c Check, subject Subject, list *drivers.Checklist) *verifier {
	v := &verifier{
		list:         list,
		files:        subject.Files,
		secrets:      j.host.Secrets,
		steps:        make(map[int]stepIndex),
		requireQuote: j.settings.RequireQuote,
		modelsQuote:  j.allNative(),
		isOfTask:     c.Trial != nil,
	}
	var texts []string
	for i, file := range subject.Files {
		texts = append(texts, file.Text)
		if file.Transcript != nil {
			v.steps[i] = indexSteps(file)
			texts[i] = v.steps[i].text
			v.missingCalls = cmp.Or(v.missingCalls, file.missingCalls())
		}
		v.paths = append(v.paths, subjectPath{given: file.Path, shown: c.relative(file.Path)})
		v.hasText = v.hasText || !isBlank(file.Text)
		v.hasMedia = v.hasMedia || file.MediaType != ""
	}
	v.index = evidence.New(texts)
	for _, left := range subject.LeftOut {
		if !left.Private && !left.Dangling {
			v.paths = append(v.paths, subjectPath{given: left.Path, shown: c.relative(left.Path)})
		}
		if left.isUnread() {
			v.unread = append(v.unread, left.Path)
		}
	}
	return v
}

// cast asks once more about each PASS that a better quote could save.
func (v *verifier) cast(ctx context.Context, driver *drivers.Selection, token string, criteria []string) []ballot {
	ballots := make([]ballot, len(criteria))
	var doubted []string
	var positions []int // of each doubted criterion in criteria
	for i, finding := range driver.Check(ctx, token, v.list, criteria, false) {
		var askAgain bool
		ballots[i], askAgain = v.verify(finding, false)
		if askAgain {
			doubted = append(doubted, criteria[i])
			positions = append(positions, i)
		}
	}
	if len(doubted) == 0 {
		return ballots
	}
	for i, finding := range driver.Check(ctx, token, v.list, doubted, true) {
		second, _ := v.verify(finding, true)
		second.Spend(ballots[positions[i]].Vote)
		ballots[positions[i]] = second
	}
	return ballots
}

// verify turns a PASS that does not count into an UNCERTAIN ballot with its cause.
func (v *verifier) verify(f drivers.Finding, isSecondAsking bool) (b ballot, askAgain bool) {
	found, problem := v.findAll(f.Quotes)
	b = ballot{Vote: f.Vote, evidence: found, unquoted: f.Verdict == drivers.Pass && len(found) == 0}
	if f.Verdict != drivers.Pass || !f.Quoted {
		return b, false
	}
	if f.Absent {
		// No quote from the other files could mend this, so a second asking would only invite a false one.
		if err := v.checkAllWasRead(); err != nil {
			return refused(f, err), false
		}
	}
	mayLackQuote := !v.hasText || f.Absent && !isSecondAsking
	switch {
	case problem != nil && v.hasText:
		// With no text at all, a quote is what the model read in a picture, which nothing here can check.
		return refused(f, problem), true
	case v.requireQuote && !quotesText(found):
		return refused(f, errQuoteRequired), v.hasText
	case len(found) == 0 && !mayLackQuote:
		return refused(f, errNoQuote), true
	}
	return b, false
}

func refused(f drivers.Finding, cause error) ballot {
	b := ballot{Vote: drivers.FailedVote(cause)}
	b.Spend(f.Vote)
	return b
}

// checkAllWasRead returns an error if nobody can say that something is absent from the subject.
func (v *verifier) checkAllWasRead() error {
	if v.missingCalls != "" {
		return errors.New("the judge said PASS because something is absent, but " + v.missingCalls)
	}
	if len(v.unread) == 0 {
		return nil
	}
	names := v.unread[0]
	if len(v.unread) > 1 {
		names += fmt.Sprintf(" and %d more", len(v.unread)-1)
	}
	option := "--exclude"
	if v.isOfTask {
		option = "the task's exclude"
	}
	return fmt.Errorf("the judge said PASS because something is absent, but it could not read %s; "+
		"turn that into text, or leave it out with %s if it does not matter", names, option)
}

// quotesText is false of evidence that is only paths.
func quotesText(found []record.Evidence) bool {
	return slices.ContainsFunc(found, func(e record.Evidence) bool { return e.Line > 0 })
}

// findAll returns the evidence of the quotes that are in the subject, and an error if some are not.
func (v *verifier) findAll(quotes []string) (all []record.Evidence, problem error) {
	if len(quotes) > mostQuotes {
		quotes = quotes[:mostQuotes]
		problem = fmt.Errorf("the judge said PASS with more than %d quotes", mostQuotes)
	}
	for _, quote := range quotes {
		if i := v.quotedPath(quote); i >= 0 {
			all = append(all, v.pathEvidence(i))
			continue
		}
		found, result := v.findText(quote)
		all = append(all, found...)
		if result == evidence.Missing {
			shown := text.Excerpt(v.secrets.Mask(quote), longestInCause)
			problem = fmt.Errorf("the judge said PASS, but its quote is not in the subject: %q", shown)
		}
	}
	return all, problem
}

// quotedPath returns which of the paths a quote is, or -1. Stdin and a text that stands in a suite are no files.
func (v *verifier) quotedPath(quote string) int {
	quote = strings.Trim(quote, `"`)
	return slices.IndexFunc(v.paths, func(path subjectPath) bool {
		return path.shown == quote && path.given != "" && path.given != "-"
	})
}

func (v *verifier) pathEvidence(i int) record.Evidence {
	found := record.Evidence{Path: v.paths[i].given, Text: "(the file exists)"}
	switch {
	case i >= len(v.files):
		// It was left out, so no more is known of it.
	case v.files[i].MediaType != "":
		found.Text = "(the file exists, and the model saw it)"
	case isBlank(v.files[i].Text):
		found.Text = "(the file exists, and is empty)"
	}
	return found
}

func (v *verifier) findText(quote string) ([]record.Evidence, evidence.Result) {
	places, result := v.index.Find(quote)
	var found []record.Evidence
	for _, place := range places {
		found = append(found, v.textEvidence(place))
	}
	return found, result
}

// textEvidence turns a place in the text that the model saw into one in the user's file.
func (v *verifier) textEvidence(place evidence.Place) record.Evidence {
	file := v.files[place.File]
	shown := text.Excerpt(place.Text(v.secrets.Mask), longestEvidence)
	if file.Transcript != nil {
		return v.steps[place.File].evidence(file, place, shown)
	}
	found := record.Evidence{Path: file.Path, Line: file.line(place.Line), Text: shown}
	if end := file.line(place.EndLine); end > found.Line {
		found.EndLine = end
	}
	return found
}

func (f File) line(shown int) int {
	if f.CompactLines != nil {
		return int(f.CompactLines[shown-1])
	}
	if f.Lines != nil {
		return f.Lines[shown-1]
	}
	return shown
}
