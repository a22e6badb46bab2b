package reply

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// place works out a claim's role from what surrounds it. It returns false for a word in ordinary prose.
func (s *scanner) place(c *claim, at *site) bool {
	s.layout.advance(c.from)
	line := s.plain[max(at.from-reach, 0):at.from]
	line = line[strings.LastIndexByte(line, '\n')+1:]
	sentence := strings.TrimRight(line[strings.LastIndexAny(line, ".!?;")+1:], " ")
	clause := sentence[strings.LastIndexByte(sentence, ',')+1:]
	lead := fillers.trimClosing(sentence, " ,:=-+|")
	opening := answerLabels.trimClosing(verdictLabels.trimClosing(lead, " :=-"), " :=-")
	after := s.after(at.to)
	tail := strings.TrimLeft(after, digits+".% ")

	opensLine := opening == "" && strings.Trim(line[:strings.LastIndexAny(line, ".!?;")+1], " ."+digits) == ""
	endsLine := tail == "" || tail[0] == '\n' || strings.HasPrefix(tail, "!") || tail[0] == '/' && at.label != ""
	c.endsSentence = endsLine || strings.IndexByte(".,;:-|/", after[0]) >= 0 || reasons.opening(after) != "" || denials.opening(after) != ""
	c.firstLine = opensLine && at.from-len(line) <= s.first || s.layout.fenced && at.from <= s.first+len("json\n ")
	c.endsReply = at.to >= s.last && (at.to == len(s.plain) || int(s.origin[at.to]) >= s.end)
	c.lastLine = opensLine && at.to >= s.last
	c.setOff, c.cited = s.layout.setOff(), s.layout.cited()
	c.afterReport = c.endsReply && reports.near(line, reach)

	concluded := conclusions.closing(lead) != "" ||
		finals.closing(lead) != "" && !reports.near(clause, reach) && (at.label != "" || s.shouted(at) || finals.trimClosing(lead, " ,") == "")
	isField := s.layout.isData() && at.label != "" && strings.ContainsAny(s.text[c.from:s.origin[at.word]], `"'>|`)
	c.quoted = s.layout.inQuote && !isField && !opensLine && (!concluded || s.layout.isData())
	c.reported = !concluded && !isField && reports.near(clause, 2)
	c.supposed = !concluded && !isField && (suppositions.near(clause, 3) || denials.closing(clause) != "")
	apart := (opening == "" || concluded || isField) && !c.quoted && (predicates.opening(after) == "" || strings.HasPrefix(after, "is my "))

	switch {
	case c.labelled && apart:
		c.role = answer
	case c.labelled:
		c.role = mention
	case c.word != failWord:
		c.role = answer
		return apart && (c.firstLine || isField) && (endsLine || c.confident || isField)
	case apart && (endsLine || c.confident || c.endsSentence && at.label != "") && (opensLine || concluded || isField || s.shouted(at)):
		c.role = answer
	case c.supposed:
		return false
	case endsLine && isValue(sentence) && at.from-len(line) <= s.first && strings.Count(line, " ") <= 2:
		c.role = answer // the reply opens with it, under a label of the model's choosing
	default:
		c.role = hint
		subjectFails := at.written == "fails" && judged.near(clause, 2)
		return c.endsSentence && (apart || subjectFails || isValue(sentence)) || s.shouted(at) && (apart || isValue(sentence) || c.endsSentence || at.label != "") || c.confident
	}
	return true
}

// shouted reports whether the word is in capitals, as prose would not have it.
func (s *scanner) shouted(at *site) bool {
	last, _ := utf8.DecodeRuneInString(s.text[s.origin[at.word+len(at.written)-1]:])
	return unicode.IsUpper(last)
}

// isValue reports whether what follows lead is the value of some label, in any language.
func isValue(lead string) bool {
	return lead != "" && strings.IndexByte(":=|-", lead[len(lead)-1]) >= 0
}
