package evidence

import (
	"slices"
	"strings"
	"unicode/utf8"
)

func hasNegation(s string) bool {
	negations := strings.Fields(`not no non never none nor neither without cannot cant wont dont doesnt didnt isnt arent wasnt werent hasnt havent
		hadnt couldnt shouldnt wouldnt unable fail failed error nicht kein keine nie pas ne jamais não nunca niet не нет नहीं`)
	return slices.ContainsFunc(wordsOf(strings.ToLower(s)), func(word string) bool { return slices.Contains(negations, word) }) ||
		strings.ContainsAny(s, "不未没沒無无非") || strings.Contains(s, "ない") || strings.Contains(s, "せん") || strings.Contains(s, "ไม่")
}

func wordsOf(s string) []string {
	return strings.FieldsFunc(s, func(r rune) bool { return classOf(r) != letter })
}

// hidesNegation keeps "the fix was … applied" from quoting "the fix was not applied", and a test
// runner's "login ... ok" from quoting "login ... FAILED" and a later "ok".
func hidesNegation(before, gap string) bool {
	const edge = 16 // bytes: the word or two on each side of the cut
	if last, _ := utf8.DecodeLastRuneInString(before); strings.ContainsRune(".!?。", last) {
		return false
	}
	if len(gap) > 2*edge {
		gap = gap[:edge] + " " + gap[len(gap)-edge:]
	}
	return strings.HasPrefix(gap, "...") || hasNegation(gap)
}

// shown returns what a reader should see of a quote. A true excerpt can mislead, as "ok 1" does from "not ok 1".
func shown(quote, lines string) string {
	const longest = 300
	if len(lines) > longest {
		return quote
	}
	collapse := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	plain := strings.NewReplacer("**", "", "`", "")
	before, _, verbatim := strings.Cut(collapse(plain.Replace(lines)), collapse(plain.Replace(quote)))
	isCommented := strings.HasSuffix(before, "# ") || strings.HasSuffix(before, "// ")
	if !verbatim || hasNegation(before) || isCommented || strings.TrimRight(before, "-!~") != before {
		return collapse(lines)
	}
	return quote
}
