package reply

import (
	"strconv"
	"strings"
)

// A role is how plainly a verdict is given.
type role uint8

const (
	hint    role = iota // "lint: failed", "It fails.": an answer only for want of a better one
	mention             // inside a sentence
	answer              // a line, sentence or field of its own, or a conclusion
)

// A claim is one place where a reply names a verdict.
type claim struct {
	word       string
	confidence float64
	from, to   int // in the reply; to is set only for the exact form
	role       role

	confident bool // it has a confidence
	exact     bool
	labelled  bool // as a verdict, in so many words
	inSubject bool

	quoted      bool // in quotation marks
	reported    bool // "it says"
	supposed    bool // "would be", "not"
	curt        bool // in capitals, and all but alone in its sentence
	cited       bool // in a block quotation that is more than a bare fence
	afterReport bool // something is reported earlier on its line
	setOff      bool // in a block quotation
	framed      bool // by marks, a block or an unfinished sentence, as another's line would be

	firstLine    bool // nothing comes before it
	lastLine     bool // it is the whole last line
	endsSentence bool
	endsReply    bool
}

// isOwn reports whether a PASS or UNCERTAIN is in the model's own voice.
func (c *claim) isOwn() bool {
	return c.word != failWord && !c.supposed && !c.reported && (!c.inSubject || c.standsApart())
}

// standsApart reports whether a verdict is placed as only an answer would be, even if the subject holds it too.
func (c *claim) standsApart() bool {
	opens, closes := c.firstLine && c.endsSentence, c.lastLine || c.endsReply && !c.afterReport
	return c.role == answer && (opens && closes || !c.framed && (opens || closes && !c.setOff))
}

func (c *claim) verdict(text string) Verdict {
	v := Verdict{Word: c.word, Confidence: c.confidence, Rest: strings.TrimSpace(text)}
	v.Line = "VERDICT=" + c.word + " CONF=" + strconv.FormatFloat(c.confidence, 'f', -1, 64)
	if c.exact {
		v.Rest = around(text, c.from, c.to)
		if written, _ := First(text[c.from:c.to]); written.Confidence == c.confidence {
			v.Line = written.Line
		}
	}
	return v
}
