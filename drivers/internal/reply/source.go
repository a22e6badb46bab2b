package reply

import "strings"

// A source is the subject as something to quote from. It is searched once for each
// word, and the words are few, so a reply cannot make the work grow.
type source struct {
	text        string
	plain       string
	tags        map[string]bool
	words       map[string]bool
	confidences map[float64]bool
}

func (s *source) hasTag(tag string) bool {
	if s.tags == nil {
		s.tags = map[string]bool{}
		for _, found := range thoughtTag().FindAllString(s.text, -1) {
			s.tags[strings.ToLower(found)] = true
		}
	}
	return s.tags[strings.ToLower(tag)]
}

func (s *source) has(word string) bool {
	if s.words == nil {
		s.plain, s.words = undress(s.text, nil), map[string]bool{}
	}
	found, known := s.words[word]
	if !known {
		found = strings.Contains(s.plain, word)
		s.words[word] = found
	}
	return found
}

// holds reports whether the subject has every piece of a claim, in any dress and any order.
func (s *source) holds(c *claim, label, word string) bool {
	if !s.has(word) && !s.has(strings.ToLower(c.word)) || !s.has(label) {
		return false
	}
	if !c.confident || c.quoted || c.reported {
		return true
	}
	if s.confidences == nil {
		s.confidences = map[float64]bool{}
		for found := range confidencesIn(s.plain) {
			s.confidences[found.value] = true
		}
	}
	return s.confidences[c.confidence]
}
