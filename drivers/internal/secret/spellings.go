package secret

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"
)

// spellings lists the usual ways in which a server echoes a secret. An [outline] finds the others.
func spellings(secret string) []string {
	if !strings.ContainsFunc(secret, mayBeEscaped) {
		return []string{secret}
	}
	quoted, _ := json.Marshal(secret)
	return []string{
		secret, url.QueryEscape(secret), url.User(secret).String(), strings.ReplaceAll(secret, "/", `\/`), string(quoted[1 : len(quoted)-1]),
		escaped(secret, `<>&'=`, `\u%04x`),    // Gson
		escaped(secret, "<>&'+\"`", `\u%04X`), // .NET
	}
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
