// Package reply finds the verdict in what a model or a shell driver said.
//
// A live reply is read by two rules:
//   - A PASS counts only if it is the model's own, with its confidence, from a reply that finished normally.
//   - A FAIL that the model gives as its answer always counts, in any clear form, whatever the subject holds.
package reply

import "strings"

const (
	passWord      = "PASS"
	failWord      = "FAIL"
	uncertainWord = "UNCERTAIN"
)

// A Verdict is one vote as it was read.
type Verdict struct {
	Word       string  // PASS, FAIL or UNCERTAIN
	Confidence float64 // 0 for a FAIL that states none
	Line       string  // in the exact form
	Rest       string  // the answer without the verdict
}

// Live is a reply from a model, with what is needed to tell its verdict from a draft or a quotation.
type Live struct {
	Text        string
	Subject     string
	CutOff      bool // the reply hit its token cap
	VerdictLast bool // the model was told to end with its verdict
	Broken      bool // the provider refused, filtered or failed, so the text is a draft
}

func (l Live) finished() bool { return !l.CutOff && !l.Broken }

// Read returns the model's own verdict, in time linear in the reply and the subject.
func Read(live Live) (Verdict, bool) {
	subject := &source{text: live.Subject}
	text, claims := answerIn(live, subject)
	own := ownVerdict(claims, live.VerdictLast)
	if fail := failure(claims, own, live); fail != nil {
		return fail.verdict(text), true
	}
	if own == nil || !own.confident || !live.finished() {
		return Verdict{}, false
	}
	if !own.firstLine && strings.Contains(live.Subject, strings.TrimSpace(text)) {
		return Verdict{}, false // the model only copied the subject out
	}
	return own.verdict(text), true
}

// ownVerdict is the first rule: it returns the PASS or UNCERTAIN that is most plainly the model's own.
func ownVerdict(claims []claim, verdictLast bool) *claim {
	var own *claim
	best := 0
	for i := range claims {
		c := &claims[i]
		if !c.isOwn() {
			continue
		}
		rank := 1
		for _, merit := range []bool{c.confident, verdictLast && c.lastLine && !c.setOff, c.role == answer && !c.setOff, !c.inSubject, c.exact} {
			if rank *= 2; merit {
				rank++
			}
		}
		if rank > best {
			own, best = c, rank
		}
	}
	return own
}

// failure is the second rule: it returns the most plainly given FAIL that own does not explain away.
func failure(claims []claim, own *claim, live Live) *claim {
	var fail *claim
	for i := range claims {
		c := &claims[i]
		if c.word != failWord || !live.finished() && c.role != answer || own != nil && c.yieldsTo(own, live) {
			continue
		}
		if fail == nil || c.role > fail.role || c.role == fail.role && (c.confident && !fail.confident || live.VerdictLast && c.lastLine && c.confident) {
			fail = c
		}
	}
	return fail
}

// yieldsTo reports whether a FAIL is a draft, a quotation or a remark beside the model's own verdict.
func (c *claim) yieldsTo(own *claim, live Live) bool {
	if live.VerdictLast && live.finished() && own.lastLine && own.confident && !own.inSubject && !own.setOff {
		return true
	}
	earlier := c.from < own.from
	wonBefore := c.exact && earlier // the first match, which only a quotation or a draft may lose
	switch {
	case c.role == answer:
		return c.cited && c.inSubject && own.role == answer && !wonBefore && (!c.labelled || !c.endsReply)
	case c.role == hint && c.curt && !earlier && !c.inSubject:
		return false // it is no quotation and no draft, so in any language it is a correction
	case c.role == hint:
		return (own.role == answer || own.exact && !c.firstLine) && (!own.inSubject || c.inSubject && (!c.endsReply || c.reported || c.quoted || c.setOff))
	case c.inSubject && (c.quoted || c.reported):
		return true
	case own.role != answer:
		return false
	case c.inSubject && (!own.inSubject || !c.endsSentence):
		return true
	case wonBefore:
		return live.VerdictLast && own.endsReply && c.supposed
	}
	return c.supposed || c.quoted || c.reported || earlier && !own.inSubject
}
