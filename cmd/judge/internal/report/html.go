package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"strings"

	"llmjudge/config/text"
)

// html/template would add megabytes to the binary and time to the start of every call.
var (
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// html is one self-contained page. Its policy lets no script run but its own, and nothing load.
func (r *Report) html(page *output) {
	summary, scriptHash := r.Summary, sha256.Sum256([]byte(pageScript))
	lines := summary.Lines(passedUnjudged)
	fmt.Fprintf(page, `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-%s'">
<title>Judge: %[2]s</title>
<style>%s</style>
<h1>%[2]s</h1>
<ul class="totals">`, base64.StdEncoding.EncodeToString(scriptHash[:]), lines[0], pageStyle)
	for _, line := range lines[1:] {
		fmt.Fprintf(page, "<li>%s</li>", escapeHTML(line))
	}
	page.WriteString("</ul>\n<section class=\"charts\">\n")
	writeVerdictChart(page, summary)
	writeConfidenceChart(page, summary)
	page.WriteString("</section>\n")
	for heading, lines := range r.Sections() {
		fmt.Fprintf(page, "<h2>%s</h2>\n", escapeHTML(heading))
		for line := range lines {
			fmt.Fprintf(page, "<p class=\"outcome\">%s</p>\n", escapeHTML(line))
		}
	}
	page.WriteString(`<p class="filter"><input id="words" type="search" placeholder="Filter by any text" aria-label="Filter by any text">
<select id="status" aria-label="Filter by result"><option value="">all results<option>failed<option>unjudged<option>passed</select>
<output id="shown"></output></p>
`)
	for _, e := range r.WorstFirst() {
		writeEntry(page, e)
	}
	page.WriteString("<script>" + pageScript + "</script>\n</html>\n")
}

func escapeHTML(s string) string { return html.EscapeString(text.Line(s)) }

func writeEntry(page *output, e Entry) {
	fmt.Fprintf(page, "<article data-status=\"%s\">\n<h2><span class=\"status\">%[1]s</span> %s</h2>\n<p class=\"outcome\">%s</p>\n",
		e.Status, escapeHTML(e.Title()), escapeHTML(e.Outcome()))
	details := e.Details()
	if e.Title() != text.Line(e.Criterion) {
		details = append([]string{"criterion: " + e.Criterion}, details...)
	}
	for _, line := range details {
		label, rest, _ := strings.Cut(line, ": ")
		fmt.Fprintf(page, "<p><b>%s</b> %s</p>\n", label, escapeHTML(rest))
	}
	for _, line := range e.Quotes() {
		fmt.Fprintf(page, "<p class=\"outcome\">%s</p>\n", escapeHTML(line))
	}
	facts := []string{e.place(), e.Model + " (" + e.Backend + ")"}
	for _, vote := range e.Votes {
		facts = append(facts, fmt.Sprintf("%s %.2f", vote.Verdict, vote.Confidence))
	}
	facts = append(facts, fmt.Sprintf("%d calls, %d tokens, %d ms", e.Calls, e.Tokens.Input+e.Tokens.Output, e.DurationMS))
	fmt.Fprintf(page, "<p class=\"facts\">%s</p>\n</article>\n", escapeHTML(strings.Join(facts, " · ")))
}
