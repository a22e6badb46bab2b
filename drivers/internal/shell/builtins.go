package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"syscall"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"
)

// supplied marks a command that this file runs in place of the interpreter. No program has such a name.
const supplied = "\x00supplied"

// redirectCall mends, before each command, what mvdan/sh would do differently from bash.
func redirectCall(ctx context.Context, args []string) ([]string, error) {
	j := jobOf(ctx)
	if j.tracing.Load() && args[0] != supplied && !strings.HasPrefix(args[0], partPrefix) {
		fmt.Fprintf(&j.trace, "+ %s\n", strings.Join(args, " "))
	}
	switch args[0] {
	case "return":
		if len(args) == 1 {
			return []string{"return", strconv.Itoa(interp.HandlerCtx(ctx).LastExitStatus)}, nil
		}
	case "set":
		return j.rewriteSet(args[1:]), nil
	case "echo", "printf", "test", "[", "_e2e_truncate", "_llm_judge_counter_increment":
		return append([]string{supplied}, args...), nil
	}
	return args, nil
}

// rewriteSet keeps tracing to itself. It drops errexit, which bash ignores where the library calls a driver.
func (j *job) rewriteSet(args []string) []string {
	rewritten := []string{"set", "+e"}
	for ; len(args) > 0 && args[0] != "--"; args = args[1:] {
		sign, letters := args[0][:1], args[0][1:]
		if strings.HasSuffix(letters, "o") {
			args = args[1:]
			letters += map[string]string{"nounset": "u", "xtrace": "x", "pipefail": "p"}[args[0]]
		}
		for _, letter := range letters {
			if letter == 'x' {
				j.tracing.Store(sign == "-")
			}
			rewritten = append(rewritten, map[rune][]string{'u': {sign + "u"}, 'p': {sign + "o", "pipefail"}}[letter]...)
		}
	}
	return append(rewritten, args...)
}

func (j *job) builtin(ctx context.Context, name string, args []string) error {
	hc := interp.HandlerCtx(ctx)
	switch name {
	case "echo":
		text, escapes := echo(args)
		if escapes && j.doubt == nil && !echoEscapes().MatchString(strings.Join(args, " ")) {
			return j.fault(errors.New("a value made echo read escapes"))
		}
		return write(hc, text)
	case "printf":
		variable, format, values := printfArguments(args)
		text := printf(format, values, j.Library.Quote)
		if variable != "" {
			quoted, _ := syntax.Quote(strings.ReplaceAll(text, "\x00", ""), syntax.LangBash) // it refuses only a NUL
			return hc.Builtin(ctx, []string{"eval", variable + "=" + quoted})
		}
		return write(hc, text)
	case "_e2e_truncate":
		return write(hc, j.Library.Truncate(append(args, "")[0]))
	case "_llm_judge_counter_increment":
		j.calls.Add(1)
		j.Library.Count()
		return nil
	case "part":
		defer j.recoverPanic()
		return hc.Builtin(ctx, []string{"eval", args[0] + ` "$@"`})
	case "status":
		status, _ := strconv.Atoi(args[0])
		return exitStatus(status)
	case "term":
		// mvdan/sh would make a number of what bash refuses.
		if !digits().MatchString(hc.Env.Get(args[0]).Str) {
			return j.fault(fmt.Errorf("$%s is used in a sum, and holds no number", args[0]))
		}
		return nil
	}
	if name == "[" && len(args) > 0 {
		args = args[:len(args)-1]
	}
	return exitStatus(j.test(ctx, name, args))
}

func exitStatus(status int) error {
	if status == 0 {
		return nil
	}
	return interp.ExitStatus(status)
}

var digits = onDemand(`^-?\d*$`)

// test goes by the number of arguments, as POSIX says. mvdan/sh takes a value
// such as "-n" for an operator, and anything but an integer for 0.
func (j *job) test(ctx context.Context, name string, args []string) (status int) {
	hc := interp.HandlerCtx(ctx)
	var holds bool
	switch n := len(args); {
	case n < 2:
		holds = n == 1 && args[0] != ""
	case n == 3 && words("= == !=").has(args[1]):
		holds = (args[0] == args[2]) == (args[1] != "!=")
	case n == 3 && integerTests.has(args[1]):
		for i := 0; i < n; i += 2 {
			number := strings.TrimRight(strings.TrimLeft(args[i], " \t\n\v\f\r"), " \t")
			if _, err := strconv.ParseInt(number, 10, 64); err != nil {
				j.complain(hc, name+": "+args[i]+": integer expression expected")
				return 2
			}
		}
		holds = hc.Builtin(ctx, append([]string{"test"}, args...)) == nil
	case args[0] == "!":
		if status = j.test(ctx, name, args[1:]); status > 1 {
			return status
		}
		holds = status == 1
	case n == 2 && words("-z -n").has(args[0]):
		holds = (args[1] == "") == (args[0] == "-z")
	case n == 2 && unaryTests.has(args[0]):
		// mvdan/sh cleans the path, and so finds file/ and missing/.. too.
		_, err := os.Lstat(args[1])
		holds = err == nil && hc.Builtin(ctx, append([]string{"test"}, args...)) == nil
	default:
		j.complain(hc, name+": operator expected")
		return 2
	}
	if holds {
		return 0
	}
	return 1
}

// write ends the subshell on a closed pipe, as SIGPIPE would, or `while :; do echo; done | head` would never end.
func write(hc interp.HandlerContext, text string) error {
	switch _, err := io.WriteString(unwatched(hc.Stdout), text); {
	case errors.Is(err, syscall.EPIPE):
		return interp.Exit(128 + int(syscall.SIGPIPE))
	case err != nil:
		return interp.ExitStatus(1)
	}
	return nil
}

func (j *job) complain(hc interp.HandlerContext, message string) {
	fmt.Fprintf(unwatched(hc.Stderr), "%s: line %d: %s\n", j.Path, hc.Pos.Line(), message)
}
