package drivers

import (
	"slices"
	"strings"

	"llmjudge/config"
	"llmjudge/drivers/internal/api"
	"llmjudge/drivers/internal/endpoint"
	"llmjudge/drivers/internal/secret"
)

// AgentEnviron returns the variables of an agent under test: ours, without the E2E_ ones and without the keys that
// only the judges have. It learns the keys in all of them and in the agent's command, so that none is stored.
func (h *Host) AgentEnviron(judges []config.Settings, command []string) []string {
	shared, withheld := api.KeyVariables()
	withheld = append(withheld, "JUDGE_ENDPOINT") // `judge env` exports it, and a URL may hold a key.
	for _, settings := range judges {
		for _, s := range append([]config.Settings{settings}, settings.Panel...) {
			withheld = append(withheld, s.APIKeyEnv)
			for _, name := range s.HeaderEnv {
				withheld = append(withheld, name)
			}
		}
	}
	for _, assignment := range h.Environ {
		name, value, _ := strings.Cut(assignment, "=")
		isKnownKey := slices.Contains(shared, name) || slices.Contains(withheld, name)
		if isKnownKey && endpoint.NamesCredential(name) {
			h.Secrets.Add(value)
		}
		if isKnownKey || !isSetting(name) {
			secret.AddVariable(h.Secrets, name, value)
		}
	}
	h.learnArguments(command)
	return slices.DeleteFunc(slices.Clone(h.Environ), func(assignment string) bool {
		name, _, _ := strings.Cut(assignment, "=")
		return strings.HasPrefix(name, "E2E_") || slices.Contains(withheld, name) && !slices.Contains(shared, name)
	})
}

// isSetting spares a variable such as E2E_JUDGE_API_KEY_ENV, which only names a key. [Host.Guarded] learns the rest.
func isSetting(name string) bool {
	return slices.ContainsFunc(config.Keys(), func(key config.Key) bool {
		return name == key.Variable() || name == key.ShellName()
	})
}

// learnArguments reads NAME=value, --name=value, --name value and a header's "Name: value" as variables.
func (h *Host) learnArguments(command []string) {
	flag := ""
	for _, argument := range command {
		isFlag := strings.HasPrefix(argument, "-")
		if isFlag {
			flag = ""
		}
		secret.AddVariable(h.Secrets, flag, argument)
		name, value, hasValue := strings.Cut(argument, "=")
		secret.AddVariable(h.Secrets, name, value)
		header, value, _ := strings.Cut(argument, ": ")
		secret.AddVariable(h.Secrets, header, value)
		flag = ""
		if isFlag && !hasValue {
			flag = argument
		}
	}
}
