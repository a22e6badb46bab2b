package report

import (
	"encoding/xml"
	"fmt"
	"strings"

	"llmjudge/compat/record"
	"llmjudge/config/text"
)

type junitTotals struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitTotals
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Seconds string        `xml:"time,attr"`
	Failure *junitMessage `xml:"failure"`
	Error   *junitMessage `xml:"error"`
	Skipped *junitMessage `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Details string `xml:",chardata"`
}

// JUnit has one test suite for each source. An unjudged assertion is skipped, not passed.
func JUnit(entries []Entry) string {
	var doc struct {
		XMLName xml.Name `xml:"testsuites"`
		junitTotals
		Suites []*junitSuite `xml:"testsuite"`
	}
	bySource := make(map[string]*junitSuite)
	titles := distinctTitles(entries)
	for i, e := range entries {
		suite := bySource[e.Source]
		if suite == nil {
			suite = &junitSuite{Name: text.Line(e.Source)}
			bySource[e.Source], doc.Suites = suite, append(doc.Suites, suite)
		}
		c := junitCase{Name: titles[i], Class: suite.Name, Seconds: fmt.Sprintf("%.3f", float64(e.DurationMS)/1000)}
		switch message := (&junitMessage{e.Outcome(), strings.Join(append(e.Quotes(), e.Details()...), "\n")}); {
		case e.Status == NotRun, e.Verdict == record.Error:
			c.Error = message
		case e.Status == Failed:
			c.Failure = message
		case e.Status == Unjudged:
			c.Skipped = message
		default:
			c.Output = strings.TrimSpace(message.Message + "\n" + message.Details)
		}
		suite.Cases = append(suite.Cases, c)
		for _, totals := range []*junitTotals{&doc.junitTotals, &suite.junitTotals} {
			totals.Tests++
			countIf(&totals.Failures, c.Failure != nil)
			countIf(&totals.Errors, c.Error != nil)
			countIf(&totals.Skipped, c.Skipped != nil)
		}
	}
	data, _ := xml.MarshalIndent(doc, "", "  ") // these types always encode
	return xml.Header + string(data) + "\n"
}
