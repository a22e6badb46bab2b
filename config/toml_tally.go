package config

import (
	"fmt"

	"llmjudge/config/text"
)

// No suite has fewer bytes than this for each value, so any number of real cases passes.
const leastBytesPerValue = 8

// No list of a real case is longer than this.
const longestList = 1000

// A TOMLTally counts the values of TOML as it is written to it, and refuses too many before a parser meets them.
type TOMLTally struct {
	File string

	lines, bytes, values int
	listed               int    // items of the arrays of one key, but for tables
	surplus              int    // items past longestList, of all keys
	open                 []byte // brackets
	last                 byte   // that was no space

	quote, runOf     byte // the string's mark, and that of the run of marks being read
	run              int
	multiline        bool
	escaped, comment bool
}

func (t *TOMLTally) Write(p []byte) (int, error) {
	for i, c := range p {
		if t.bytes++; t.isSyntax(c) {
			t.count(c)
		}
		if t.surplus > text.MaxValues-longestList || t.values > max(text.MaxValues, t.bytes/leastBytesPerValue) {
			return i, fmt.Errorf("%s:%d: %w", t.File, t.lines+1, text.ErrManyValues)
		}
		if c == '\n' {
			t.lines++
		}
	}
	return len(p), nil
}

// isSyntax reports whether c is outside strings and comments.
func (t *TOMLTally) isSyntax(c byte) bool {
	if t.run > 0 && c != t.runOf {
		t.endRun()
	}
	switch {
	case t.escaped:
		t.escaped = false
	case t.comment:
		t.comment = c != '\n'
		return c == '\n'
	case (c == '"' || c == '\'') && (t.quote == 0 || t.quote == c):
		t.runOf, t.run, t.last = c, t.run+1, c
	case t.quote != 0:
		t.escaped = t.quote == '"' && c == '\\'
	case c == '#':
		t.comment = true
	default:
		return true
	}
	return false
}

func (t *TOMLTally) endRun() {
	switch {
	case t.quote == 0 && t.run != 2 && t.run < 6:
		t.quote, t.multiline = t.runOf, t.run > 2
	case !t.multiline || t.run > 2:
		t.quote = 0
	}
	t.run = 0
}

func (t *TOMLTally) count(c byte) {
	depth := len(t.open)
	switch c {
	case ' ', '\t', '\r':
		return
	case '\n':
		if depth == 0 {
			t.listed = 0
		}
		return
	case '[', '{':
		t.values, t.open = t.values+1, append(t.open, c)
	case ']', '}':
		t.open = t.open[:max(depth-1, 0)]
	case '=', '.':
		t.values++
	case ',':
		if depth > 0 && t.open[depth-1] == '[' && t.last != '}' {
			if t.values, t.listed = t.values+1, t.listed+1; t.listed > longestList {
				t.surplus++
			}
		}
	}
	t.last = c
}
