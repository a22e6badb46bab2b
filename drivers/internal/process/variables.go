package process

import (
	"maps"

	"mvdan.cc/sh/v3/expand"

	"llmjudge/config"
)

// Variables is the caller's shell as mvdan/sh wants to see it: all of env, exported where environ has the name.
func Variables(env config.Env, environ []string) expand.Environ {
	vars, exported := make(variables), config.ParseEnv(environ)
	for _, layer := range []config.Env{exported, env} {
		for name, value := range layer {
			_, isExported := exported[name]
			vars[name] = expand.Variable{Set: true, Kind: expand.String, Str: value, Exported: isExported}
		}
	}
	return vars
}

type variables map[string]expand.Variable

func (v variables) Get(name string) expand.Variable { return v[name] }

func (v variables) Each(yield func(string, expand.Variable) bool) { maps.All(v)(yield) }

// Exported is the environment of a program that mvdan/sh starts. It is never nil, which would mean our own.
func Exported(env expand.Environ) []string {
	list := []string{}
	// Each lists the outer scopes first, so the last of a name is the visible one.
	for name, v := range maps.Collect(env.Each) {
		if v.IsSet() && v.Exported && v.Kind == expand.String {
			list = append(list, name+"="+v.Str)
		}
	}
	return list
}
