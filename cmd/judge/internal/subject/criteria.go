package subject

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"llmjudge/config/text"
)

// ReadCriteria reads a file with one criterion to a line, or a Markdown list. skipped names the prose around a list.
func ReadCriteria(name string, data []byte) (criteria, skipped []string, err error) {
	if kind := text.Binary(data); kind != "" {
		return nil, nil, fmt.Errorf("%s is %s, not text; write one criterion on each line", name, kind)
	}
	marker := regexp.MustCompile(`^(?:[-*+•]|[0-9]{1,4}[.)])(?:\s+|$)(?:\[[ xX]\](?:\s+|$))?`)
	layout := regexp.MustCompile(`^(?:#{1,6}\s|(?:[-*_=]\s*){3,}$|<!--.*-->$)`)
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text.Document(data)), "\n")
	isItem := func(line string) bool {
		line = strings.TrimSpace(line)
		return marker.MatchString(line) && !layout.MatchString(line)
	}
	isList, inItem := slices.ContainsFunc(lines, isItem), false
	for i, written := range lines {
		switch line := strings.TrimSpace(written); {
		case line == "", layout.MatchString(line):
			inItem = false
		case isItem(line):
			criteria, inItem = append(criteria, marker.ReplaceAllString(line, "")), true
		case inItem && (written[0] == ' ' || written[0] == '\t'):
			criteria[len(criteria)-1] = strings.TrimSpace(criteria[len(criteria)-1] + " " + line)
		// Taking prose for a criterion fails a test in plain sight. Dropping a criterion would pass one unseen.
		case isList && len(criteria) == 0 && strings.HasSuffix(line, ":"):
			skipped = append(skipped, fmt.Sprintf("%s:%d: %q introduces the list, and is no criterion", name, i+1, text.Excerpt(line, 60)))
		default:
			criteria, inItem = append(criteria, line), false
		}
	}
	if criteria = slices.DeleteFunc(criteria, func(c string) bool { return c == "" }); len(criteria) == 0 {
		return nil, nil, fmt.Errorf("%s holds no criterion; write one on each line, or a Markdown list", name)
	}
	return criteria, skipped, nil
}
