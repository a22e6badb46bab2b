package text

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
)

// MaxValues bounds a JSON document, a row and a TOML array. A value of two bytes takes hundreds once it is parsed.
const MaxValues = 200_000

// ErrManyValues is for what passes [MaxValues].
var ErrManyValues = fmt.Errorf("there are more values here than the limit of %d; shorten the list or the row that holds them", MaxValues)

// A Tally counts the values of JSON, or of a table's row, before a parser meets them. The zero value is for JSON.
type Tally struct {
	Separator byte // of a table's cells

	seen, values    int
	quoted, escaped bool
}

// Check takes the text so far, and looks at what it has gained since the last call.
func (t *Tally) Check(data []byte) error {
	if len(data) <= MaxValues {
		return nil
	}
	for _, c := range data[t.seen:] {
		switch isJSON := t.Separator == 0; {
		case t.escaped:
			t.escaped = false
		case c == '"':
			t.quoted = !t.quoted
		case t.quoted:
			t.escaped = isJSON && c == '\\'
		case isJSON && (c == ',' || c == '[' || c == '{'), !isJSON && c == t.Separator:
			t.values++
		}
	}
	if t.seen = len(data); t.values > MaxValues {
		return ErrManyValues
	}
	return nil
}

// CheckJSON refuses a document with too many values.
func CheckJSON(data []byte) error { return new(Tally).Check(data) }

// JSONLines scans lines of at most limit bytes. It stops with [ErrManyValues] before it has read all of such a line.
func JSONLines(r io.Reader, limit int) *bufio.Scanner {
	var tally Tally
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, limit)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		line, _, ended := bytes.Cut(data, []byte("\n"))
		if err := tally.Check(line); err != nil {
			return 0, nil, err
		}
		if ended {
			tally = Tally{}
		}
		return bufio.ScanLines(data, atEOF)
	})
	return lines
}
