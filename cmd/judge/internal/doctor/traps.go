package doctor

import (
	"fmt"
	"slices"
	"strings"

	"llmjudge/config"
	"llmjudge/drivers"
)

// checkVoterTraps looks for settings that are valid, but not what their author meant.
func (e *examination) checkVoterTraps(s config.Settings, choice *drivers.Choice, credential drivers.Credential, loginErr error) {
	isAnthropic := s.Backend == "anthropic" || s.Backend == "claude-code"
	usesLogin := s.Backend == "claude-code" && s.AuthMode == "oauth"
	if isAnthropic && !usesLogin && loginErr != nil {
		for _, name := range []string{"ANTHROPIC_API_KEY", "CLAUDE_CODE_OAUTH_TOKEN"} {
			if e.host.Env[name] != "" && name != s.APIKeyEnv {
				e.warn(fmt.Sprintf("%s is set, but the judge reads %s; to use it, set api_key_env = %q",
					name, drivers.PublicKeyEnv(s.APIKeyEnv), name))
			}
		}
	}
	if usesLogin || isAnthropic && drivers.IsOAuthToken(credential.Token) {
		e.warn("Anthropic limits subscription logins to its own clients, and may refuse this one; use an API key or the claude-cli backend")
	}
	if choice.Engine == drivers.Native && e.host.StubsCurl() {
		e.warn("curl is a shell function, but the built-in backend does not use curl; set endpoint to a test server, or use E2E_JUDGE_MOCK")
	}
	if choice.Engine != drivers.Native && s.Explain {
		e.warn("explain is on, but a shell driver writes its own message; a reason shows only if the driver prints one")
	}
	if choice.Endpoint == "" || e.host.Env.Mock() {
		return
	}

	endpoint, err := drivers.ParseEndpoint(choice.Endpoint)
	if err != nil {
		if choice.Engine == drivers.Native {
			e.problem(err.Error())
		}
		return
	}
	if endpoint.Scheme == "http" && !drivers.IsLoopback(endpoint) {
		e.warn("the key goes over plain http to " + endpoint.Host + ", where others on the network can read it; use an https endpoint")
	}
	if strings.HasPrefix(s.Model, "claude-") && slices.Contains([]string{"gemini", "ollama-cloud", "openai"}, s.Backend) {
		mismatch := fmt.Sprintf("%s is a Claude model, but the backend is %s; set model to one that it serves", s.Model, s.Backend)
		// A gateway may well serve Claude in another provider's dialect.
		if slices.Contains([]string{"generativelanguage.googleapis.com", "ollama.com", "api.openai.com"}, endpoint.Hostname()) {
			e.problem(mismatch)
		} else {
			e.warn(mismatch)
		}
	}
}

func (e *examination) checkGeneralTraps(s config.Settings) {
	switch {
	case e.host.Env.Mock():
		e.warn("E2E_JUDGE_MOCK=1, so no model is asked; unset it for real verdicts")
	case s.Offline && s.Cache == "":
		e.problem("offline is on with no cache; set cache to a folder")
	case !s.Strict && len(e.problems) > 0:
		e.warn("strict is off, so a judgment that gets no answer passes with a warning; set strict = true to fail it")
	}
}
