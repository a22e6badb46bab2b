package drivers

import (
	"net/url"
	"slices"
	"strings"
	"sync"
)

// Secrets remembers every secret that the process has seen, so that nothing
// printed or stored can repeat one. The zero value is ready to use.
type Secrets struct {
	mu      sync.Mutex
	forms   []string
	passing []string // the latest signatures, each good for a short while
}

// Add remembers a secret, with the spellings in which a server might echo it.
func (s *Secrets) Add(secret string) {
	// Masking a shorter one would shred ordinary words and hide nothing.
	const shortest = 4
	if secret = strings.TrimSpace(secret); len(secret) < shortest {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, form := range []string{secret, url.QueryEscape(secret), strings.ReplaceAll(secret, "/", `\/`)} {
		if !slices.Contains(s.forms, form) {
			s.forms = append(s.forms, form)
		}
	}
	// Longest first, so that a secret inside another does not leave the rest showing.
	slices.SortStableFunc(s.forms, func(a, b string) int { return len(b) - len(a) })
}

// addPassing remembers a signature. Only the latest are kept, so that a long run stays small.
func (s *Secrets) addPassing(signature string) {
	const kept = 16
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.Contains(s.passing, signature) {
		s.passing = append(s.passing[max(len(s.passing)-kept, 0):], signature)
	}
}

// Forms returns every spelling of every secret.
func (s *Secrets) Forms() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Concat(s.forms, s.passing)
}

// Mask replaces every secret in text with asterisks.
func (s *Secrets) Mask(text string) string {
	for _, form := range s.Forms() {
		text = strings.ReplaceAll(text, form, "***")
	}
	return text
}
