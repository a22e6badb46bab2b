package report

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode"
)

const passedUnjudged = "passed unjudged"

// Text lists the entries, the worst first, and then the totals.
func Text(entries []Entry) string {
	var out strings.Builder
	for _, e := range worstFirst(entries) {
		fmt.Fprintf(&out, "%-8s  %s (%s)\n#   in: %s\n", e.Status, e.Title(), e.Outcome(), e.place())
		for _, line := range append(e.Quotes(), e.Details()...) {
			fmt.Fprintf(&out, "#   %s\n", line)
		}
	}
	return out.String() + "\n" + strings.Join(Summarize(entries).Lines(passedUnjudged), "\n") + "\n"
}

// JSON is the totals and every entry, in the order given.
func JSON(entries []Entry) string {
	// Every number in it is finite, so it always encodes.
	data, _ := json.MarshalIndent(struct {
		Summary Summary `json:"summary"`
		Records []Entry `json:"records"`
	}{Summarize(entries), append([]Entry{}, entries...)}, "", "  ")
	return string(data) + "\n"
}

// Markdown is for the summary of a CI job.
func Markdown(entries []Entry) string {
	const (
		maxBytes = 900_000 // GitHub drops a summary of more than 1 MiB
		header   = "\n| Result | Assertion | Verdict | Where | Why |\n|---|---|---|---|---|\n"
	)
	var out strings.Builder
	lines := Summarize(entries).Lines(passedUnjudged)
	fmt.Fprintf(&out, "## Judge: %s\n\n- %s\n%s", lines[0], strings.Join(lines[1:], "\n- "), header)
	for i, e := range worstFirst(entries) {
		if out.Len() > maxBytes {
			fmt.Fprintf(&out, "\n%d more are left out; `--format html` lists them all.\n", len(entries)-i)
			break
		}
		status, details := string(e.Status), append(e.Quotes(), e.Details()...)
		if e.Status != Passed {
			status = "**" + status + "**"
		}
		for i := range details {
			details[i] = escapeMarkdown(details[i])
		}
		fmt.Fprintf(&out, "| %s | %s | %s | %s | %s |\n", status, escapeMarkdown(e.Title()), e.Outcome(), escapeMarkdown(e.place()), strings.Join(details, "<br>"))
	}
	return out.String()
}

func escapeMarkdown(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '<':
			out.WriteString("&lt;")
		case r == '>':
			out.WriteString("&gt;")
		case r == '&':
			out.WriteString("&amp;")
		case r <= unicode.MaxASCII && strings.ContainsRune("\\`*_[]|~!$@#", r):
			out.WriteString(`\` + string(r))
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
