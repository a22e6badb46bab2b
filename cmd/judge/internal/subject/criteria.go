package subject

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"llmjudge/config/text"
)

// ReadCriteria reads a file with one criterion to a line, or a Markdown list. skipped names the prose around a list.
func ReadCriteria(name string, data []byte) (criteria, skipped []string, err error) {
	if kind := text.Binary(data); kind != "" {
		return nil, nil, fmt.Errorf("%s is %s, not text; write one criterion on each line", name, kind)
	}
	marker := regexp.MustCompile(`^(?:[-*+•]|[0-9]{1,3}[.)])(?:\s+|$)(?:\[[ xX]\](?:\s+|$))?`)
	rule := regexp.MustCompile("^(?:(?:[-*_=|:]\\s*){3,}|(?:```|~~~)\\w*|<!--.*-->)$")
	heading := regexp.MustCompile(`^#{1,6}\s`)
	negation := regexp.MustCompile(`(?i)\b(?:not|never|none|avoid|forbidden)\b|n['’]t`)
	shown, _, _ := Render(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text.Document(data)))
	lines := strings.Split(shown+"\n", "\n")
	isItem := func(line string) bool {
		line = strings.TrimSpace(line)
		return marker.MatchString(line) && !rule.MatchString(line)
	}
	isList, itemIndent := slices.ContainsFunc(lines, isItem), -1 // of the item that the next line may continue
	for i, written := range lines {
		line := strings.TrimSpace(written)
		indent, last := len(written)-len(strings.TrimLeft(written, " \t")), len(criteria)-1
		first, _ := utf8.DecodeRuneInString(line)
		isLeadIn := isList && !isItem(line) && indent == 0 && strings.HasSuffix(line, ":")
		switch {
		case line == "", rule.MatchString(line):
			itemIndent = -1
		case isLeadIn, heading.MatchString(line), !isItem(line) && strings.HasPrefix(lines[i+1], "==="):
			if itemIndent = -1; isList && negation.MatchString(line) {
				return nil, nil, fmt.Errorf("%s:%d: %q would turn the items below it around, and is no criterion; write each of them in full", name, i+1, text.Excerpt(line, 60))
			} else if isLeadIn || !isList {
				skipped = append(skipped, fmt.Sprintf("%s:%d: %q is read as a heading, and is no criterion", name, i+1, text.Excerpt(line, 60)))
			}
		case itemIndent >= 0 && isItem(line) && indent > itemIndent && (strings.Contains(criteria[last], "\n") || strings.HasSuffix(criteria[last], ":")):
			criteria[last] += "\n" + line
		case isItem(line):
			criteria, itemIndent = append(criteria, marker.ReplaceAllString(line, "")), indent
		case itemIndent >= 0 && (indent > 0 || unicode.IsLower(first)):
			criteria[last] = strings.TrimSpace(criteria[last] + " " + line)
		default:
			// Taking prose for a criterion fails a test in plain sight. Dropping a criterion would pass one unseen.
			criteria, itemIndent = append(criteria, line), -1
		}
	}
	if criteria = slices.DeleteFunc(criteria, func(c string) bool { return c == "" }); len(criteria) == 0 {
		return nil, nil, fmt.Errorf("%s holds no criterion; write one on each line, or a Markdown list", name)
	}
	return criteria, skipped, nil
}
