package compat

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// quote is bash 5.2's `printf %q`. isUTF8 is asked only about a string that is not ASCII.
func quote(s string, isUTF8 func() bool) string {
	if s == "" {
		return "''"
	}
	wide := !isASCII(s) && isUTF8()
	for rest := s; rest != ""; {
		size := printableSize(rest, wide)
		if size == 0 {
			return quoteANSIC(s, wide)
		}
		rest = rest[size:]
	}
	var out strings.Builder
	for i := range len(s) {
		c := s[i]
		startsWord := i == 0 || c == '~' && (s[i-1] == '=' || s[i-1] == ':')
		if strings.IndexByte(" !\"$&'()*,;<>?[\\]^`{|}", c) >= 0 || (c == '~' || c == '#') && startsWord {
			out.WriteByte('\\')
		}
		out.WriteByte(c)
	}
	return out.String()
}

func quoteANSIC(s string, wide bool) string {
	var out strings.Builder
	for s != "" {
		size := printableSize(s, wide)
		if i := strings.IndexByte("\a\b\x1b\f\n\r\t\v\\'", s[0]); i >= 0 {
			out.WriteString(`\` + `abEfnrtv\'`[i:i+1])
		} else if size == 0 {
			fmt.Fprintf(&out, `\%03o`, s[0])
		} else {
			out.WriteString(s[:size])
		}
		s = s[max(size, 1):]
	}
	return "$'" + out.String() + "'"
}

// printableSize is the length of the first character, or 0 where glibc would not call it printable.
func printableSize(s string, wide bool) int {
	r, size := utf8.DecodeRuneInString(s)
	switch {
	case r >= ' ' && r <= '~':
		return 1
	case wide && size > 1 && (unicode.IsGraphic(r) || unicode.In(r, unicode.Cf, unicode.Co)):
		return size
	}
	return 0
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}
