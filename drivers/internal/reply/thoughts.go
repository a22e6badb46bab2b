package reply

import (
	"slices"
	"strings"
)

var thoughtTag = pattern(`(?i)</?(?:(?:seed:)?think|thinking|thought)>|\[/?think\]`)

// answerIn returns the text outside the model's thoughts, and its claims.
func answerIn(live Live, subject *source) (string, []claim) {
	text, unclosed := withoutThoughts(live.Text, subject)
	if unclosed != "" && !live.CutOff {
		// A real thought would have ended, so the tag may only have been named.
		outside := len(text)
		text += unclosed
		return text, slices.DeleteFunc(claimsIn(text, subject), func(c claim) bool {
			return c.from >= outside && c.word != failWord && !c.lastLine
		})
	}
	claims := claimsIn(text, subject)
	if text != live.Text && live.finished() && !slices.ContainsFunc(claims, func(c claim) bool {
		return c.word == failWord && !c.supposed && !c.reported || c.isOwn()
	}) {
		// With no answer outside the tags, a FAIL between them is the only one there is.
		return live.Text, slices.DeleteFunc(claimsIn(live.Text, subject), func(c claim) bool { return c.word != failWord })
	}
	return text, claims
}

// withoutThoughts removes <think> spans. A span may lack its start, which a chat
// template wrote, or its end, which the token cap took.
func withoutThoughts(text string, subject *source) (answer, unclosed string) {
	if !strings.ContainsAny(text, "<[") {
		return text, ""
	}
	var kept strings.Builder
	thinking, from := false, 0
	leading := len(text) - len(strings.TrimLeft(text, " \t\r\n"))
	named := -1 // the end of an opening tag that was only named
	answered := opensWithVerdict(text)
	for _, at := range thoughtTag().FindAllStringIndex(text, -1) {
		tag := text[at[0]:at[1]]
		opens := tag[1] != '/'
		closesNamed := !opens && named >= 0 && !strings.Contains(text[named:at[0]], "\n")
		named = -1
		switch {
		case thinking && opens:
		case thinking:
			thinking, from = false, at[1]
		case closesNamed:
		case at[0] > leading && (inSentence(text, at[0], at[1]) || subject.hasTag(tag)):
			// The model is naming the tag, which must not hide the verdict.
			if opens {
				named = at[1]
			}
		case opens:
			kept.WriteString(text[from:at[0]])
			thinking, from = true, at[0]
		case !answered:
			kept.Reset()
			from = at[1]
		}
	}
	if thinking {
		return kept.String(), text[from:]
	}
	return kept.String() + text[from:], ""
}

func inSentence(text string, from, to int) bool {
	return to < len(text) && strings.IndexByte(" `\"'(", text[from-1]) >= 0 && strings.IndexByte(" `\"').,;:", text[to]) >= 0
}

// opensWithVerdict tells an answer from a thought with no start, which does not open with its conclusion.
func opensWithVerdict(text string) bool {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	if at := thoughtTag().FindStringIndex(line); at != nil && !strings.HasSuffix(line[:at[0]], " ") {
		return false
	}
	claims := claimsIn(line, &source{})
	return len(claims) > 0 && claims[0].firstLine && claims[0].role == answer
}
