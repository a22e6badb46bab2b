package api

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"llmjudge/drivers/internal/endpoint"
	"llmjudge/drivers/internal/secret"
)

func isCredentialHeader(name string) bool { return endpoint.NamesCredential(name) || name == "Cookie" }

// digestPrefix starts what [Extras] has in place of a value that may hold a secret.
const digestPrefix = "sha256:"

// mayHoldSecret is for a header such as x-api-key-prod, and for one such as x-portkey-config,
// which routes a request and can have a key inside.
func mayHoldSecret(name, value string) bool {
	return isDigestInKeys(name, value) || secret.IsNamed(name, value) && !strings.HasPrefix(value, digestPrefix)
}

// isDigestInKeys is the narrower rule that cache keys were released with, so it must not change.
func isDigestInKeys(name, value string) bool {
	return endpoint.IsCredentialName(name) && secret.LooksRandom(value) && !strings.HasPrefix(value, digestPrefix)
}

// withDigests returns the headers without the credentials, and with a digest for each value that the rule picks.
func withDigests(headers map[string]string, needsDigest func(name, value string) bool) map[string]string {
	public := make(map[string]string)
	for name, value := range headers {
		switch {
		case isCredentialHeader(name):
		case needsDigest(name, value):
			public[name] = fmt.Sprintf("%s%x", digestPrefix, sha256.Sum256([]byte(value)))
		default:
			public[name] = value
		}
	}
	return public
}

// HasDigest reports whether [Extras] stands in for the value of some header.
func HasDigest(extras string) bool { return strings.Contains(extras, `"`+digestPrefix) }

// headerSecrets lists the secrets among the extra headers, each whole and in the parts that a server may echo.
func (a Account) headerSecrets() []string {
	var found []string
	for name, value := range a.Headers {
		if isCredentialHeader(name) || mayHoldSecret(name, value) {
			found = append(found, secretParts(name, value)...)
		}
	}
	for name, variable := range a.HeaderEnv {
		value := a.Env[variable]
		if value == "" && PublicKeyEnv(variable) != variable {
			value = variable // The user wrote the secret in place of its name.
		}
		found = append(found, secretParts(name, value)...)
	}
	return found
}

// secretParts returns a header's value, and the secrets inside it: in JSON, in cookies, or after a scheme such as Bearer.
func secretParts(name, value string) []string {
	value = strings.TrimSpace(value)
	parts := []string{value}
	if strings.HasPrefix(value, "{") && gjson.Valid(value) {
		return append(parts, credentialFields(gjson.Parse(value))...)
	}
	if name == "Cookie" {
		for cookie := range strings.SplitSeq(value, ";") {
			if _, content, _ := strings.Cut(cookie, "="); secret.LooksRandom(content) {
				parts = append(parts, content)
			}
		}
	}
	if _, token, hasScheme := strings.Cut(value, " "); hasScheme {
		parts = append(parts, token)
	}
	return parts
}

func credentialFields(document gjson.Result) []string {
	var found []string
	for name, field := range document.ForEach {
		if field.Type == gjson.JSON {
			found = append(found, credentialFields(field)...)
		} else if endpoint.NamesCredential(name.Str) {
			found = append(found, field.Str)
		}
	}
	return found
}
