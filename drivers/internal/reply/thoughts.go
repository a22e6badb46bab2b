package reply

import "strings"

var thoughtTag = pattern(`(?i)</?(?:think|thinking|thought)>`)

// withoutThoughts removes <think> spans. A span may lack its start, which a chat
// template wrote, or its end, which the token cap took.
func withoutThoughts(text, subject string) string {
	if !strings.Contains(text, "<") {
		return text
	}
	var answer strings.Builder
	inSubject := make(map[string]bool)
	thinking, from := false, 0
	for i, at := range thoughtTag().FindAllStringIndex(text, -1) {
		tag := text[at[0]:at[1]]
		if _, known := inSubject[tag]; !known {
			inSubject[tag] = strings.Contains(subject, tag)
		}
		opens := tag[1] != '/'
		switch {
		case thinking && opens:
		case thinking:
			thinking, from = false, at[1]
		case inSubject[tag] && (i > 0 || strings.TrimSpace(text[:at[0]]) != ""):
			// The model is quoting: a tag in the subject must not hide the verdict.
		case opens:
			answer.WriteString(text[from:at[0]])
			thinking = true
		default:
			answer.Reset()
			from = at[1]
		}
	}
	if !thinking {
		answer.WriteString(text[from:])
	}
	return answer.String()
}
