package trial

import (
	"bytes"
	"unicode/utf8"

	"llmjudge/config/text"
)

// A textFile is a file's text as UTF-8, and how the file had stored it.
type textFile struct {
	text     []byte
	encoding string
	lineEnds string // empty if it has none
}

const byteOrderMark = "\uFEFF"

func decodeText(data []byte) textFile {
	file := textFile{text: data, encoding: encodingOf(data)}
	if text.IsWide(data) || !utf8.Valid(data) {
		file.text = []byte(text.Document(data))
	}
	file.lineEnds = lineEndsOf(file.text)
	return file
}

func encodingOf(data []byte) string {
	// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
	for _, known := range []struct{ mark, name string }{
		{"\xff\xfe\x00\x00", "UTF-32LE"}, {"\x00\x00\xfe\xff", "UTF-32BE"},
		{"\xff\xfe", "UTF-16LE"}, {"\xfe\xff", "UTF-16BE"}, {byteOrderMark, "UTF-8 with a byte-order mark"},
	} {
		if bytes.HasPrefix(data, []byte(known.mark)) {
			return known.name
		}
	}
	if utf8.Valid(data) {
		return "UTF-8"
	}
	return "not UTF-8, read as Windows-1252 or as damaged UTF-8"
}

func lineEndsOf(text []byte) string {
	all, crlf := bytes.Count(text, []byte("\n")), bytes.Count(text, []byte("\r\n"))
	switch {
	case all == 0 && bytes.Contains(text, []byte("\r")):
		return "CR"
	case all == 0:
		return ""
	case crlf == 0:
		return "LF"
	case crlf == all:
		return "CRLF"
	}
	return "both LF and CRLF"
}

// alignForms takes a change of encoding or of line ends out of two texts, where it would hide the other changes
// or be invisible. It returns the lines that say it instead.
func alignForms(before, after *textFile) (header string) {
	if before.encoding != after.encoding {
		header += "old encoding " + before.encoding + "\nnew encoding " + after.encoding + "\n"
		for _, file := range []*textFile{before, after} {
			file.text = bytes.TrimPrefix(file.text, []byte(byteOrderMark))
		}
	}
	if before.lineEnds != after.lineEnds && before.lineEnds != "" && after.lineEnds != "" {
		header += "old line ends " + before.lineEnds + "\nnew line ends " + after.lineEnds + "\n"
		for _, file := range []*textFile{before, after} {
			if file.lineEnds == "CR" {
				file.text = bytes.ReplaceAll(file.text, []byte("\r"), []byte("\n"))
			} else if file.lineEnds != "LF" {
				file.text = bytes.ReplaceAll(file.text, []byte("\r\n"), []byte("\n"))
			}
		}
	}
	return header
}
