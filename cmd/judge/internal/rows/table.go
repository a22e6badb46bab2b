package rows

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"llmjudge/config"
	"llmjudge/config/text"
)

const (
	headerWithin = 30 // lines
	maxColumns   = 20_000
)

// A layout is how a table is written.
type layout struct {
	separator    rune
	line         int // of the header, from 1
	found, width int // wanted columns in the header, and all its columns
	rival        int // another line that could as well be the header
}

func newReader(r io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(r)
	reader.Comma, reader.FieldsPerRecord = separator, -1
	return reader
}

func isEmpty(cell string) bool { return strings.TrimSpace(cell) == "" }

// findLayout takes the separator and the line that give the most wanted columns, and then the most columns.
func (f *File) findLayout(wanted []string) layout {
	best := layout{separator: ',', line: 1}
	var earlier []layout
	lines := strings.SplitN(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(f.Head), "\n", headerWithin+1)
	for i := range min(len(lines), headerWithin) {
		if strings.HasPrefix(lines[i], "sep=") { // Excel's note to itself
			continue
		}
		for _, separator := range ",\t;|" {
			reader := newReader(strings.NewReader(strings.Join(lines[i:min(i+3, len(lines))], "\n")), separator)
			reader.LazyQuotes, reader.TrimLeadingSpace = true, separator != '\t'
			cells, _ := reader.Read() // a line that cannot be read has no columns
			if isEmpty(lines[i]) {
				break
			}
			cells = slices.DeleteFunc(cells, isEmpty)
			l := layout{separator: separator, line: i + 1, width: len(cells)}
			for _, name := range wanted {
				if slices.ContainsFunc(cells, func(cell string) bool { return Fold(cell) == Fold(name) }) {
					l.found++
				}
			}
			// A title is prose, with a space after its commas.
			isTitle := func(line int) bool { return strings.Contains(lines[line-1], string(separator)+" ") }
			for _, above := range earlier {
				if l.found == 1 && l.width > 1 && above.separator == separator && above.width >= l.width && (!isTitle(above.line) || isTitle(l.line)) {
					l.rival = cmp.Or(l.rival, above.line)
				}
			}
			earlier = append(earlier, l)
			if l.found > 0 && l.found == best.found && l.separator == best.separator && l.line == best.line+1 && l.width > best.width {
				best.rival = l.line // a title may be a column's name
			}
			// A later line must be more than a little wider to unseat one that could be a header.
			if l.found > best.found || l.found == best.found && l.width > best.width && (best.width < 2 && (l.found == 0 || best.line == l.line) || best.line == l.line) {
				best = l
			}
		}
	}
	return best
}

// HasColumns reports whether the file is a table with any of these in its header, beside others.
func (f *File) HasColumns(wanted ...string) bool {
	l := f.findLayout(wanted)
	return l.found > 0 && l.width > 1
}

// returnsAsNewlines is for the line ends of an old Mac, which Excel there still writes.
type returnsAsNewlines struct{ io.Reader }

func (r returnsAsNewlines) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	copy(p, bytes.ReplaceAll(p[:n], []byte("\r"), []byte("\n")))
	return n, err
}

func (f *File) eachOfTable(wanted []string, visit func(*config.Node) error) error {
	l := f.findLayout(wanted)
	if l.rival > 0 {
		return fmt.Errorf("%s:%d: this line or line %d could be the header; check the names of the columns in the case, and remove any lines above the header",
			f.Name, min(l.rival, l.line), max(l.rival, l.line))
	}
	in := &tape{from: f.in, line: 1, tally: text.Tally{Separator: byte(l.separator)}}
	if first := strings.IndexAny(f.Head, "\r\n"); first >= 0 && f.Head[first] == '\r' && !strings.HasPrefix(f.Head[first:], "\r\n") {
		in.from = returnsAsNewlines{f.in}
	}
	reader := newReader(in, l.separator)
	var header []string
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if errors.Is(err, errLongRow) || errors.Is(err, text.ErrManyValues) {
			return fmt.Errorf("%s:%d: %w", f.Name, in.line, err)
		}
		line := in.line
		written := in.cut(reader.InputOffset())
		trimmed := bytes.TrimLeft(written, "\r\n")
		if line += bytes.Count(written[:len(written)-len(trimmed)], []byte("\n")); line < l.line {
			continue
		}
		if header == nil && l.separator != '\t' && bytes.Contains(trimmed, []byte(string(l.separator)+" ")) {
			reader.TrimLeadingSpace = true // the file is written as "a, b"
		}
		if err != nil {
			if cells, err = reread(trimmed, reader, err); err != nil {
				return fmt.Errorf("%s:%d: %w", f.Name, line, err)
			}
		}
		for i := range cells {
			if cells[i], err = f.decode([]byte(cells[i]), line); err != nil {
				return err
			}
		}
		switch {
		case len(cells) > maxColumns:
			return fmt.Errorf("%s:%d: the row has more than the limit of %d columns", f.Name, line, maxColumns)
		case l.separator == '\t' && swallowsRows(trimmed, len(header)):
			return fmt.Errorf("%s:%d: a quotation mark joins this line to the next ones, which look like rows of their own; put the cell in quotes and double those inside it, or use CSV", f.Name, line)
		// A Markdown table has a rule under its header.
		case l.separator == '|' && len(bytes.Trim(trimmed, "|-: \r\n")) == 0:
		// In a table of one column, "" is an empty cell that someone meant.
		case !slices.ContainsFunc(cells, func(cell string) bool { return !isEmpty(cell) }) && (len(header) != 1 || !bytes.HasPrefix(trimmed, []byte(`""`))), slices.Equal(cells, header):
		case header == nil:
			header = cells
		default:
			row, err := f.row(header, cells, line, l.separator)
			if err == nil {
				err = visit(row)
			}
			if err != nil {
				return err
			}
		}
	}
}

// swallowsRows reports whether each line of a row is as wide as the header, as in a TSV that quotes nothing.
func swallowsRows(written []byte, columns int) bool {
	lines := bytes.Split(bytes.TrimRight(written, "\r\n"), []byte("\n"))
	return columns > 1 && len(lines) > 1 && !slices.ContainsFunc(lines, func(line []byte) bool { return bytes.Count(line, []byte("\t")) != columns-1 })
}

// reread takes quotation marks as text, where they cannot be meant to hold a cell together.
func reread(written []byte, strict *csv.Reader, err error) ([]string, error) {
	line := strings.TrimRight(string(written), "\r\n")
	switch {
	case errors.Is(err, csv.ErrBareQuote):
		reader := newReader(bytes.NewReader(written), strict.Comma)
		reader.LazyQuotes, reader.TrimLeadingSpace = true, strict.TrimLeadingSpace
		return reader.Read()
	case errors.Is(err, csv.ErrQuote) && strict.Comma == '\t' && !strings.Contains(line, "\n"):
		return strings.Split(line, "\t"), nil
	}
	if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
		return nil, fmt.Errorf(`a cell of this row starts with a quotation mark and does not end with one, by line %d, column %d; put the cell in quotes, and double those inside it`,
			parseErr.Line, parseErr.Column)
	}
	return nil, err
}

// row gives a column that the row is too short for the kind [config.Null].
func (f *File) row(header, cells []string, line int, separator rune) (*config.Node, error) {
	row := &config.Node{Kind: config.Table, File: f.Name, Line: line}
	if extra := cells[min(len(header), len(cells)):]; slices.ContainsFunc(extra, func(cell string) bool { return !isEmpty(cell) }) {
		return nil, fmt.Errorf("%s: the row has %d cells and the header %d, so it is unclear what belongs in column %q; put a cell that holds %q in quotes",
			row.Position(), len(cells), len(header), strings.TrimSpace(header[len(header)-1]), separator)
	}
	for i, name := range header {
		cell := &config.Node{Key: strings.TrimSpace(name), File: f.Name, Line: line}
		if i < len(cells) {
			cell.Kind, cell.Text = config.String, cells[i]
		}
		if cell.Key != "" {
			row.Children = append(row.Children, cell)
		}
	}
	return row, nil
}
