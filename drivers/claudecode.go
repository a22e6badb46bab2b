package drivers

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

	"llmjudge/drivers/internal/credential"
)

const claudeLoginAdvice = "sign in with `claude`, or use an API key or the claude-cli backend"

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

	source, explicit := credential.ClaudePath(c.host.Env)
	src, err := credential.ReadFile(source, c.host.OS)
	if errors.Is(err, fs.ErrNotExist) && !explicit && c.host.OS == "darwin" {
		var keychainErr error
		if src, keychainErr = credential.ClaudeKeychain(ctx, c.host.Env, c.host.Environ); keychainErr != nil {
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
	c.host.Secrets.Add(login.Get("refreshToken").Str)
	found, err := NewCredential(login.Get("accessToken").Str, source)
	if err != nil {
		return Credential{}, err
	}
	if found.Token == "" {
		return Credential{}, &CredentialError{Cause: source + " holds no claudeAiOauth.accessToken; " + claudeLoginAdvice}
	}
	if ms, err := strconv.ParseUint(login.Get("expiresAt").String(), 10, 63); err == nil {
		found.Expires = time.UnixMilli(int64(ms))
		if found.Expires.Before(c.host.Now()) {
			// A refresh token works once, so spending it here would sign the user out.
			return Credential{}, &CredentialError{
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
