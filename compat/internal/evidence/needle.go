package evidence

import (
	"math"
	"strings"
)

const gram = 4 // bytes that decide a skip

// A needle is searched for by Horspool's rule, on grams in place of bytes. In a log, where every
// line starts alike, that is several times faster than [strings.Index].
type needle struct {
	text  string
	skips [1 << 10]uint8
}

func hashAt(s string, end int) uint32 {
	s = s[end-gram : end]
	return (uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | uint32(s[3])<<24) * 2654435761 >> 22
}

func newNeedle(text string) *needle {
	n := &needle{text: text}
	for i := range n.skips {
		n.skips[i] = uint8(min(max(len(text)-gram+1, 1), math.MaxUint8))
	}
	for end := gram; end < len(text); end++ {
		n.skips[hashAt(text, end)] = uint8(min(len(text)-end, math.MaxUint8))
	}
	return n
}

// in returns the needle's first offset in text, or -1.
func (n *needle) in(text string) int {
	size, end := len(n.text), len(n.text)
	if size >= 3*gram {
		// Text that almost matches everywhere would take quadratic time, so the work is bounded.
		last, work := hashAt(n.text, size), 0
		for end <= len(text) && work <= 8*len(text) {
			hash := hashAt(text, end)
			if hash == last {
				if work += size; text[end-size:end] == n.text {
					return end - size
				}
			}
			end += int(n.skips[hash])
		}
	}
	from := min(end-size, len(text))
	if i := strings.Index(text[from:], n.text); i >= 0 {
		return from + i
	}
	return -1
}
