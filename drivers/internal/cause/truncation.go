package cause

import (
	"fmt"
	"unicode"
)

// OfUsage returns an error where a server says that it read fewer tokens than message must have.
// That is the only sign that a local Ollama gives of having dropped the start of a prompt.
func OfUsage(message string, tokensRead int) error {
	// No server's window is so small that it would cut a shorter prompt.
	const smallestWindow = 1500
	if tokensRead <= 0 {
		return nil
	}
	if least := fewestTokens(message); least > smallestWindow && tokensRead < least*3/4 {
		return New(Subject, fmt.Sprintf("the server truncated the prompt: it read %d tokens of at least %d; "+
			"raise its context window (OLLAMA_CONTEXT_LENGTH) or judge a smaller subject", tokensRead, least))
	}
	return nil
}

// tokenRoom is what one token holds at most, in the units of [weight].
const tokenRoom = 24

// fewestTokens is a count that tokenizers do not go below: one token for each word, and more for a long one.
func fewestTokens(message string) int {
	tokens, room, last := 0, 0, ' '
	for _, r := range message {
		switch w := weight(r); {
		case r > unicode.MaxASCII && unicode.In(r, unicode.Mark, unicode.Cf), r == '\'', r == '’':
			continue // a vowel sign or a joiner neither ends its word nor adds to it
		case w == 0:
			room = 0
		case r == last: // a long run of one character can be one token
		case room < w:
			tokens, room = tokens+1, tokenRoom-w
		default:
			room -= w
		}
		last = r
	}
	return tokens
}

// weight counts characters, not bytes, or the same word would weigh three times as much in Hindi as in English.
func weight(r rune) int {
	const thai = 0xE00 // no script before it runs its words together
	switch {
	case r >= thai && unicode.In(r, unicode.Han, unicode.Hangul, unicode.So):
		return tokenRoom / 4
	case !unicode.IsLetter(r) && !unicode.IsDigit(r):
		return 0
	case r >= thai && unicode.In(r, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
		return tokenRoom / 6
	}
	return tokenRoom / 12
}
