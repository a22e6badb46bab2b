package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"mvdan.cc/sh/v3/interp"
)

// supplied marks a command that this file runs in place of the interpreter. No program has such a name.
const supplied = "\x00supplied"

// redirectCall mends, before each command, what mvdan/sh would do differently from bash.
func (in *interpreter) redirectCall(ctx context.Context, args []string) ([]string, error) {
	if in.tracing.Load() {
		fmt.Fprintf(in.trace, "+ %s\n", strings.Join(args, " "))
	}
	switch args[0] {
	case "return":
		if len(args) == 1 {
			return []string{"return", strconv.Itoa(interp.HandlerCtx(ctx).LastExitStatus)}, nil
		}
	case "set":
		return in.rewriteSet(args[1:]), nil
	case "echo", "printf", "test", "[", "_e2e_truncate", "_llm_judge_counter_increment":
		return append([]string{supplied}, args...), nil
	}
	return args, nil
}

// rewriteSet keeps tracing to itself. It drops errexit, which bash ignores where the library calls a driver.
func (in *interpreter) rewriteSet(args []string) []string {
	end := slices.Index(append(slices.Clone(args), "--"), "--")
	options, _ := readSet(args[:end])
	rewritten := []string{"set"}
	for _, option := range options {
		switch sign, name := option[:1], option[1:]; name {
		case "xtrace":
			in.tracing.Store(sign == "-")
		case "nounset", "pipefail":
			rewritten = append(rewritten, sign+"o", name)
		}
	}
	if rewritten = append(rewritten, args[end:]...); len(rewritten) == 1 {
		return []string{":"}
	}
	return rewritten
}

func (in *interpreter) builtin(ctx context.Context, name string, args []string) error {
	hc := interp.HandlerCtx(ctx)
	switch name {
	case "echo":
		return write(hc, echo(args))
	case "printf":
		return in.printf(ctx, args)
	case "_e2e_truncate":
		return write(hc, in.Library.Truncate(append(args, "")[0]))
	case "_llm_judge_counter_increment":
		in.Library.Count()
		return nil
	}
	if name == "[" && len(args) > 0 {
		args = args[:len(args)-1]
	}
	if status := in.test(ctx, name, args); status != 0 {
		return interp.ExitStatus(status)
	}
	return nil
}

// test goes by the number of arguments, as POSIX says. mvdan/sh takes a value
// such as "-n" for an operator, and anything but an integer for 0.
func (in *interpreter) test(ctx context.Context, name string, args []string) (status uint8) {
	hc := interp.HandlerCtx(ctx)
	var holds bool
	switch n := len(args); {
	case n < 2:
		holds = n == 1 && args[0] != ""
	case n == 3 && words("= == !=").has(args[1]):
		holds = (args[0] == args[2]) == (args[1] != "!=")
	case n == 3 && integerTests.has(args[1]):
		for _, operand := range []string{args[0], args[2]} {
			if _, err := strconv.ParseInt(strings.TrimSpace(operand), 10, 64); err != nil {
				in.complain(hc, name+": "+operand+": integer expression expected")
				return 2
			}
		}
		holds = hc.Builtin(ctx, append([]string{"test"}, args...)) == nil
	case args[0] == "!":
		if status = in.test(ctx, name, args[1:]); status > 1 {
			return status
		}
		holds = status == 1
	case n == 2 && words("-z -n").has(args[0]):
		holds = (args[1] == "") == (args[0] == "-z")
	case n == 2 && unaryTests.has(args[0]):
		holds = hc.Builtin(ctx, append([]string{"test"}, args...)) == nil
	default:
		in.complain(hc, name+": operator expected")
		return 2
	}
	if holds {
		return 0
	}
	return 1
}

func (in *interpreter) printf(ctx context.Context, args []string) error {
	hc := interp.HandlerCtx(ctx)
	variable := ""
	if args[0] == "-v" {
		variable, args = args[1], args[2:]
	}
	if args[0] == "--" {
		args = args[1:]
	}
	directives, err := parseFormat(args[0])
	if err != nil {
		return err
	}
	text, invalid := format(directives, args[1:], in.Library.Quote)
	for _, arg := range invalid {
		in.complain(hc, "printf: "+arg+": invalid number")
	}
	if variable != "" {
		err = hc.Builtin(ctx, []string{"eval", variable + "=" + quoteBytes(text)})
	} else {
		err = write(hc, text)
	}
	if err == nil && len(invalid) > 0 {
		return interp.ExitStatus(1)
	}
	return err
}

// quoteBytes quotes in ASCII alone, since the parser refuses damaged UTF-8.
func quoteBytes(s string) string {
	var quoted strings.Builder
	for _, b := range []byte(s) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			fmt.Fprintf(&quoted, `\x%02x`, b)
		} else {
			quoted.WriteByte(b)
		}
	}
	return "$'" + quoted.String() + "'"
}

// write ends the subshell on a closed pipe, as SIGPIPE would, or `while :; do echo; done | head` would never end.
func write(hc interp.HandlerContext, text string) error {
	switch _, err := io.WriteString(hc.Stdout, text); {
	case errors.Is(err, syscall.EPIPE):
		return interp.Exit(128 + int(syscall.SIGPIPE))
	case err != nil:
		return interp.ExitStatus(1)
	}
	return nil
}

func (in *interpreter) complain(hc interp.HandlerContext, message string) {
	fmt.Fprintf(hc.Stderr, "%s: line %d: %s\n", in.Path, hc.Pos.Line(), message)
}
