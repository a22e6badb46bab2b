package reply

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// undress lowers the case, drops invisible characters, and turns markup into single spaces.
// If origin is not nil, it gets the offset in text of each byte returned, and of the end.
func undress(text string, origin *[]int32) string {
	plain := make([]byte, 0, len(text))
	skipTo := 0
	for i, r := range text {
		if i < skipTo {
			continue
		}
		switch {
		case r >= 'a' && r <= 'z' && origin == nil: // most of a large subject
			plain = append(plain, byte(r))
			continue
		case r == '\\' && texCommands.opening(text[i+1:]) != "":
			skipTo = i + strings.IndexByte(text[i:], '{')
		case strings.HasPrefix(text[i:], `\n`):
			r, skipTo = '\n', i+2
		case strings.HasPrefix(text[i:], "\x1b["):
			skipTo = len(text) - len(strings.TrimPrefix(strings.TrimLeft(text[i+2:], digits+";"), "m"))
		}
		r = plainRune(r)
		if r < 0 || r == ' ' && (len(plain) == 0 || plain[len(plain)-1] == ' ') {
			continue
		}
		plain = utf8.AppendRune(plain, r)
		for origin != nil && len(*origin) < len(plain) {
			*origin = append(*origin, int32(i))
		}
	}
	if origin != nil {
		*origin = append(*origin, int32(len(text)))
	}
	return string(plain)
}

// plainRune returns -1 for a character that cannot be seen.
func plainRune(r rune) rune {
	if r >= '！' && r <= '～' {
		r -= '！' - '!'
	} else if r >= '𝐀' && r <= '𝚣' {
		r = 'a' + (r-'𝐀')%26
	}
	switch r {
	case '\n', '\u2028', '\u2029':
		return '\n'
	case '。':
		return '.'
	case '、':
		return ','
	case '–', '—', '→', '⇒', '•':
		return '-'
	case '*', '_', '`', '#', '$', '~', '<', '>', '[', ']', '(', ')', '{', '}', '\\', '"', '\'':
		return ' '
	}
	switch {
	case unicode.IsSpace(r):
		return ' '
	case unicode.IsControl(r), r > unicode.MaxASCII && unicode.In(r, unicode.Cf, unicode.Mn):
		return -1
	case r > unicode.MaxASCII && unicode.In(r, unicode.So, unicode.Pi, unicode.Pf, unicode.Ps, unicode.Pe):
		return ' '
	}
	return unicode.ToLower(r)
}

const digits = "0123456789"

func isLetter(b byte) bool { return b >= 'a' && b <= 'z' }

// A vocabulary is a list of plain words or phrases.
type vocabulary []string

// opening returns the entry that s starts with, as a whole word.
func (v vocabulary) opening(s string) string {
	for _, w := range v {
		if s != "" && s[0] == w[0] && strings.HasPrefix(s, w) && (len(s) == len(w) || !isLetter(s[len(w)]) || !isLetter(w[len(w)-1])) {
			return w
		}
	}
	return ""
}

// closing returns the entry that s ends with, as a whole word.
func (v vocabulary) closing(s string) string {
	for _, w := range v {
		if at := len(s) - len(w); at >= 0 && s[at] == w[0] && s[at:] == w && (at == 0 || !isLetter(s[at-1]) || !isLetter(w[0])) {
			return w
		}
	}
	return ""
}

// near reports whether an entry ends one of the last few words of s.
func (v vocabulary) near(s string, words int) bool {
	for ; words > 0 && s != ""; words-- {
		s = strings.TrimRight(s, " ,:=-")
		if v.closing(s) != "" {
			return true
		}
		s = s[:max(strings.LastIndexByte(s, ' '), 0)]
	}
	return false
}

// trimClosing removes entries and separators from the end of s.
func (v vocabulary) trimClosing(s, separators string) string {
	for {
		s = strings.TrimRight(s, separators)
		w := v.closing(s)
		if w == "" {
			return s
		}
		s = s[:len(s)-len(w)]
	}
}
