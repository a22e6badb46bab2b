package reply

import (
	"cmp"
	"slices"
	"strings"
)

// reach bounds the context of one word, which keeps a scan linear.
const reach = 96

// A scanner finds the claims in a reply.
type scanner struct {
	text, plain string
	origin      []int32 // from plain to text
	first, last int     // the bounds of plain without its margins
	end         int     // the same for text
	exact       [][]int
	confidences []confidence
	layout      layout
}

// A site is where a claim lies in plain text.
type site struct {
	from, word, to int
	label, written string
	negated        bool // "pass: false", which is its own label
}

func claimsIn(text string, subject *source) []claim {
	s := scanner{text: text, origin: make([]int32, 0, len(text)+1), layout: layout{text: text, endsFenced: strings.HasSuffix(strings.TrimSpace(text), "```")}}
	s.plain = undress(text, &s.origin)
	s.first = len(s.plain) - len(strings.TrimLeft(s.plain, " \n-"))
	s.last = len(strings.TrimRight(s.plain, " \n.!|"))
	s.end = len(strings.TrimRight(text, " \t\r\n.!*"))
	s.exact = exactForm().FindAllStringSubmatchIndex(text, -1)
	s.confidences = slices.Collect(confidencesIn(s.plain))

	var claims []claim
	var sites []site
	for i := 0; i < len(s.plain); i++ {
		if i > 0 && isLetter(s.plain[i-1]) && isLetter(s.plain[i]) {
			continue
		}
		if word, written := verdictWord(s.plain[i:]); word != "" {
			at := site{from: i, word: i, to: i + len(written), written: written}
			if n := negation(s.plain[at.to:]); n > 0 && word == passWord {
				word, at.to, at.written, at.negated = failWord, at.to+n, s.plain[i:at.to+n], true
			}
			if c, ok := s.claimAt(&at, word); ok {
				claims, sites = append(claims, c), append(sites, at)
			}
		}
	}
	for i := range claims {
		s.lendConfidence(claims, sites, i)
		claims[i].inSubject = subject.holds(&claims[i], sites[i].label, sites[i].written)
	}
	return claims
}

func verdictWord(s string) (word, written string) {
	if written = failWords.opening(s); written != "" {
		return failWord, written
	}
	if written = passWords.opening(s); written != "" {
		return passWord, written
	}
	if written = uncertainWords.opening(s); written != "" {
		return uncertainWord, written
	}
	return "", ""
}

// negation returns the length of a "false" that is the whole value at the start of s, or 0.
func negation(s string) int {
	value := s
	for _, separator := range []string{" ", ":", "=", "|", " "} {
		value = strings.TrimPrefix(value, separator)
	}
	no := noes.opening(value)
	if rest := strings.TrimPrefix(value[len(no):], " "); no == "" || rest != "" && isLetter(rest[0]) {
		return 0
	}
	return len(s) - len(value) + len(no)
}

// claimAt reads the verdict word at a site, and widens the site to its label and its confidence.
func (s *scanner) claimAt(at *site, word string) (claim, bool) {
	c := claim{word: word}
	start := max(at.word-reach, 0)
	before := s.plain[start:at.word]
	for len(s.exact) > 0 && s.exact[0][2] < int(s.origin[at.word]) {
		s.exact = s.exact[1:]
	}
	c.exact = len(s.exact) > 0 && s.exact[0][2] == int(s.origin[at.word])
	if !c.exact && !at.negated && isChoice(before, s.after(at.to), word) {
		return c, false
	}
	head := links.trimClosing(before, " :=|\n-,?")
	if at.label = cmp.Or(verdictLabels.closing(head), answerLabels.closing(head)); c.exact {
		at.label, head = "verdict", strings.TrimSuffix(before, "=")
	}
	if at.label != "" {
		at.from = start + len(head) - len(at.label)
	}
	c.labelled = slices.Contains(verdictLabels, at.label)
	c.from = int(s.origin[at.from])
	s.takeConfidence(&c, at)
	return c, s.place(&c, at)
}

func (s *scanner) after(at int) string {
	return strings.TrimLeft(s.plain[at:min(at+reach, len(s.plain))], " ")
}

// isChoice reports whether a word is one of several on offer, as in the template.
func isChoice(before, after, word string) bool {
	before = strings.TrimRight(before, " ")
	for _, or := range []string{"|", "/", "or"} {
		if rest, ok := strings.CutPrefix(after, or); ok {
			if other, _ := verdictWord(strings.TrimLeft(rest, " ")); other != "" && other != word {
				return true
			}
		}
		if rest, ok := strings.CutSuffix(before, or); ok {
			if rest = strings.TrimRight(rest, " ,"); word != passWord && passWords.closing(rest) != "" || word != failWord && failWords.closing(rest) != "" {
				return true
			}
		}
	}
	return strings.HasPrefix(after, "?") || strings.HasPrefix(after, ", fail") && word == passWord || strings.HasSuffix(before, "pass,") && strings.Contains(after, "uncertain")
}

// takeConfidence gives a claim the confidence that directly follows it.
func (s *scanner) takeConfidence(c *claim, at *site) {
	if next := s.confidencesFrom(at.to); len(next) > 0 && next[0].from-at.to < reach {
		if gap := strings.Trim(s.plain[at.to:next[0].from], " ,.;|-\n/"); gap == "" || gap == "with" || gap == at.label {
			c.confidence, c.confident, at.to = next[0].value, true, next[0].to
		}
	}
	if c.exact {
		value, rest, _ := scaled(s.text[s.exact[0][4]:])
		if !c.confident {
			c.confidence, c.confident = value, true
		}
		c.from, c.to = s.exact[0][0], len(s.text)-len(rest)
		// What is invisible must not join more digits to the exact form's.
		if !strings.HasPrefix(rest, "％") && !strings.HasPrefix(rest, "*") {
			c.confidence = value
		}
	}
}

func (s *scanner) confidencesFrom(at int) []confidence {
	i, _ := slices.BinarySearchFunc(s.confidences, at, func(c confidence, at int) int { return c.from - at })
	return s.confidences[i:]
}

// lendConfidence gives a dressed claim the confidence stated before the next labelled one, if there is just one.
func (s *scanner) lendConfidence(claims []claim, sites []site, i int) {
	c := &claims[i]
	if c.exact || !c.labelled && len(claims) > 1 {
		return
	}
	from, to := sites[i].word, len(s.plain)
	if i == 0 {
		from = 0
	}
	if next := slices.IndexFunc(claims[i+1:], func(c claim) bool { return c.labelled }); next >= 0 {
		to = sites[i+1+next].from
	}
	stated := s.confidencesFrom(from)
	stated = stated[:max(len(stated)-len(s.confidencesFrom(to)), 0)]
	switch {
	case len(stated) == 0:
	case slices.ContainsFunc(stated, func(other confidence) bool { return other.value != stated[0].value }):
		c.confident = c.confident && c.word == failWord
	case !c.confident:
		c.confidence, c.confident = stated[0].value, true
		c.endsSentence = false // its pieces lie apart, so it cannot stand apart
	}
}
