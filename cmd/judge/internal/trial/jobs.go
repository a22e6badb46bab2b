package trial

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

// jobLogger is the functions with which bash logs each wait and kill of a setup. Its argument is the log's path.
const jobLogger = `wait() { echo wait "$@" >>%[1]s; builtin wait "$@"; }; ` +
	`kill() { echo kill "$@" >>%[1]s; builtin kill "$@"; }; `

// withJobLog returns a setup that logs its background jobs, and what it does to them. Each job is logged as
// it starts, since bash forgets one that has ended, as a server does that cannot listen.
func withJobLog(setup, logFile string) string {
	log := quotePath(logFile)
	for _, end := range slices.Backward(findJobEnds(setup)) {
		setup = setup[:end] + " echo start $! >>" + log + "; " + setup[end:]
	}
	return fmt.Sprintf(jobLogger, log) + setup
}

// findJobEnds returns the offset after each & that starts a background job, in rising order.
func findJobEnds(setup string) []int {
	file, err := parse(setup)
	if err != nil {
		return nil // Only bash can read it.
	}
	var ends []int
	for node := range syntax.Preorder(file) {
		if statement, ok := node.(*syntax.Stmt); ok && statement.Background {
			// Inside backquotes, an offset may not be that of the text.
			if offset := int(statement.Semicolon.Offset()); strings.HasPrefix(setup[offset:], "&") {
				ends = append(ends, offset+1)
			}
		}
	}
	slices.Sort(ends)
	return ends
}

// readJobLog returns the jobs that a setup neither waited for nor stopped, and whether it stopped any program.
func readJobLog(logFile string) (lasting []int, hasKilled bool) {
	log, _ := os.ReadFile(logFile) // A setup with no jobs writes none.
	for line := range strings.Lines(string(log)) {
		verb, args, _ := strings.Cut(strings.TrimSpace(line), " ")
		pids := numbersIn(args)
		switch {
		case verb == "start":
			lasting = append(lasting, pids...)
			continue
		case strings.HasPrefix(args, "-0 "):
			continue // This only asks whether the job is there.
		case len(pids) == 0:
			lasting = nil // It means every job, or one by a name such as %1.
		default:
			lasting = slices.DeleteFunc(lasting, func(pid int) bool { return slices.Contains(pids, pid) })
		}
		hasKilled = hasKilled || verb == "kill"
	}
	return lasting, hasKilled
}

func numbersIn(args string) []int {
	var numbers []int
	for word := range strings.FieldsSeq(args) {
		if number, err := strconv.Atoi(word); err == nil && number > 0 {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

func callsWait(setup string) bool {
	programs, _ := namesInCommand(setup, expand.ListEnviron())
	return slices.Contains(programs, "wait")
}
