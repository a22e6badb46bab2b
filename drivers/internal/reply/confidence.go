package reply

import (
	"iter"
	"strings"
)

// A confidence is a labelled number in plain text.
type confidence struct {
	value    float64
	from, to int
}

// confidencesIn yields each confidence that plain states. A range, as in the template, is none.
func confidencesIn(plain string) iter.Seq[confidence] {
	return func(yield func(confidence) bool) {
		for i := 0; i < len(plain); i++ {
			if b := plain[i]; b != 'c' && b != 'k' && b < 0xc0 || i > 0 && isLetter(b) && isLetter(plain[i-1]) {
				continue
			}
			label := confidenceLabels.opening(plain[i:])
			if label == "" {
				continue
			}
			rest := plain[i:]
			for w := label; w != ""; w = links.opening(rest) {
				rest = strings.TrimLeft(rest[len(w):], " :=|\n")
			}
			value, rest, ok := scaled(rest)
			if isRange := len(rest) > 1 && rest[0] == '-' && leadingDigits(rest[1:]) > 0; ok && !isRange && !yield(confidence{value, i, len(plain) - len(rest)}) {
				return
			}
		}
	}
}

// scaled reads 0.8, 0,8, 80% and 8/10 alike from the start of s.
func scaled(s string) (value float64, rest string, ok bool) {
	n := leadingDigits(s)
	if n < len(s) && (s[n] == '.' || s[n] == ',' && n > 0) && leadingDigits(s[n+1:]) > 0 {
		n += 1 + leadingDigits(s[n+1:])
	}
	if n == 0 {
		return 0, s, false
	}
	value, rest = number(strings.Replace(s[:n], ",", ".", 1)), s[n:]
	unit := strings.TrimPrefix(rest, " ")
	if after, found := strings.CutPrefix(unit, "%"); found {
		return value / 100, after, true
	}
	for _, over := range []string{"/", "out of"} {
		if after, found := strings.CutPrefix(unit, over); found {
			after = strings.TrimPrefix(after, " ")
			n = leadingDigits(after)
			if scale := number(after[:n]); scale > 1 && value <= scale {
				return value / scale, after[n:], true
			}
		}
	}
	return value, rest, true
}

func leadingDigits(s string) int {
	n := 0
	for n < len(s) && s[n] >= '0' && s[n] <= '9' {
		n++
	}
	return n
}
