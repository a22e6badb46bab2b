package reply

import (
	"strconv"
	"strings"
	"unicode"
)

type reading int

const (
	absent  reading = iota // nothing looks like a verdict
	unclear                // something does, but taking it would be a guess
	quoted                 // it only repeats the subject
	found
)

const (
	wordForm       = `\bverdict[ :=-]*(?:is[ :]+)?(pass|fail|uncertain)\b`
	confidenceForm = `\bconf(?:idence)?(?: score| level)?[ :=]*(?:is |of )?([0-9]+(?:[.,][0-9]+)?|\.[0-9]+) ?(%|/ ?[0-9]+)?`
)

var (
	dressedWord       = pattern(wordForm + `([ /,]*(?:or )?(?:pass|fail|uncertain)\b| ?\?)?`)
	dressedConfidence = pattern(confidenceForm)
	dressedPair       = pattern(wordForm + `[ ,.;-]*` + confidenceForm)
)

// readDressed accepts one unambiguous verdict with its confidence, however it is dressed.
func readDressed(text, subject string) (Verdict, reading) {
	plain := undress(text)
	if !strings.Contains(plain, "verdict") {
		return Verdict{}, absent // the usual case, which then compiles no pattern
	}
	if pairs := dressedPair().FindAllString(plain, maxVerdicts); len(pairs) > 0 {
		plainSubject, own := undress(subject), plain
		for _, pair := range pairs {
			if pair = strings.TrimSpace(pair); strings.Contains(plainSubject, pair) && pair != strings.Trim(plain, " .") {
				own = strings.ReplaceAll(own, pair, "")
			}
		}
		if verdict, state := readPlain(own, text); state != absent {
			return verdict, state
		}
		verdict, _ := readPlain(plain, text)
		return verdict, quoted
	}
	return readPlain(plain, text)
}

func readPlain(plain, text string) (Verdict, reading) {
	words := dressedWord().FindAllStringSubmatch(plain, -1)
	if len(words) == 0 {
		return Verdict{}, absent
	}
	for _, word := range words {
		if offersChoice := word[2] != ""; offersChoice || word[1] != words[0][1] {
			return Verdict{}, unclear
		}
	}
	confidences := dressedConfidence().FindAllStringSubmatch(plain, -1)
	if len(confidences) == 0 {
		return Verdict{}, unclear
	}
	confidence := scaled(confidences[0])
	for _, other := range confidences {
		if scaled(other) != confidence {
			return Verdict{}, unclear
		}
	}
	word := strings.ToUpper(words[0][1])
	line := "VERDICT=" + word + " CONF=" + strconv.FormatFloat(confidence, 'f', -1, 64)
	return Verdict{Word: word, Confidence: confidence, Line: line, Rest: strings.TrimSpace(text)}, found
}

// scaled reads 0.8, 0,8, 80% and 8/10 alike.
func scaled(groups []string) float64 {
	n := number(strings.Replace(groups[1], ",", ".", 1))
	if groups[2] == "%" {
		return n / 100
	}
	return n / max(number(strings.TrimLeft(groups[2], "/ ")), 1)
}

// undress lowers the case, drops invisible characters, and turns markup and line breaks into single spaces.
func undress(text string) string {
	var plain strings.Builder
	last := ' '
	for _, r := range text {
		if r >= '！' && r <= '～' {
			r -= '！' - '!'
		}
		switch {
		case unicode.IsSpace(r), strings.ContainsRune("*_`#~<>[](){}|\\\"'“”‘’–—", r), r > unicode.MaxASCII && unicode.Is(unicode.So, r):
			r = ' '
		case unicode.IsControl(r), r > unicode.MaxASCII && unicode.In(r, unicode.Cf, unicode.Variation_Selector):
			continue
		}
		if r != ' ' || last != ' ' {
			plain.WriteRune(unicode.ToLower(r))
		}
		last = r
	}
	return plain.String()
}
