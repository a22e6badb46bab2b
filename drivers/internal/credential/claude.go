package credential

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers/internal/process"
)

// keychainTimeout ends the wait for a locked Keychain, whose dialog no one may be there to answer.
const keychainTimeout = 10 * time.Second

// ClaudePath returns where Claude Code's login file is, and whether the user named it.
func ClaudePath(env config.Env) (path string, explicit bool) {
	if path := env["CLAUDE_CREDENTIALS_PATH"]; path != "" {
		return path, true
	}
	return cmp.Or(claudeStore(env), env["HOME"]+"/.claude") + "/.credentials.json", false
}

// claudeStore is the folder that Claude Code was told to keep its login in, or empty.
func claudeStore(env config.Env) string {
	if dir, set := env["CLAUDE_SECURESTORAGE_CONFIG_DIR"]; set {
		return dir
	}
	return env["CLAUDE_CONFIG_DIR"]
}

// ClaudeKeychain returns Claude Code's login from the macOS Keychain.
func ClaudeKeychain(ctx context.Context, env config.Env, environ []string) (string, error) {
	security, err := process.Find("security", env)
	if err != nil {
		return "", errors.New("there is no security program on PATH to read the Keychain")
	}
	service := "Claude Code-credentials"
	if dir := claudeStore(env); dir != "" {
		hash := sha256.Sum256([]byte(norm.NFC.String(dir)))
		service += "-" + hex.EncodeToString(hash[:4])
	}
	account := env["USER"]
	if account == "" || strings.ContainsFunc(account, isOddInAccount) {
		account = "claude-code-user"
	}

	ctx, cancel := context.WithTimeout(ctx, keychainTimeout)
	defer cancel()
	out := &process.Output{Limit: maxSize}
	cmd := process.Command(ctx, security, "find-generic-password", "-a", account, "-w", "-s", service)
	cmd.Env, cmd.Stdout = environ, out
	if err := cmd.Run(); ctx.Err() != nil {
		return "", errors.New("the Keychain did not answer in time, so it may be locked")
	} else if err != nil {
		return "", fmt.Errorf("the Keychain gave no item %q (%w)", service, err)
	}
	stored := strings.TrimSpace(out.String())
	// security prints hex when the item holds any byte that is not printable ASCII.
	if data, err := hex.DecodeString(stored); err == nil {
		return text.Document(data), nil
	}
	return stored, nil
}

func isOddInAccount(r rune) bool {
	return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-", r)
}
