package api

import (
	"testing"
	"time"

	"llmjudge/config"
	"llmjudge/drivers/internal/secret"
)

func TestRenewalIsTriedAgainAfterAPause(t *testing.T) {
	now := time.Now()
	a := Account{Settings: config.Settings{KeyCommand: `echo "$KEY"`}, Env: config.Env{"KEY": "stale-1"},
		Now: func() time.Time { return now }, Secrets: &secret.Set{}, KeyCommands: &KeyCommands{}}
	_, count, _ := a.commandKey(t.Context())
	a.Env["KEY"] = ""
	if a.settleKey(t.Context(), count, true) || a.renewalFailure() == nil {
		t.Fatal("a failed renewal gave a key, or no cause")
	}
	if a.Env["KEY"] = "fresh-1"; a.settleKey(t.Context(), count, true) {
		t.Fatal("it ran again at once")
	}
	now = now.Add(renewalPause)
	a.settleKey(t.Context(), count, true)
	if found, _, _ := a.commandKey(t.Context()); found.Token != "fresh-1" {
		t.Errorf("got %q after the pause", found.Token)
	}
}
