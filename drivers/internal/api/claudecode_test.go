package api

import (
	"context"
	"encoding/hex"
	"os"
	"strings"
	"testing"
	"time"

	"llmjudge/config"
	"llmjudge/drivers/internal/secret"
)

func TestKeychain(t *testing.T) {
	const (
		login = `{"claudeAiOauth":{"accessToken":"sk-ant-oat01-stored"}}`
		plain = "find-generic-password -a me -w -s Claude Code-credentials"
	)
	prints := func(s string) string { return "echo '" + s + "'" }
	for _, tc := range []struct {
		name, goos, variable, program string
		wantArgs, wantCause           string
	}{
		{name: "text", goos: "darwin", program: prints(login), wantArgs: plain},
		{name: "hex", goos: "darwin", program: prints(hex.EncodeToString([]byte(login + "\n"))), wantArgs: plain},
		// The suffix is that of the composed spelling, /café.
		{name: "another folder", goos: "darwin", variable: "CLAUDE_CONFIG_DIR=/cafe\u0301", program: prints(login), wantArgs: plain + "-a434c8fb"},
		{name: "odd user name", goos: "darwin", variable: "USER=a b", program: prints(login), wantArgs: strings.Replace(plain, " me ", " claude-code-user ", 1)},
		{name: "no item", goos: "darwin", program: "exit 44", wantArgs: plain, wantCause: "gave no item"},
		{name: "damaged item", goos: "darwin", program: prints("{"), wantArgs: plain, wantCause: "not valid JSON"},
		{name: "named file", goos: "darwin", variable: "CLAUDE_CREDENTIALS_PATH=/no/such", wantCause: "/no/such"},
		{name: "not macOS", goos: "linux", wantCause: ".credentials.json"},
		{name: "locked", goos: "darwin", program: "while :; do :; done", wantCause: "did not answer in time"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			bin := t.TempDir()
			if err := os.WriteFile(bin+"/security", []byte("#!/bin/sh\nprintf %s \"$*\" >\"$0.args\"\n"+tc.program+"\n"), 0o700); err != nil {
				t.Fatal(err)
			}
			environ := []string{"HOME=" + t.TempDir(), "PATH=" + bin, "USER=me", tc.variable}
			a := Account{Settings: config.Settings{AuthMode: "oauth"}, Env: config.ParseEnv(environ), Environ: environ, OS: tc.goos, Now: time.Now, Secrets: &secret.Set{}}
			ctx := t.Context()
			if tc.name == "locked" {
				var cancel context.CancelFunc
				ctx, cancel = context.WithTimeout(ctx, 50*time.Millisecond)
				defer cancel()
			}
			got, err := claudeCode{anthropic{a}}.login(ctx)
			if tc.wantCause == "" && (err != nil || got.Token != "sk-ant-oat01-stored") {
				t.Errorf("got %q, %v; want the stored token", got.Token, err)
			}
			if tc.wantCause != "" && (err == nil || !strings.Contains(err.Error(), tc.wantCause)) {
				t.Errorf("got %v, want a cause with %q", err, tc.wantCause)
			}
			if args, _ := os.ReadFile(bin + "/security.args"); string(args) != tc.wantArgs && tc.name != "locked" {
				t.Errorf("security got %q, want %q", args, tc.wantArgs)
			}
		})
	}
}
