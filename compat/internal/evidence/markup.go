package evidence

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// withoutEscapes reads the \n and \u003c of a JSON log as a model does.
func withoutEscapes(line string) string {
	if !strings.Contains(line, `\`) {
		return line
	}
	pieces := strings.Split(line, `\`)
	for i, piece := range pieces[1:] {
		if code, err := strconv.ParseUint(piece[min(1, len(piece)):min(5, len(piece))], 16, 16); len(piece) >= 5 && piece[0] == 'u' && err == nil {
			pieces[i+1] = string(rune(code)) + piece[5:]
		} else if piece != "" && strings.IndexByte("nrt", piece[0]) >= 0 {
			pieces[i+1] = " " + piece[1:]
		}
	}
	return strings.Join(pieces, "")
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
		case marker == "-", marker == "+" && !strings.HasPrefix(rest, " "), marker == "//", marker == "///", marker == "--", marker == "*", marker == "•", strings.Trim(marker, "#") == "",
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

// isOperator tells the * of "2*3" and "a * b", the ~ of "~flags" and the || of code from Markdown.
func isOperator(line string, at int) bool {
	c := line[at]
	if c != '*' && c != '~' && c != '|' {
		return false
	}
	const longest = 3
	from, to := at, at+1
	for from > 0 && at-from < longest && line[from-1] == c {
		from--
	}
	for to < len(line) && to-at < longest && line[to] == c {
		to++
	}
	before, after := ' ', ' '
	if from > 0 {
		before = rune(line[from-1])
	}
	if to < len(line) {
		after = rune(line[to])
	}
	switch alone := to-from == 1; c {
	case '~':
		return alone
	case '|':
		return !alone
	default:
		return before <= ' ' && after <= ' ' || alone && max(before, after) < utf8.RuneSelf && classOf(before) == letter && classOf(after) == letter
	}
}
