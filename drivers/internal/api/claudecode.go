package api

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/credential"
)

const claudeLoginAdvice = "sign in with `claude`, or use an API key or the claude-cli backend"

func claudeCodeBackend() *Backend {
	b := anthropicBackend()
	b.Name, b.StockFiles = "claude-code", []string{
		"3291f8454d34b6980ed74c6eed7c634b46b5703659d26d2bd5b163ff2a172bbd",
		"d77e6a5b69a27204713fd10c8f1e8f1488d2fea8ba2ff6f2e501cb73e29a9746",
	}
	b.service = func(a Account) service { return claudeCode{anthropic{a}} }
	b.traps = func(a Account, c Checkup) []Trap {
		if a.AuthMode == "oauth" {
			return []Trap{{Text: subscriptionTrap}}
		}
		return anthropicTraps(a, c)
	}
	b.secrets = func(a Account) []string {
		path, _ := credential.ClaudePath(a.Env)
		return a.storedSecrets(path, "claudeAiOauth.accessToken", "claudeAiOauth.refreshToken")
	}
	return b
}

// claudeCode is anthropic with Claude Code's stored login as a second kind of credential.
type claudeCode struct{ anthropic }

func (c claudeCode) login(ctx context.Context) (Credential, error) {
	mode, err := c.authMode("oauth", "api_key")
	switch {
	case err != nil:
		return Credential{}, err
	case mode == "api_key":
		return c.key()
	}

	source, explicit := credential.ClaudePath(c.Env)
	src, err := credential.ReadFile(source, c.OS)
	if errors.Is(err, fs.ErrNotExist) && !explicit && c.OS == "darwin" {
		var keychainErr error
		if src, keychainErr = credential.ClaudeKeychain(ctx, c.Env, c.Environ); keychainErr != nil {
			err = fmt.Errorf("%w, and %w", err, keychainErr)
		} else {
			source, err = "the Keychain", nil
		}
	}
	var doc gjson.Result
	if err == nil {
		doc, err = credential.ParseJSON(source, src)
	}
	if err != nil {
		return Credential{}, c.fileError("credentials", err, claudeLoginAdvice)
	}
	return c.readLogin(doc.Get("claudeAiOauth"), source)
}

func (c claudeCode) readLogin(login gjson.Result, source string) (Credential, error) {
	c.Secrets.Add(login.Get("refreshToken").Str)
	found, err := NewCredential(login.Get("accessToken").Str, source)
	if err != nil {
		return Credential{}, err
	}
	if found.Token == "" {
		return Credential{}, &cause.CredentialError{Cause: source + " holds no claudeAiOauth.accessToken; " + claudeLoginAdvice}
	}
	if ms, err := strconv.ParseUint(login.Get("expiresAt").String(), 10, 63); err == nil {
		found.Expires = time.UnixMilli(int64(ms))
		if found.Expires.Before(c.Now()) {
			// A refresh token works once, so spending it here would sign the user out.
			return Credential{}, &cause.CredentialError{
				Cause: fmt.Sprintf("the token in %s expired at %s; run `claude` once to renew it",
					source, found.Expires.UTC().Format(time.RFC3339)),
				Warnings: []string{"claude-code judge: OAuth token expired (re-run `task e2e:auth:claude`)"},
			}
		}
	}
	return found, nil
}

func (c claudeCode) authorize(req *http.Request, token string) error {
	bearer := !strings.HasPrefix(token, "sk-ant-api")
	setAnthropicHeaders(req.Header, token, bearer, bearer && (IsOAuthToken(token) || c.AuthMode == "oauth"))
	return nil
}
