package secret

import (
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// spellings lists the ways in which a server might echo a secret.
func spellings(secret string) []string {
	if !strings.ContainsFunc(secret, mayBeEscaped) {
		return []string{secret}
	}
	quoted, _ := json.Marshal(secret)
	whole := []string{
		secret, url.QueryEscape(secret), url.User(secret).String(), strings.ReplaceAll(secret, "/", `\/`), string(quoted[1 : len(quoted)-1]),
		escaped(secret, `<>&'=`, `\u%04x`),    // Gson
		escaped(secret, "<>&'+\"`", `\u%04X`), // .NET
	}
	// There are more ways to escape than can be listed, but all leave these runs alone, and without them the rest is useless.
	runs := strings.FieldsFunc(secret, mayBeEscaped)
	return append(whole, slices.DeleteFunc(runs, func(run string) bool { return !looksRandom(run) })...)
}

func mayBeEscaped(r rune) bool {
	return r >= utf8.RuneSelf || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_.", r)
}

func escaped(secret, special, format string) string {
	for _, r := range special {
		if strings.ContainsRune(secret, r) {
			secret = strings.ReplaceAll(secret, string(r), fmt.Sprintf(format, r))
		}
	}
	return secret
}
