package record

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"iter"
	"os"

	"llmjudge/config/text"
)

// MaxLine is the size of the longest record that is read.
const MaxLine = 256 * text.MiB

// A Line is one line of a judge.jsonl that is not blank.
type Line struct {
	Number int
	Record Record
	Err    error // from [Parse]
}

// Read streams the lines of a file of records. An error is one of the file, and ends the stream.
func Read(path string) iter.Seq2[Line, error] {
	return func(yield func(Line, error) bool) {
		file, err := os.Open(path)
		if err != nil {
			yield(Line{}, errors.Unwrap(err))
			return
		}
		defer file.Close()
		lines := text.JSONLines(text.Stream(file), MaxLine)
		number := 1
		for ; lines.Scan(); number++ {
			if len(bytes.TrimSpace(lines.Bytes())) == 0 {
				continue
			}
			record, err := Parse([]byte(text.Document(lines.Bytes())))
			if !yield(Line{number, record, err}, nil) {
				return
			}
		}
		if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
			yield(Line{}, fmt.Errorf("a line is longer than the limit of %d MiB", MaxLine/text.MiB))
		} else if err != nil {
			yield(Line{}, fmt.Errorf("line %d: %w", number, err))
		}
	}
}
