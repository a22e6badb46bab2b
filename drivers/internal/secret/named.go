package secret

import (
	"net/url"
	"os"
	"slices"
	"strings"
	"unicode"

	"llmjudge/drivers/internal/endpoint"
)

// credentialWords are the parts of a name that say that it holds a secret.
var credentialWords = []string{
	"key", "keys", "apikey", "token", "tokens", "pat", "jwt", "secret", "secrets",
	"password", "passwords", "passwd", "passphrase", "pass", "pwd", "pgpassword", "sshpass",
	"credential", "credentials", "creds", "auth", "authorization", "authentication", "cookie", "sig", "signature",
}

// IsNamed reports whether a variable, flag or header of this name and value holds a secret.
func IsNamed(name, value string) bool {
	value = strings.TrimSpace(value)
	// A name such as NPMTOKEN has no parts, so there the value must look like a token too.
	if !hasCredentialWord(name) && (!endpoint.NamesCredential(name) || !LooksRandom(value)) {
		return false
	}
	if len(value) < distinctive || isNumber(value) {
		return false
	}
	_, err := os.Stat(value)
	return err != nil
}

func hasCredentialWord(name string) bool {
	isSeparator := func(r rune) bool { return r == '_' || r == '-' || r == '.' }
	for part := range strings.FieldsFuncSeq(strings.ToLower(name), isSeparator) {
		if slices.Contains(credentialWords, strings.TrimRightFunc(part, unicode.IsDigit)) {
			return true
		}
	}
	return false
}

// isNumber does not use strconv, which takes a hexadecimal key such as 1234e567 for a number.
func isNumber(value string) bool {
	digits := strings.Replace(strings.TrimPrefix(value, "-"), ".", "", 1)
	return strings.Trim(digits, "0123456789") == ""
}

// AddVariable teaches a set the secrets in a variable or a flag: its value, if the name says so,
// and the credentials of any URL in it.
func AddVariable(s *Set, name, value string) {
	value = strings.TrimSpace(value)
	isSecret := IsNamed(name, value)
	if isSecret {
		s.add(value, true)
	}
	for word := range strings.FieldsSeq(value) {
		// A program may print only some lines of a private key, or a token without its "Bearer".
		if isSecret && LooksRandom(word) {
			s.Add(word)
		}
		if _, rest, isURL := strings.Cut(word, "://"); isURL {
			s.addUserPart(rest)
			s.addQuery(rest)
		}
	}
}

// addUserPart takes a URL without its scheme.
func (s *Set) addUserPart(address string) {
	// A URL that does not parse may have a password with a / or a # that nobody escaped.
	if u, err := url.Parse("//" + address); err == nil {
		if u.User == nil {
			return
		}
		address = address[:strings.IndexAny(address+"/", "/?#")]
	}
	end := strings.LastIndex(address, "@")
	if end < 0 {
		return
	}
	userPart := address[:end]
	user, password, _ := strings.Cut(userPart, ":")
	if LooksRandom(user) && (password == "" || password == "x-oauth-basic") {
		s.Add(user) // Git hosts take a token in the place of the user's name.
	}
	if password == "" {
		return
	}
	// A password that is a plain word, such as postgres, is masked only where it follows its user.
	s.add(userPart, user != "" || !isPlain(password))
	s.Add(password)
	if decoded, err := url.PathUnescape(password); err == nil {
		s.Add(decoded)
	}
}

func (s *Set) addQuery(address string) {
	_, query, _ := strings.Cut(address, "?")
	for parameter := range strings.SplitSeq(query, "&") {
		if name, value, _ := strings.Cut(parameter, "="); IsNamed(name, value) {
			s.add(value, true)
		}
	}
}
