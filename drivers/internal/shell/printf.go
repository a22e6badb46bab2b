package shell

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"runtime"
	"strconv"
	"strings"
)

// A directive is one piece of a printf format: text, or a conversion.
type directive struct {
	text      string
	verb      byte
	flag      byte // '-', '0' or none
	width     int
	precision int // -1 for none
}

// parseFormat accepts the formats that [format] prints as bash does.
func parseFormat(src string) ([]directive, error) {
	var directives []directive
	for src != "" {
		text, rest, found := strings.Cut(src, "%")
		if !hasSimpleEscapes(text) || strings.HasSuffix(strings.ReplaceAll(text, `\\`, ""), `\`) {
			return nil, errors.New("printf with an unusual escape")
		}
		text, _ = unescape(text, true)
		directives = append(directives, directive{text: text})
		if !found {
			break
		}
		end := strings.IndexFunc(rest, func(r rune) bool { return !strings.ContainsRune("-.0123456789", r) })
		if end < 0 {
			return nil, errors.New("printf with an unfinished conversion")
		}
		d, ok := parseConversion(rest[:end], rest[end])
		if !ok {
			return nil, fmt.Errorf("printf %%%s", strings.ToValidUTF8(rest[:end+1], ""))
		}
		directives, src = append(directives, d), rest[end+1:]
	}
	return directives, nil
}

func parseConversion(spec string, verb byte) (directive, bool) {
	if verb == '%' {
		return directive{text: "%"}, spec == ""
	}
	d := directive{verb: verb, precision: -1}
	if spec != "" && (spec[0] == '-' || spec[0] == '0') {
		d.flag, spec = spec[0], spec[1:]
	}
	width, precision, hasPrecision := strings.Cut(spec, ".")
	w, widthErr := strconv.ParseUint(cmp.Or(width, "0"), 10, 16)
	p, precisionErr := strconv.ParseUint(cmp.Or(precision, "0"), 10, 16)
	if d.width = int(w); hasPrecision {
		d.precision = int(p)
	}
	known := verb == 'f' || verb == 's' && d.flag != '0' || verb == 'd' && !hasPrecision || verb == 'q' && d.flag == 0 && spec == ""
	return d, known && widthErr == nil && precisionErr == nil
}

// format is bash's printf. It also returns the arguments that were not the numbers they had to be.
func format(directives []directive, args []string, quote func(string) string) (printed string, invalid []string) {
	var out strings.Builder
	for {
		before := len(args)
		for _, d := range directives {
			if d.verb == 0 {
				out.WriteString(d.text)
				continue
			}
			arg := ""
			if len(args) > 0 {
				arg, args = args[0], args[1:]
			}
			text, ok := d.convert(arg, quote)
			if !ok {
				invalid = append(invalid, arg)
			}
			out.WriteString(d.pad(text))
		}
		if len(args) == 0 || len(args) == before {
			return out.String(), invalid
		}
	}
}

// convert reads as much of a number as it can, as strtol and strtold do.
func (d directive) convert(arg string, quote func(string) string) (text string, ok bool) {
	switch {
	case d.verb == 'q':
		return quote(arg), true
	case d.verb == 's' && d.precision >= 0:
		return arg[:min(d.precision, len(arg))], true
	case d.verb == 's':
		return arg, true
	}
	number := strings.TrimLeft(arg, " \t\n")
	if len(number) > 1 && (number[0] == '\'' || number[0] == '"') {
		number = strconv.Itoa(int([]rune(number)[1]))
	}
	const longestNumber = 64
	for end := min(len(number), longestNumber); end > 0; end-- {
		if text, ok := d.number(number[:end]); ok {
			return text, end == len(number)
		}
	}
	text, _ = d.number("0")
	return text, arg == ""
}

func (d directive) number(digits string) (string, bool) {
	if strings.ContainsAny(digits, "_oOpP") {
		return "", false
	}
	if d.verb == 'd' {
		n, err := strconv.ParseInt(digits, 0, 64)
		return strconv.FormatInt(n, 10), err == nil || errors.Is(err, strconv.ErrRange)
	}
	if _, err := strconv.ParseFloat(digits, 64); err != nil {
		return "", false
	}
	f, _, err := big.ParseFloat(digits, 10, longDoubleBits(), big.ToNearestEven)
	if err != nil {
		return "", false
	}
	if d.precision < 0 {
		return f.Text('f', 6), true
	}
	return f.Text('f', d.precision), true
}

// longDoubleBits is the precision that bash rounds from, which decides whether 0.855 prints as 0.85 or 0.86.
func longDoubleBits() uint {
	switch {
	case runtime.GOARCH == "amd64":
		return 64
	case runtime.GOOS == "linux":
		return 113
	}
	return 53
}

func (d directive) pad(text string) string {
	missing := max(d.width-len(text), 0)
	switch d.flag {
	case '-':
		return text + strings.Repeat(" ", missing)
	case '0':
		digits := strings.TrimPrefix(text, "-")
		return text[:len(text)-len(digits)] + strings.Repeat("0", missing) + digits
	}
	return strings.Repeat(" ", missing) + text
}

// echo is bash's echo.
func echo(args []string) string {
	end, escapes := "\n", false
	for ; len(args) > 0 && len(args[0]) > 1 && args[0][0] == '-' && strings.Trim(args[0][1:], "neE") == ""; args = args[1:] {
		for _, flag := range args[0][1:] {
			if flag == 'n' {
				end = ""
			} else {
				escapes = flag == 'e'
			}
		}
	}
	text := strings.Join(args, " ")
	if escapes {
		var stop bool
		if text, stop = unescape(text, false); stop {
			return text
		}
	}
	return text + end
}

// unescape reads the escapes of `echo -e`, or with quotes those of a format. stop reports a \c.
func unescape(s string, quotes bool) (text string, stop bool) {
	var out strings.Builder
	for {
		before, rest, found := strings.Cut(s, `\`)
		if !found || rest == "" {
			return out.String() + s, false
		}
		out.WriteString(before)
		letter := rest[0]
		s = rest[1:]
		if i := strings.IndexByte(`abeEfnrtv\`, letter); i >= 0 {
			out.WriteByte("\a\b\x1b\x1b\f\n\r\t\v\\"[i])
			continue
		}
		numeric := map[byte]struct{ base, digits int }{'0': {8, 3}, 'x': {16, 2}, 'u': {16, 4}, 'U': {16, 8}}[letter]
		var value uint64
		taken := 0
		for ; taken < min(numeric.digits, len(s)); taken++ {
			next, err := strconv.ParseUint(s[:taken+1], numeric.base, 32)
			if err != nil {
				break
			}
			value = next
		}
		s = s[taken:]
		switch {
		case letter == 'c':
			return out.String(), true
		case letter == '0', letter == 'x' && taken > 0:
			out.WriteByte(byte(value))
		case taken > 0:
			out.WriteRune(rune(value))
		case quotes && (letter == '"' || letter == '\''):
			out.WriteByte(letter)
		default:
			out.WriteString(`\` + rest[:1])
		}
	}
}
