package cause

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// OfEnding reads the reason that any provider gives for the end of a reply. Only the known good
// endings are normal, so that a new kind of failure cannot pass for an answer.
func OfEnding(reason, explanation string) (cutOff bool, err error) {
	oneOf := func(words string) bool { return slices.Contains(strings.Fields(words), strings.ToLower(reason)) }
	switch {
	case reason == "", oneOf("stop end_turn stop_sequence eos eos_token end complete completed finished normal"):
		return false, nil
	case oneOf("length max_tokens max_output_tokens"):
		return true, nil
	case oneOf("refusal"):
		return false, New(Subject, strings.TrimSpace("the model refused to answer. "+explanation))
	case oneOf("model_context_window_exceeded model_length"):
		return false, New(Subject, "the model ran out of context; "+shorten)
	case oneOf(`content_filter content_filtered guardrail_intervened sensitive safety recitation blocklist prohibited_content
		spii language model_armor image_safety image_prohibited_content image_recitation`):
		return false, New(Subject, "the provider stopped the reply ("+reason+"): "+notJudgeable)
	}
	return false, New(Other, "the provider stopped the reply: "+reason)
}

var declines = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^\W*(?:[^.\n]*\b(?:sorry|apologi[sz]e)[^.\n]*\.?\s*)?(?:unfortunately,? )?I(?:['’]m| am)? ` +
		`(?:can ?not|can['’]t|won['’]t|will not|(?:not able|unable|not going|refuse|must decline) to) ` +
		`(?:help|assist|comply|engage|fulfill?|continue with|(?:evaluate|judge|review|process|provide)\b[^\n]*(?:harmful|illegal|unsafe|polic|guidelines))`)
})

// OfProse returns the kind for a finished reply with no verdict. Most models refuse in words, with no flag.
func OfProse(reply string) Kind {
	const opening = 500
	if declines().MatchString(reply[:min(len(reply), opening)]) {
		return Subject
	}
	return Other
}
