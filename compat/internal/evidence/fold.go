package evidence

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A folded text has lost all that a quote may differ in. A space stays only between two words, so that
// "not able" differs from "notable", while a line break in Chinese is nothing.
type folded struct {
	text   string
	starts []start // of the lines that have anything left
}

type start struct{ offset, line int32 }

type class uint8

const (
	sign    class = iota // punctuation, and letters of scripts that have no spaces
	letter               // part of a word
	blank                // parts two words
	dressed              // leaves no trace
)

func classOf(r rune) class {
	switch {
	case r >= 'a' && r <= 'z', r >= 'A' && r <= 'Z', r >= '0' && r <= '9':
		return letter
	case r == ' ', r == '_', r == '|', r == '"', r == '[', r == ']', r >= '\t' && r <= '\r':
		return blank
	case r == '*', r == '`', r == '~', r == '\\', r == '\'', r < ' ':
		return dressed
	case r < utf8.RuneSelf:
		return sign
	case unicode.IsSpace(r), strings.ContainsRune("“”„«»‹›「」『』＂│", r):
		return blank
	case strings.ContainsRune("‘’‚ʼ", r), unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		return dressed
	case r >= 0xE00 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar), r == 'ー':
		return sign
	case unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark):
		return letter
	}
	return sign
}

// fold with bare set also drops what Markdown puts at the start of a line, and the targets of links.
// Those can be content too, as in a diff, so a quote is tried both ways.
func fold(text string, bare bool) folded {
	out := make([]byte, 0, len(text))
	var ascii [utf8.RuneSelf]class
	for r := range ascii {
		ascii[r] = classOf(rune(r))
	}
	var starts []start
	number, afterLetter, parted := int32(0), false, false
	for line := range strings.Lines(norm.NFC.String(text)) {
		if number++; bare {
			line = withoutLinks(withoutMarkers(line))
		}
		begun := false
		for _, r := range line {
			c := ascii[r%utf8.RuneSelf]
			if r >= utf8.RuneSelf {
				c = classOf(r)
			}
			if c >= blank {
				parted = parted || c == blank
				continue
			}
			if c == letter && afterLetter && parted {
				out = append(out, ' ')
			}
			if !begun {
				starts, begun = append(starts, start{int32(len(out)), number}), true
			}
			if r == '…' {
				out = append(out, "..."...)
			} else {
				out = utf8.AppendRune(out, r)
			}
			afterLetter, parted = c == letter, false
		}
		parted = true
	}
	return folded{string(out), starts}
}

func withoutMarkers(line string) string {
	for {
		line = strings.TrimLeft(line, " \t")
		if line == "" || line[0] >= 'A' && line[0] <= 'Z' || line[0] >= 'a' && line[0] <= 'z' {
			return line
		}
		isFence := (strings.HasPrefix(line, "```") || strings.HasPrefix(line, "~~~")) && !strings.ContainsAny(strings.TrimSpace(strings.TrimLeft(line, "`~")), " `")
		if isFence || strings.Trim(line, "-=:|+ \t\r\n") == "" {
			return ""
		}
		marker, rest, _ := strings.Cut(line, " ")
		number := strings.TrimRight(marker, ".)")
		switch {
		case line[0] == '>':
			line = line[1:]
		case marker == "-", marker == "+", marker == "*", marker == "•", strings.Trim(marker, "#") == "",
			len(number) == len(marker)-1 && len(number) <= 3 && number != "" && strings.Trim(number, "0123456789") == "":
			line = rest
		default:
			return line
		}
		// Each turn reads the whole line, so a line of nothing but markers is taken as it is.
		if len(line) > 1<<12 {
			return line
		}
	}
}

func withoutLinks(line string) string {
	if !strings.Contains(line, "](") {
		return line
	}
	pieces := strings.Split(line, "](")
	for i, piece := range pieces[1:] {
		if target, rest, closed := strings.Cut(piece, ")"); closed && !strings.Contains(target, " ") {
			pieces[i+1] = rest
		} else {
			pieces[i+1] = "(" + piece
		}
	}
	return strings.Join(pieces, "]")
}

// lineAt returns the place in starts of the line that holds offset.
func (f folded) lineAt(offset int) int {
	i, exact := slices.BinarySearchFunc(f.starts, offset, func(s start, offset int) int { return int(s.offset) - offset })
	if exact {
		return i
	}
	return i - 1
}

// isWholeLines reports whether a span starts and ends with a line.
func (f folded) isWholeLines(from, to int) bool {
	end := len(f.text)
	if next := f.lineAt(to-1) + 1; next < len(f.starts) {
		end = int(f.starts[next].offset)
	}
	return int(f.starts[f.lineAt(from)].offset) == from && strings.TrimSpace(f.text[to:end]) == ""
}

// splitsWord reports whether offset is inside a word, as after the "un" of "unsuccessful".
func (f folded) splitsWord(offset int) bool {
	before, _ := utf8.DecodeLastRuneInString(f.text[:offset])
	after, _ := utf8.DecodeRuneInString(f.text[offset:])
	return classOf(before) == letter && classOf(after) == letter
}
