package api

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tidwall/gjson"

	"llmjudge/config"
	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/endpoint"
)

const claudeStatusTimeout = 10 * time.Second

// claudeKeyNames are the variables that claude would bill in place of its login.
func claudeKeyNames() []string { return []string{"ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN"} }

// A claudeStatus is what `claude auth status` says without the exported keys. It never holds the e-mail address.
type claudeStatus struct {
	once            sync.Once
	known, loggedIn bool
	cloud           string // such as bedrock; empty for Anthropic's own API
	kind            string // of the login, in words
}

func (c *claudeCLI) status(ctx context.Context) *claudeStatus {
	s := &c.KeyCommands.claude
	s.once.Do(func() {
		ctx, cancel := context.WithTimeout(ctx, min(claudeStatusTimeout, c.Timeout/2))
		defer cancel()
		// A version without the command may still answer, so a failure leaves the matter open.
		ended, _ := c.start(ctx, nil, "", func(settingsFile string) []string {
			if c.setup().hidesLogin {
				return []string{"--setting-sources", "", "--settings", settingsFile, "auth", "status"}
			}
			return []string{"auth", "status"}
		})
		doc := gjson.Parse(ended.stdout)
		s.known, s.loggedIn = doc.Get("loggedIn").IsBool(), doc.Get("loggedIn").Bool()
		if provider := doc.Get("apiProvider").Str; slices.Contains([]string{"bedrock", "vertex", "foundry"}, provider) {
			s.cloud = provider
		}
		s.kind = map[string]string{
			"claude.ai": "a Claude plan", "oauth_token": "a token", "api_key": "an API key", "api_key_helper": "its apiKeyHelper", "third_party": "a cloud account",
		}[doc.Get("authMethod").Str]
	})
	return s
}

// namedKey is the key that api_key_env tells claude to bill, or nil.
func (a Account) namedKey() config.Env {
	if value := trimKey(a.Env[a.APIKeyEnv]); value != "" && slices.Contains(claudeKeyNames(), a.APIKeyEnv) {
		return config.Env{a.APIKeyEnv: value}
	}
	return nil
}

// keys returns the exported keys that claude gets, and those that it gets only if it turns out to have no login.
func (c *claudeCLI) keys(ctx context.Context) (given, spare config.Env) {
	stray := c.setup().stray
	if named := c.namedKey(); named != nil || len(stray) == 0 {
		return named, nil
	}
	switch s := c.status(ctx); {
	case !s.known:
		return nil, stray
	// On a cloud they cannot replace a login, and a gateway in front of it may want one.
	case !s.loggedIn || s.cloud != "":
		return stray, nil
	}
	return nil, nil
}

func (c *claudeCLI) Login(ctx context.Context) (Credential, error) {
	path, err := c.find()
	if err != nil {
		return Credential{}, err
	}
	found := Credential{Token: "claude-cli", Source: "the login of " + path}
	if c.namedKey() != nil {
		found.Source = "the key in $" + c.APIKeyEnv + ", which pays since api_key_env names it"
		return found, nil
	}
	s, stray := c.status(ctx), strings.Join(slices.Sorted(maps.Keys(c.setup().stray)), " and $")
	switch {
	case !s.known:
		found.Source += ", if it has one: `claude auth status` did not say"
	case !s.loggedIn && stray == "":
		return Credential{}, &cause.CredentialError{Cause: "claude is not logged in; run `claude auth login`, or export ANTHROPIC_API_KEY"}
	case !s.loggedIn:
		found.Source = "the key in $" + stray + ", which pays since claude is not logged in"
	case s.cloud != "":
		found.Source += " at " + s.cloud + ", which pays"
	default:
		if s.kind != "" {
			found.Source += " (" + s.kind + ")"
		}
		if found.Source += ", which pays"; stray != "" {
			found.Source += "; claude does not get $" + stray + ", which api_key_env does not name"
		}
	}
	return found, nil
}

// claudeTraps warns of an address that was exported for the program under test, and that claude obeys too.
func claudeTraps(a Account, c Checkup) []Trap {
	traps := baseURLTrap(a, c)
	if a.APIKeyEnv != config.StockKeyEnv && a.APIKeyEnv != "" && (!slices.Contains(anthropicVariables(), a.APIKeyEnv) || a.Env[a.APIKeyEnv] == "") {
		traps = append(traps, Trap{Text: "api_key_env names " + PublicKeyEnv(a.APIKeyEnv) + ", which claude does not get; export the key as ANTHROPIC_API_KEY and name that"})
	}
	return traps
}

func baseURLTrap(a Account, c Checkup) []Trap {
	address := config.ParseEnv(a.Environ)["ANTHROPIC_BASE_URL"]
	if c.Err != nil || a.Env.Mock() || a.namedKey() != nil || address == "" || readClaudeSetup(a).env["ANTHROPIC_BASE_URL"] != address {
		return nil
	}
	host := "that address"
	if u, err := endpoint.Parse(address); err == nil {
		host = u.Hostname()
	}
	if host == anthropicBackend().host {
		return nil
	}
	return []Trap{{Text: fmt.Sprintf("ANTHROPIC_BASE_URL is exported, so claude sends its credential and each subject to %s; "+
		"unset it if it is meant for the program under test, or set api_key_env to the variable of that server's key", host)}}
}
