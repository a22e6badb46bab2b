package trial

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"llmjudge/config/text"
)

// FileContains is a command that every check has: file_contains PATH PATTERN. The pattern is matched against
// the whole file, as the checks of an evals.json expect. No grep does that on every system.
const FileContains = "file_contains"

// A condition is a pattern that a file must match, or must not.
type condition struct {
	pattern *regexp.Regexp
	matches bool
}

// CheckPattern returns an error if [FileContains] cannot use the pattern.
func CheckPattern(pattern string) error {
	_, err := compileConditions(pattern)
	return err
}

// compileConditions reads Go's syntax, and lookaheads straight after a leading ^, which is how such checks say
// that a file lacks something. Each of those is a condition of its own on the start of the file.
func compileConditions(pattern string) ([]condition, error) {
	var conditions []condition
	rest, isAnchored := strings.CutPrefix(pattern, "^")
	for isAnchored && (strings.HasPrefix(rest, "(?!") || strings.HasPrefix(rest, "(?=")) {
		inside, after, isClosed := cutOutside(rest[len("(?!"):], ')')
		_, _, hasAlternative := cutOutside(after, '|')
		anchored, err := regexp.Compile("^(?:" + inside + ")")
		if !isClosed || hasAlternative || err != nil {
			break // Compiling what is left gives the error.
		}
		conditions = append(conditions, condition{anchored, strings.HasPrefix(rest, "(?=")})
		rest = after
		pattern = "^" + rest
	}
	compiled, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("%w; write Go's syntax, with a lookahead only after a leading ^", err)
	}
	return append(conditions, condition{compiled, true}), nil
}

// cutOutside cuts at the first mark that is in no group, class or escape: the first with a whole pattern before it.
func cutOutside(pattern string, mark rune) (before, after string, found bool) {
	for i, r := range pattern {
		if r != mark {
			continue
		}
		if _, err := regexp.Compile(pattern[:i]); err == nil {
			return pattern[:i], pattern[i+1:], true
		}
	}
	return pattern, "", false
}

// fileContains has grep's statuses: 1 for no match, and 2 for an error.
func fileContains(args []string) int {
	if len(args) != 2 {
		fmt.Fprintln(os.Stderr, "usage:", FileContains, "PATH PATTERN")
		return 2
	}
	path, pattern := args[0], args[1]
	data, err := readWithoutWaiting(path)
	found := false
	if err == nil {
		found, err = matchesPattern(data, pattern)
	}
	switch {
	case err != nil:
		fmt.Fprintf(os.Stderr, "%s: %v\n", path, err)
		return 2
	case !found:
		fmt.Fprintf(os.Stderr, "%s does not match\n", path)
		return 1
	}
	return 0
}

// readWithoutWaiting refuses a named pipe, to which nobody may ever write, unless the check's own shell made it.
func readWithoutWaiting(path string) ([]byte, error) {
	isShellsOwn := path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") ||
		strings.HasPrefix(filepath.Base(path), "sh-interp-")
	if info, err := os.Stat(path); err == nil && info.Mode().Type() == fs.ModeNamedPipe && !isShellsOwn {
		return nil, errors.New("it is a named pipe, not a file")
	}
	return text.ReadFile(path, maxTextFile)
}

func matchesPattern(data []byte, pattern string) (bool, error) {
	conditions, err := compileConditions(pattern)
	for _, c := range conditions {
		if c.pattern.Match(data) != c.matches {
			return false, nil
		}
	}
	return err == nil, err
}
