package subject

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	// The package above this one would add a tenth of a second to every start.
	"github.com/charmbracelet/x/ansi/parser"
)

// A screen is a terminal of any width that keeps all that scrolls away.
type screen struct {
	rows           []row
	top            int // the first row that the cursor can reach
	y, x           int
	savedY, savedX int
	source         int // the line of the log that is being read
	padding        int // the blanks that cursor moves may still add, so that a small log cannot become a huge one
	overwritten    bool
}

type row struct {
	text   string // of a row that the cursor has left, which takes a quarter of the room
	cells  []rune
	source int
}

// Render returns a log as the screen showed it, and for each line of that the line of the log that wrote
// it last. Where the screen was cleared, what it held stays above. overwritten reports that some text did not stay.
func Render(log string) (shown string, lines []int, overwritten bool) {
	if log = strings.ReplaceAll(log, "\r\n", "\n"); !strings.ContainsAny(log, "\x1b\r\b") {
		return log, nil, false
	}
	s := &screen{rows: []row{{source: 1}}, source: 1, padding: len(log) + 1<<16}
	state := parser.GroundState
	var sequence []byte
	for _, r := range log {
		var action parser.Action
		switch {
		case r == '\n': // it also ends a sequence that was cut short, which would swallow the rest of the log
			state, action = parser.GroundState, parser.ExecuteAction
		case r < utf8.RuneSelf:
			state, action = parser.Table.Transition(state, byte(r))
		case state == parser.GroundState:
			action = parser.PrintAction
		}
		switch action {
		case parser.PrintAction:
			s.print(r)
		case parser.ExecuteAction:
			s.execute(r)
		case parser.DispatchAction:
			s.dispatch(string(sequence), r)
		}
		if r == '\x1b' {
			sequence = sequence[:0]
		} else if state != parser.GroundState && len(sequence) < 32 {
			sequence = append(sequence, byte(r))
		}
	}

	var out strings.Builder
	for i, row := range s.rows {
		if i > 0 {
			out.WriteByte('\n')
		}
		out.WriteString(strings.TrimRight(row.text+string(row.cells), " "))
		lines = append(lines, row.source)
	}
	return out.String(), lines, s.overwritten
}

// line returns the cursor's row, ready for a change.
func (s *screen) line() *row {
	r := &s.rows[s.y]
	if r.text != "" {
		r.cells, r.text = []rune(r.text), ""
	}
	return r
}

func (s *screen) print(r rune) {
	line := s.line()
	if gap := s.x - len(line.cells); gap > 0 {
		gap = max(min(gap, s.padding), 1)
		s.padding -= gap
		line.cells = append(line.cells, slices.Repeat([]rune{' '}, gap)...)
		s.x = len(line.cells)
	}
	if s.x == len(line.cells) {
		line.cells = append(line.cells, r)
	} else {
		s.overwritten = s.overwritten || line.cells[s.x] != r && line.cells[s.x] != ' '
		line.cells[s.x] = r
	}
	line.source = s.source
	s.x++
}

func (s *screen) execute(control rune) {
	switch control {
	case '\n':
		s.source++
		fallthrough
	case '\v', '\f':
		// A row that is come back to stays as cells, or each return would convert it again.
		if r := &s.rows[s.y]; s.y == len(s.rows)-1 {
			r.text, r.cells = r.text+string(r.cells), nil
			s.rows = append(s.rows, row{source: s.source})
		}
		s.y, s.x = s.y+1, 0
	case '\r':
		s.x = 0
	case '\b':
		s.x = max(s.x-1, 0)
	case '\t':
		s.print('\t')
	}
}

func (s *screen) moveTo(y, x int) {
	const rowCost = 64 // in blanks, by the memory that it takes
	for ; y >= len(s.rows) && s.padding > 0; s.padding -= rowCost {
		s.rows = append(s.rows, row{source: s.source})
	}
	s.y, s.x = min(max(y, s.top), len(s.rows)-1), max(x, 0)
}

// newPage stands for clearing the screen. A test that failed before a `clear` must not vanish.
func (s *screen) newPage() {
	if last := s.rows[len(s.rows)-1]; last.text != "" || len(last.cells) > 0 {
		s.rows = append(s.rows, row{source: s.source})
	}
	s.top = len(s.rows) - 1
	s.y, s.x = s.top, 0
}

// erase blanks the columns from one up to another in the cursor's row.
func (s *screen) erase(from, to int) {
	line := s.line()
	from, to = min(from, len(line.cells)), min(to, len(line.cells))
	if to < len(line.cells) {
		if s.padding -= to - from; s.padding < 0 {
			return
		}
	}
	for i := from; i < to; i++ {
		s.overwritten = s.overwritten || line.cells[i] != ' '
		line.cells[i] = ' '
	}
	if to == len(line.cells) {
		line.cells = line.cells[:from]
	}
}

// dispatch carries out the sequences that move the cursor or erase. Colours, titles and links only vanish.
func (s *screen) dispatch(sequence string, final rune) {
	const farthest = 1 << 30
	parameters, isCSI := strings.CutPrefix(sequence, "[")
	first, second, _ := strings.Cut(parameters, ";")
	number := func(digits string) int {
		n, _ := strconv.ParseUint(digits, 10, 16)
		return int(n)
	}
	mode := number(first)
	n := max(mode, 1)
	switch {
	case !isCSI && sequence != "":
	case !isCSI && final == 'c', parameters == "?1049", isCSI && final == 'J' && mode >= 2:
		s.newPage()
	case !isCSI && final == '7', isCSI && final == 's':
		s.savedY, s.savedX = s.y, s.x
	case !isCSI && final == '8', isCSI && parameters == "" && final == 'u':
		s.moveTo(s.savedY, s.savedX)
	case !isCSI && final == 'M':
		s.moveTo(s.y-1, s.x)
	case !isCSI || strings.HasPrefix(parameters, "?"):
	case final == 'A':
		s.moveTo(s.y-n, s.x)
	case final == 'B':
		s.moveTo(s.y+n, s.x)
	case final == 'C':
		s.x += n
	case final == 'D':
		s.x = max(s.x-n, 0)
	case final == 'E':
		s.moveTo(s.y+n, 0)
	case final == 'F':
		s.moveTo(s.y-n, 0)
	case final == 'G':
		s.x = n - 1
	case final == 'H', final == 'f':
		// The log does not say how tall the screen was, so rows can be counted only from a new page.
		if n == 1 && number(second) <= 1 || s.top == 0 && len(s.rows) > 24 {
			s.newPage()
		}
		s.moveTo(s.top+n-1, number(second)-1)
	case final == 'X':
		s.erase(s.x, s.x+n)
	case final == 'K' && mode == 1:
		s.erase(0, s.x+1)
	case final == 'K' && mode == 2:
		s.erase(0, farthest)
	case final == 'K':
		s.erase(s.x, farthest)
	case final == 'J' && mode == 0:
		s.erase(s.x, farthest)
		s.overwritten = s.overwritten || s.y+1 < len(s.rows)
		s.rows = s.rows[:s.y+1]
	}
}
