package trial

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/bmatcuk/doublestar/v4"

	"llmjudge/config/slashpath"
)

// A filter tells what is left out of the changes.
type filter struct {
	exclude []string
	rules   map[string][]ignoreRule // by the folder of their .gitignore
}

// An ignoreRule is a line of a .gitignore.
type ignoreRule struct {
	glob       string
	negated    bool
	onlyFolder bool
	anchored   bool // it is matched against the path from its folder, and not against the last name
}

// excludes reports whether a path is no part of any change. It has slashes, and starts at the top of the copy.
func (f *filter) excludes(name string) bool {
	base := path.Base(name)
	if base == ".git" {
		return true
	}
	for _, glob := range f.exclude {
		glob = path.Clean(slashpath.Glob(glob))
		if doublestar.MatchUnvalidated(glob, name) || doublestar.MatchUnvalidated(glob, base) {
			return true
		}
	}
	return false
}

// ignores reports whether a .gitignore names a path. No folder above it is ignored.
func (f *filter) ignores(name string, isFolder bool) bool {
	base := path.Base(name)
	// The last matching line of the nearest file decides.
	for dir := name; dir != "."; {
		dir = path.Dir(dir)
		for _, rule := range slices.Backward(f.rules[dir]) {
			subject := base
			if rule.anchored {
				subject = strings.TrimPrefix(name, dir+"/")
			}
			if (isFolder || !rule.onlyFolder) && doublestar.MatchUnvalidated(rule.glob, asBytes(subject)) {
				return !rule.negated
			}
		}
	}
	return false
}

// parseIgnore reads a .gitignore, as gitignore(5) describes it.
func parseIgnore(content string) []ignoreRule {
	var rules []ignoreRule
	for line := range strings.SplitSeq(strings.TrimPrefix(content, "\uFEFF"), "\n") {
		line = trimSpaces(strings.TrimSuffix(line, "\r"))
		if line == "" || line[0] == '#' {
			continue
		}
		var rule ignoreRule
		line, rule.negated = strings.CutPrefix(line, "!")
		line, rule.onlyFolder = strings.CutSuffix(line, "/")
		rule.anchored = strings.Contains(line, "/")
		rule.glob = toGlob(strings.TrimPrefix(line, "/"))
		if doublestar.ValidatePattern(rule.glob) {
			rules = append(rules, rule)
		}
	}
	return rules
}

// trimSpaces drops the spaces at the end of a line, except one after a backslash.
func trimSpaces(line string) string {
	trimmed := strings.TrimRight(line, " ")
	backslashes := len(trimmed) - len(strings.TrimRight(trimmed, `\`))
	if backslashes%2 == 1 && trimmed != line {
		return trimmed + " "
	}
	return trimmed
}

// toGlob writes a pattern of git's for doublestar, where the two differ.
func toGlob(pattern string) string {
	var glob string
	for rest := asBytes(pattern); rest != ""; {
		size := 1
		piece := rest[:1]
		switch rest[0] {
		case '\\':
			size = min(2, len(rest))
			piece = rest[:size]
		case '{', '}':
			piece = `\` + piece
		case '[':
			piece, size = toSet(rest)
		case '*':
			size = len(rest) - len(strings.TrimLeft(rest, "*"))
			startsName := glob == "" || strings.HasSuffix(glob, "/")
			if size > 1 && startsName && size == len(rest) {
				piece = "**/*" // for git, a/** is what is in a, and not a itself
			} else if size > 1 && startsName && rest[size] == '/' {
				piece = "**"
			}
		}
		glob += piece
		rest = rest[size:]
	}
	return glob
}

// toSet lists the members of the set that starts a pattern, and returns the set's length in the pattern.
// For git, a set never matches a slash, may start with ], and may name classes such as [:digit:].
// A set that is not valid gives a glob that is not valid either, so its line is dropped, as git drops it.
func toSet(pattern string) (glob string, size int) {
	source := setSyntax().FindString(pattern)
	// Git's sets are those of a regular expression, except for ! and for an escaped letter.
	expression := setEscape().ReplaceAllStringFunc(source, func(escape string) string {
		return fmt.Sprintf(`\x%02x`, []rune(escape)[1])
	})
	if negated, ok := strings.CutPrefix(expression, "[!"); ok {
		expression = "[^" + negated
	}
	set, err := regexp.Compile(expression)
	if source == "" || err != nil {
		return `[`, len(pattern)
	}
	var members strings.Builder
	for c := rune(1); c <= 0xff; c++ {
		if c != '/' && set.MatchString(string(c)) {
			members.WriteString(`\` + string(c))
		}
	}
	return "[" + members.String() + "]", len(source)
}

var (
	setSyntax = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^\[[!^]?\]?(\[:[a-z]+:\]|\\.|[^\]\\])*\]`)
	})
	setEscape = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\\.`) })
)

// asBytes makes each byte a character, because git's ? and [] match one byte.
func asBytes(s string) string {
	if !strings.ContainsFunc(s, func(c rune) bool { return c > 0x7f }) {
		return s
	}
	var characters strings.Builder
	for _, b := range []byte(s) {
		characters.WriteRune(rune(b))
	}
	return characters.String()
}
