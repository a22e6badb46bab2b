// Package reply finds the verdict in what a model or a shell driver said.
package reply

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A Verdict is one vote as it was read.
type Verdict struct {
	Word       string // PASS, FAIL or UNCERTAIN
	Confidence float64
	Line       string // in the exact form
	Rest       string // the answer without the verdict
}

// Live is a reply from a model, with what is needed to tell its verdict from a draft or a quotation.
type Live struct {
	Text        string
	Subject     string
	CutOff      bool // the reply hit its token cap
	VerdictLast bool // the model was told to end with its verdict
}

// pattern compiles on first use: most calls need none of these, and start-up time counts.
func pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}

var exactForm = pattern(`VERDICT=(PASS|FAIL|UNCERTAIN)[ \t\v\f\r]+CONF=([0-9]+(?:\.[0-9]+)?)`)

// A match is one occurrence of the exact form in text.
type match struct {
	text string
	at   []int
}

func matches(text string, limit int) []match {
	var found []match
	for _, at := range exactForm().FindAllStringSubmatchIndex(text, limit) {
		found = append(found, match{text, at})
	}
	return found
}

func (m match) line() string   { return m.text[m.at[0]:m.at[1]] }
func (m match) word() string   { return m.text[m.at[2]:m.at[3]] }
func (m match) before() string { return strings.Trim(m.text[:m.at[0]], dressing) }
func (m match) after() string  { return strings.Trim(m.text[m.at[1]:], dressing) }
func (m match) isFail() bool   { return m.word() == "FAIL" }

// dressing may surround a verdict that still stands alone on its line.
const dressing = " \t\r*_`."

func (m match) isFirstLine() bool {
	return strings.Trim(m.before(), dressing+"\n") == "" && (m.after() == "" || m.after()[0] == '\n')
}

func (m match) isLastLine() bool {
	return strings.Trim(m.after(), dressing+"\n") == "" && (m.before() == "" || strings.HasSuffix(m.before(), "\n"))
}

func (m match) verdict() Verdict {
	rest := strings.TrimRight(m.text[:m.at[0]], " *`") + strings.TrimLeft(m.text[m.at[1]:], "*`")
	return Verdict{Word: m.word(), Confidence: number(m.text[m.at[4]:m.at[5]]), Line: m.line(), Rest: strings.TrimSpace(rest)}
}

// number reads digits that a pattern has vouched for. The bound keeps a mean finite.
func number(digits string) float64 {
	n, _ := strconv.ParseFloat(digits, 64)
	return min(n, 1e300)
}

// First returns the first verdict in the exact form.
func First(text string) (Verdict, bool) {
	found := matches(text, 1)
	if len(found) == 0 {
		return Verdict{}, false
	}
	return found[0].verdict(), true
}

// maxVerdicts bounds the searches of the subject that one reply can cause.
const maxVerdicts = 64

// Read returns the model's own verdict. It never guesses, and where a reply
// can be read two ways it prefers the reading that fails the test.
func Read(live Live) (Verdict, bool) {
	text := withoutThoughts(live.Text, live.Subject)
	all := matches(text, maxVerdicts+1)
	if len(all) > maxVerdicts {
		return Verdict{}, false
	}
	var own, repeated []match
	for _, m := range all {
		// A closing FAIL always counts, or a subject could hide it by holding every FAIL there is.
		if strings.Contains(live.Subject, m.line()) && (!m.isFail() || !m.isLastLine()) {
			repeated = append(repeated, m)
		} else {
			own = append(own, m)
		}
	}
	if live.CutOff {
		// Anything but an opening verdict may be a draft in a thought that never ended.
		if len(own) == 0 || strings.TrimSpace(own[0].before()) != "" {
			return Verdict{}, false
		}
	}
	if len(own) > 0 {
		chosen := choose(own, live.VerdictLast)
		if !chosen.isFail() {
			// The exact form may be a draft that a dressed-up FAIL then takes back.
			if later, state := readDressed(without(all, chosen.after()), live.Subject); state == found && later.Word == "FAIL" {
				return later, true
			}
		}
		return chosen.verdict(), true
	}

	dressed, state := readDressed(without(repeated, text), live.Subject)
	// Agreeing with a FAIL in the subject is harmless.
	if state == found || state == quoted && dressed.Word == "FAIL" {
		return dressed, true
	}
	// With no verdict of its own, the model may simply agree with one in the subject.
	repeated = slices.DeleteFunc(repeated, func(m match) bool {
		return !m.isFail() && (state != absent || !m.isFirstLine() && !m.isLastLine())
	})
	if len(repeated) == 0 {
		return Verdict{}, false
	}
	return choose(repeated, live.VerdictLast).verdict(), true
}

func without(found []match, text string) string {
	for _, m := range found {
		text = strings.ReplaceAll(text, m.line(), "")
	}
	return text
}

func choose(candidates []match, verdictLast bool) match {
	if last := candidates[len(candidates)-1]; verdictLast && last.isLastLine() {
		return last
	}
	return candidates[max(slices.IndexFunc(candidates, match.isFail), 0)]
}
