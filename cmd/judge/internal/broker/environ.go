package broker

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config"
	"llmjudge/drivers"
)

// variables are what leads the command to the broker.
func (b *Broker) variables(o Options) config.Env {
	env := config.Env{drivers.BrokerVariable: "http://" + b.address, drivers.PlaceholderVariable: b.routes[0].Placeholder}
	if b.socket != "" {
		env[drivers.BrokerVariable] = "unix:" + b.socket
	}
	for _, r := range b.routes {
		if !r.agent {
			source, isVariable := strings.CutPrefix(r.credential.Source, "$")
			if isVariable {
				env[source] = r.Placeholder
			}
			if syntax.ValidName(r.KeyEnv) {
				env[r.KeyEnv] = r.Placeholder
			}
			continue
		}
		agent := r.upstream.Agent
		maps.DeleteFunc(env, func(name, _ string) bool { return slices.Contains(agent.Variables, name) })
		base := "http://" + b.address + strings.TrimSuffix(r.path(), agent.Path)
		maps.Copy(env, agent.Environ(base, r.Placeholder, r.credential.Token, o.HostLogin))
	}
	return env
}

// commandEnviron is our own environment with the credential gone, under whatever name it stood.
func (b *Broker) commandEnviron(added config.Env, o Options) []string {
	env := config.ParseEnv(b.host.Environ)
	maps.Copy(env, o.Overrides)
	delete(env, "E2E_JUDGE_KEY_COMMAND") // it says how to get the credential, and may hold it
	for _, name := range b.withheld {
		delete(env, name)
	}
	secrets := b.sureSecrets()
	var agentVariables []string
	for _, r := range b.routes {
		if r.credential.Token != "" {
			secrets = append(secrets, r.credential.Token)
		}
		if r.upstream.Agent != nil {
			agentVariables = r.upstream.Agent.Variables
		}
	}
	for name, value := range env {
		if shown := b.host.Secrets.Shown(value); shown != value && !holdsSecret(shown, secrets) {
			env[name] = shown
		} else if holdsSecret(value, secrets) || o.Agent && slices.Contains(agentVariables, name) {
			delete(env, name)
			// A shell driver may read a variable of its own choosing.
			i := slices.IndexFunc(b.routes, func(r *route) bool { return r.credential.Token == strings.TrimSpace(value) })
			if i >= 0 && b.routes[i].upstream.Authorize == nil && !slices.Contains(agentVariables, name) {
				env[name] = b.routes[i].Placeholder
			}
		}
	}
	maps.Copy(env, added)
	// curl and most clients would send a request for loopback to the proxy.
	if cmp.Or(env["http_proxy"], env["HTTP_PROXY"], env["https_proxy"], env["HTTPS_PROXY"], env["all_proxy"], env["ALL_PROXY"]) != "" {
		bypass := strings.TrimPrefix(cmp.Or(env["no_proxy"], env["NO_PROXY"])+",127.0.0.1", ",")
		env["no_proxy"], env["NO_PROXY"] = bypass, bypass
	}
	return assignments(env)
}

func holdsSecret(value string, secrets []string) bool {
	// A very short secret could be part of PATH by chance.
	const distinctive = 8
	return slices.ContainsFunc(secrets, func(secret string) bool {
		return strings.TrimSpace(value) == secret || len(secret) >= distinctive && strings.Contains(value, secret)
	})
}

func assignments(env config.Env) []string {
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(env)) {
		lines = append(lines, name+"="+env[name])
	}
	return lines
}
