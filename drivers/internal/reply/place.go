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

	inQuote := s.layout.quote != 0
	subjectFails := (at.written == "fails" || strings.HasPrefix(at.written, "does")) && judged.near(clause, 2)
	revised := revises(s.plain[max(at.from-reach, 0):at.from])
	ruled, named := rulings.closing(lead) != "", s.shouted(at) || at.label != ""
	// A FAIL in the model's own sentence is its answer if the sentence takes something back or rules on the subject.
	corrects := c.word == failWord && !reports.near(clause, 2) && denials.closing(clause) == "" &&
		(revised && (named || ruled || subjectFails || revisions.closing(lead) != "" || strings.HasSuffix(lead, " this to")) ||
			!inQuote && (ruled && named || subjectFails && strings.HasPrefix(after, "the criteri")))
	concluded := corrects || conclusions.closing(lead) != "" ||
		finals.closing(lead) != "" && !reports.near(clause, reach) && (at.label != "" || s.shouted(at) || finals.trimClosing(lead, " ,") == "")
	isField := s.layout.isData() && at.label != "" && strings.ContainsAny(s.text[c.from:s.origin[at.word]], `"'>|`) ||
		s.layout.isData() && at.negated && fillers.trimClosing(clause, " :|") == ""
	c.framed = s.layout.framed() && !isField
	c.quoted = inQuote && !isField && !opensLine && (!concluded || s.layout.isData())
	c.reported = !concluded && !isField && (reports.near(clause, 2) || owners.closing(clause) != "")
	c.supposed = !concluded && !isField && (suppositions.near(clause, 3) || denials.closing(clause) != "") ||
		c.word == passWord && !isField && !strings.HasSuffix(s.text[:c.from], "(") && denies(clause) ||
		c.word == passWord && (rejections.opening(after) != "" || !concluded && strings.HasPrefix(strings.TrimLeft(sentence, " "), "if "))
	c.curt = s.shouted(at) && endsLine && isCurt(sentence)
	apart := (opening == "" || concluded || isField) && !c.quoted && (predicates.opening(after) == "" || endorsements.opening(after) != "")

	switch {
	case (c.labelled || corrects) && apart:
		c.role = answer
	case c.labelled:
		c.role = mention
	case c.word != failWord:
		c.role = answer
		return apart && (c.firstLine || isField) && (endsLine || c.confident || isField)
	case apart && (endsLine || c.confident || c.endsSentence && (at.label != "" || at.negated)) && (opensLine || concluded || isField || s.shouted(at)):
		c.role = answer
	case c.supposed:
		return false
	case endsLine && isValue(sentence) && at.from-len(line) <= s.first && strings.Count(line, " ") <= 2:
		c.role = answer // the reply opens with it, under a label of the model's choosing
	default:
		c.role = hint
		return c.endsSentence && (apart || subjectFails || isValue(sentence)) || s.shouted(at) && (apart || isValue(sentence) || c.endsSentence || at.label != "") || c.confident
	}
	return true
}

// revises reports whether a sentence in s opens by taking something back.
func revises(s string) bool {
	for sentence := range strings.FieldsFuncSeq(s, func(r rune) bool { return r < utf8.RuneSelf && strings.IndexByte(".,!?;\n", byte(r)) >= 0 }) {
		sentence = strings.TrimLeft(sentence, " -")
		if revisions.opening(strings.TrimPrefix(sentence, "but ")) != "" {
			return true
		}
	}
	return false
}

// denies reports whether the last phrase of a clause holds a negation.
func denies(clause string) bool {
	phrase := clause[strings.LastIndexAny(clause, ":-|")+1:]
	for end := len(phrase); end > 0; end-- {
		switch head := phrase[:end]; {
		case end < len(phrase) && isLetter(phrase[end]) && isLetter(phrase[end-1]): // in mid-word
		case negations.closing(head) != "":
			return true
		case conjunctions.closing(head) != "" || conclusions.closing(head) != "":
			return false
		}
	}
	return false
}

// isCurt reports whether a sentence has, before its verdict, at most one word and then a stop.
func isCurt(sentence string) bool {
	word := strings.Trim(sentence, digits+" ,:=-")
	return word == "" || !strings.Contains(word, " ") && !strings.HasSuffix(sentence, word)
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
