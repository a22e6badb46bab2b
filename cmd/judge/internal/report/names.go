package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"llmjudge/config/text"
)

// Digest is a short stand-in for s.
func Digest(s string) string { return fmt.Sprintf("%.4x", sha256.Sum256([]byte(s))) }

// title is a name on one line. A digest stands for what is cut off.
func title(name string) string {
	short := text.Excerpt(name, 300)
	if short != name {
		short += " [" + Digest(name) + "]"
	}
	return text.Line(short)
}

// Distinct makes names differ as they are printed. Those that clash get each mark
// in turn, where it is not empty. A number comes last, since it depends on their order.
func Distinct(names []string, marks ...func(i int) string) []string {
	names = slices.Clone(names)
	for _, mark := range marks {
		uses := countTitles(names)
		for i, name := range names {
			if uses[title(name)] > 1 && mark(i) != "" {
				names[i] += " [" + mark(i) + "]"
			}
		}
	}
	uses, last := countTitles(names), make(map[string]int)
	for i, name := range names {
		shown := title(name)
		if last[shown]++; last[shown] == 1 {
			continue
		}
		for ; ; last[shown]++ {
			if names[i] = fmt.Sprintf("%s (%d)", name, last[shown]); uses[title(names[i])] == 0 {
				break
			}
		}
		uses[title(names[i])]++
	}
	return names
}

func countTitles(names []string) map[string]int {
	uses := make(map[string]int)
	for _, name := range names {
		uses[title(name)]++
	}
	return uses
}

// distinctTitles gives each entry a title that no other of its source has.
func distinctTitles(entries []Entry) []string {
	bySource := make(map[string][]int)
	for i, e := range entries {
		source := text.Line(e.Source)
		bySource[source] = append(bySource[source], i)
	}
	titles := make([]string, len(entries))
	for _, group := range bySource {
		names := make([]string, len(group))
		for i, at := range group {
			names[i] = cmp.Or(entries[at].Name, entries[at].Criterion)
		}
		subject := func(i int) string { return lastingPath(entries[group[i]].Subject.Path) }
		// Only a suite's own text is the same in each run; a file holds what the agent said this time.
		content := func(i int) string {
			e := entries[group[i]]
			switch {
			case e.Name == "":
				return lastingPath(e.Prompt.Path)
			case e.Subject.Path == "":
				return Digest(e.Criterion + e.Subject.SHA256)
			}
			return Digest(e.Criterion)
		}
		for i, name := range Distinct(names, subject, content) {
			titles[group[i]] = title(name)
		}
	}
	return titles
}

// lastingPath is the part of a path that the next run is likely to share, which leaves out mktemp's names.
func lastingPath(path string) string {
	switch base := filepath.Base(path); {
	case strings.HasPrefix(base, "tmp."), strings.HasPrefix(path, "/dev/"):
		return ""
	case filepath.IsAbs(path):
		return base
	}
	return path
}
