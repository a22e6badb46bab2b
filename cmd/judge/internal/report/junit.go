package report

import (
	"encoding/xml"
	"fmt"
	"strings"

	"llmjudge/compat/record"
	"llmjudge/config/text"
)

type junitTotals struct{ tests, failures, errors, skipped int }

func (t *junitTotals) add(c junitCase) {
	t.tests++
	countIf(&t.failures, c.Failure != nil)
	countIf(&t.errors, c.Error != nil)
	countIf(&t.skipped, c.Skipped != nil)
}

func (t junitTotals) String() string {
	return fmt.Sprintf(`tests="%d" failures="%d" errors="%d" skipped="%d"`, t.tests, t.failures, t.errors, t.skipped)
}

type junitCase struct {
	XMLName xml.Name      `xml:"testcase"`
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

// junitCaseOf skips an unjudged assertion, since it did not pass.
func junitCaseOf(e Entry) junitCase {
	c := junitCase{Class: text.Line(e.Source), Seconds: fmt.Sprintf("%.3f", float64(e.DurationMS)/1000)}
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
	return c
}

// junit has one test suite for each source. Its names differ, since some CI systems keep only one test of a name.
func (r *Report) junit(out *output) {
	type suite struct {
		junitTotals
		entries []int
	}
	var all junitTotals
	var names Namer
	var sources []string
	suites := make(map[string]*suite)
	for i, e := range r.All() {
		c := junitCaseOf(e)
		if suites[c.Class] == nil {
			suites[c.Class], sources = &suite{}, append(sources, c.Class)
		}
		suites[c.Class].entries = append(suites[c.Class].entries, i)
		suites[c.Class].add(c)
		all.add(c)
		names.Add(e.name())
	}
	spell := names.Names()
	fmt.Fprintf(out, "%s<testsuites %s>", xml.Header, all)
	for _, source := range sources {
		out.WriteString("\n  <testsuite name=\"")
		_ = xml.EscapeText(out, []byte(source)) // a builder takes everything
		fmt.Fprintf(out, "\" %s>\n", suites[source].junitTotals)
		for _, i := range suites[source].entries {
			e := r.entries.At(i)
			c := junitCaseOf(e)
			c.Name = title(spell(i, e.name()))
			data, _ := xml.MarshalIndent(c, "    ", "  ") // these types always encode
			fmt.Fprintf(out, "%s\n", data)
			out.pause()
		}
		out.WriteString("  </testsuite>")
	}
	out.WriteString("\n</testsuites>\n")
}
