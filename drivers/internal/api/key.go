package api

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"unicode"

	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config"
	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/credential"
)

var errKeyEnvNotAName = errors.New("api_key_env is not the name of a variable; put the key in a variable and name that")

// authMode returns the configured auth_mode if it is one of known.
func (a Account) authMode(known ...string) (string, error) {
	mode := cmp.Or(a.AuthMode, "api_key")
	if slices.Contains(known, mode) {
		return mode, nil
	}
	return "", &cause.AuthModeError{Backend: a.Backend, Mode: mode, Known: known}
}

// keyNames are the variables that may hold the key. A backend with variables of
// its own never sends what may be Anthropic's key.
func (a Account) keyNames() []string {
	name := cmp.Or(a.APIKeyEnv, config.StockKeyEnv)
	if value := trimKey(a.Env[name]); len(a.backend.keyVariables) > 0 && name == config.StockKeyEnv &&
		(a.APIKeyEnv == "" || HasStockEndpoint(a.Settings) || value == "" || strings.HasPrefix(value, "sk-ant-")) {
		return a.backend.keyVariables
	}
	return []string{name}
}

func (a Account) key() (Credential, error) {
	names := a.keyNames()
	if !syntax.ValidName(names[0]) {
		return Credential{}, errKeyEnvNotAName
	}
	for _, name := range names {
		if value := a.Env[name]; trimKey(value) != "" {
			return NewCredential(value, "$"+name)
		}
	}
	wanted := strings.Join(names, " or ")
	if len(names) == 1 {
		wanted = PublicKeyEnv(wanted)
	}
	return Credential{}, &cause.CredentialError{Cause: fmt.Sprintf("no key in %s; set that variable, or name another in api_key_env", wanted)}
}

// PublicKeyEnv returns a value of api_key_env, unless it looks like a key that was pasted there by mistake.
func PublicKeyEnv(name string) string {
	const longestLowerCaseName = 24
	if name == "" || syntax.ValidName(name) && (len(name) <= longestLowerCaseName || name == strings.ToUpper(name)) {
		return name
	}
	return "(hidden: it looks like a key, not a name)"
}

func trimKey(value string) string {
	return strings.TrimFunc(value, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
}

// NewCredential trims a value, and checks that it can stand in a header.
func NewCredential(value, source string) (Credential, error) {
	if value = trimKey(value); strings.ContainsFunc(value, unicode.IsControl) {
		return Credential{}, &cause.CredentialError{Cause: "the credential in " + source + " holds a line break or a control character; copy it again"}
	}
	return Credential{Token: value, Source: source}, nil
}

// storedSecrets returns some fields of the login that auth_mode "oauth" reads. Its faults are for the preflight to name.
func (a Account) storedSecrets(path string, fields ...string) (found []string) {
	if a.AuthMode != "oauth" {
		return nil
	}
	src, _ := credential.ReadFile(path, a.OS)
	doc, _ := credential.ParseJSON(path, src)
	for _, field := range fields {
		found = append(found, doc.Get(field).Str)
	}
	return found
}

// fileError words a credential file's failure. warnings are the original's lines for a file that it could open.
func (a Account) fileError(kind string, err error, advice string, warnings ...string) error {
	if exposed, ok := errors.AsType[*credential.ExposedError](err); ok {
		return &cause.CredentialError{Cause: exposed.Error(), Warnings: []string{fmt.Sprintf(
			"llm_judge_driver_%s: %s file %s has unsafe permissions (%o) — refusing", a.Backend, kind, exposed.Path, exposed.Mode)}}
	}
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		warnings = nil
	}
	return &cause.CredentialError{Cause: err.Error() + "; " + advice, Warnings: warnings}
}
