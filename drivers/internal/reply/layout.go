package reply

import (
	"strings"
	"unicode/utf8"
)

// A layout follows a reply's lines and quotation marks from left to right.
type layout struct {
	text       string
	at, end    int // how far it has read, and the end of that line
	line       string
	fenced     bool
	endsFenced bool // the reply ends with a fence
	introduced bool // by a line that ends in a colon
	announced  bool // by a line that concludes
	runsOn     bool // from a line that stops in mid-sentence
	blockLines int
	quote      rune // the mark that is open, or 0
}

func (l *layout) advance(to int) {
	for l.end <= to && l.end < len(l.text) {
		l.leaveLine()
		line, _, _ := strings.Cut(l.text[l.end:], "\n")
		l.at, l.end, l.line, l.quote = l.end, l.end+len(line)+1, strings.TrimSpace(line), 0
	}
	for _, r := range l.text[l.at:max(to, l.at)] {
		if r == '“' || r == '”' {
			r = '"'
		}
		if r == l.quote {
			l.quote = 0
		} else if l.quote == 0 && (r == '"' || r == '`') {
			l.quote = r
		}
	}
	l.at = max(to, l.at)
}

func (l *layout) leaveLine() {
	if l.line != "" {
		end := undress(strings.TrimSuffix(l.line[max(len(l.line)-reach, 0):], "..."), nil)
		end = strings.TrimRight(end, " ,-…")
		l.runsOn = (danglers.closing(end) != "" || reports.closing(end) != "") && verdictLabels.closing(links.trimClosing(end, " ")) == ""
	}
	switch {
	case strings.HasPrefix(l.line, "```") && strings.Count(l.line, "```") == 1:
		l.fenced = !l.fenced
		l.introduced = l.introduced && l.fenced
	case l.fenced:
	case strings.HasSuffix(strings.TrimRight(l.line, "*"), ":"):
		plain := strings.TrimRight(undress(l.line, nil), " :")
		l.announced = !reports.near(plain, 2) && (conclusions.near(plain, 6) || finals.near(plain, 6) || verdictLabels.closing(plain) != "")
		l.introduced, l.blockLines = !l.announced, 0
	case l.line != "":
		l.blockLines++
		l.announced = false
		l.introduced = l.introduced || reports.closing(l.line) != ""
	case l.blockLines > 0:
		l.introduced = false
	}
}

// cited reports whether the line is plainly a block quotation.
func (l *layout) cited() bool {
	return !l.announced && (l.introduced || strings.HasPrefix(l.line, ">"))
}

// setOff reports whether it may be one: models also put their own answers in fences.
func (l *layout) setOff() bool { return l.cited() || l.fenced && !l.announced }

// framed reports whether the line is shown rather than said. A fence that ends the reply only dresses it.
func (l *layout) framed() bool {
	mark, _ := utf8.DecodeRuneInString(strings.TrimLeft(l.line[:min(len(l.line), reach)], "*_- "))
	return l.runsOn || !l.announced && (strings.ContainsRune(">\"'`“‘„«「", mark) || l.fenced && !l.endsFenced)
}

// isData reports whether the line is JSON, XML or a table row, where a field needs no sentence.
func (l *layout) isData() bool {
	return l.line != "" && strings.IndexByte(`{["<|`, l.line[0]) >= 0
}
