package shell

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"mvdan.cc/sh/v3/expand"
)

var (
	knownFormat = onDemand(`^([^\\%]|\\[abeEfnrtv\\'"]|%[%q]|%[-0]?\d{0,4}(d|(\.\d{0,4})?[fs]))*$`)
	conversion  = onDemand(`%[-.\d]*.`)
	decimal     = onDemand(`^[-+]?[\d.]+([eE][-+]?\d{1,3})?`)
)

func printfArguments(args []string) (variable, format string, values []string) {
	if len(args) > 1 && args[0] == "-v" {
		variable, args = args[1], args[2:]
	}
	if len(args) > 0 && args[0] == "--" {
		args = args[1:]
	}
	return variable, append(args, computed)[0], args[min(1, len(args)):]
}

// printf is bash's, for a knownFormat, except that it takes what is no number for 0.
func printf(format string, values []string, quote func(string) string) string {
	convert := func(directive string) string {
		verb, value := directive[len(directive)-1:], ""
		if verb != "%" && len(values) > 0 {
			value, values = values[0], values[1:]
		}
		switch verb {
		case "%":
			return "%"
		case "q":
			return quote(value)
		case "d":
			n, _ := strconv.ParseInt(strings.TrimSpace(value), 0, 64)
			return fmt.Sprintf(directive, n)
		case "f":
			// bash rounds from a long double, which decides whether 0.855 prints as 0.85 or 0.86.
			f, _, _ := big.ParseFloat(decimal().FindString(strings.TrimSpace(value)), 10, 64, big.ToNearestEven)
			return fmt.Sprintf(directive, cmp.Or(f, new(big.Float)))
		}
		return fmt.Sprintf(directive, value)
	}
	var out strings.Builder
	format, _, _ = expand.Format(nil, format, nil) // with no values, it reads only the escapes
	for before := -1; before < 0 || len(values) > 0 && len(values) < before; {
		before = len(values)
		out.WriteString(conversion().ReplaceAllStringFunc(format, convert))
	}
	return out.String()
}

// echo is bash's. It also reports whether it read escapes.
func echo(args []string) (text string, escapes bool) {
	end := "\n"
	for ; len(args) > 0 && len(args[0]) > 1 && args[0][0] == '-' && strings.Trim(args[0][1:], "neE") == ""; args = args[1:] {
		if strings.Contains(args[0], "n") {
			end = ""
		}
		if i := strings.LastIndexAny(args[0], "eE"); i >= 0 {
			escapes = args[0][i] == 'e'
		}
	}
	if text = strings.Join(args, " ") + end; escapes {
		text, _, _ = expand.Format(nil, "%b", []string{echoToFormat.Replace(text)})
	}
	return text, escapes
}

// echoToFormat respells what bash's echo reads another way than %b here: the \" of JSON, and \0 before three digits.
var echoToFormat = strings.NewReplacer(`\\`, `\\`, `\"`, `\\"`, `\'`, `\\'`, `\01`, `\1`, `\02`, `\2`, `\03`, `\3`)
