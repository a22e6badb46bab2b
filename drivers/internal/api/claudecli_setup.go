package api

import (
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers/internal/endpoint"
)

// A claudeSetup is the part of the user's Claude settings and variables that reaches a provider.
// claude is told to read no settings itself, since new ways to steer it come with each version.
type claudeSetup struct {
	env      config.Env
	stray    config.Env // the exported keys, which are not in env
	settings map[string]json.RawMessage
	global   config.Env // the env block of .claude.json, which no flag turns off

	hidesLogin bool // the files turn on bare mode, in which claude reads no login
}

func claudeFixedEnv() config.Env {
	return config.Env{
		"CLAUDE_CODE_DISABLE_ATTACHMENTS": "1", "CLAUDE_CODE_DISABLE_FILE_MENTIONS": "1", // an @path in a subject would pull in a file
		"CLAUDE_CODE_MAX_RETRIES": "2", // its own ten outlast our deadline, which hides the cause
		// A refused or shortened subject must not come back as an answer.
		"CLAUDE_CODE_DISABLE_REFUSAL_RETRY": "1", "CLAUDE_CODE_DISABLE_REFUSAL_FALLBACK": "1", "DISABLE_COMPACT": "1",
		"CLAUDE_CODE_DISABLE_ENVIRONMENT_INFO": "1", // advice about tools that it does not have
	}
}

// readClaudeFile returns nothing for a missing or damaged file, which claude ignores too.
func readClaudeFile(path string) (doc gjson.Result, env config.Env) {
	data, _ := os.ReadFile(path)
	if src := text.Document(data); gjson.Valid(src) {
		doc = gjson.Parse(src)
	}
	env = config.Env{}
	for name, value := range doc.Get("env").Map() {
		env[name] = value.String()
	}
	return doc, env
}

func readClaudeFiles(exported config.Env) (settings gjson.Result, user, global config.Env) {
	dir, home := exported["CLAUDE_CONFIG_DIR"], cmp.Or(exported["HOME"], exported["USERPROFILE"])
	if dir == "" && home == "" {
		return settings, nil, nil // a relative path would be the project's
	}
	settings, user = readClaudeFile(filepath.Join(cmp.Or(dir, filepath.Join(home, ".claude")), "settings.json"))
	_, global = readClaudeFile(filepath.Join(cmp.Or(dir, home), ".claude.json"))
	return settings, user, global
}

func claudeSecrets(a Account) (found []string) {
	for _, name := range anthropicVariables() {
		found = append(found, a.Env[name])
	}
	_, user, global := readClaudeFiles(config.ParseEnv(a.Environ))
	for _, env := range []config.Env{user, global} {
		for name, value := range env {
			// Switches and counts have such names too.
			if endpoint.IsCredentialName(name) && strings.Trim(value, "0123456789") != "" && value != "true" && value != "false" {
				found = append(found, value)
			}
		}
	}
	return found
}

func readClaudeSetup(a Account) claudeSetup {
	exported := config.ParseEnv(a.Environ)
	doc, user, global := readClaudeFiles(exported)
	s := claudeSetup{env: config.Env{}, stray: config.Env{}, settings: map[string]json.RawMessage{}, global: global}
	for _, name := range claudeKeyNames() {
		if trimKey(exported[name]) != "" {
			s.stray[name] = exported[name]
		}
		delete(exported, name)
	}
	s.hidesLogin = cmp.Or(user["CLAUDE_CODE_SIMPLE"], global["CLAUDE_CODE_SIMPLE"]) != ""
	layers := []config.Env{exported, global, user}
	cloud := slices.ContainsFunc(layers, usesCloud)
	// A cloud or a gateway has its own names for the models, so there a mapping is part of the route.
	renames := func(layer config.Env) bool { return cloud || layer["ANTHROPIC_BASE_URL"] != "" }
	for _, layer := range layers {
		for name, value := range layer {
			if !steersClaude(name) && (renames(layer) || !strings.HasPrefix(name, "ANTHROPIC_DEFAULT_")) {
				s.env[name] = value
			}
		}
	}
	for key, value := range doc.Map() {
		if hasAny(key, "Helper AuthRefresh CredentialExport forceLogin") || key == "modelOverrides" && renames(user) {
			s.settings[key] = json.RawMessage(value.Raw)
		}
	}
	if a.namedKey() != nil {
		delete(s.settings, "apiKeyHelper")
		maps.DeleteFunc(s.env, func(name, _ string) bool { return slices.Contains(anthropicVariables(), name) })
	}
	maps.Copy(s.env, claudeFixedEnv())
	return s
}

func usesCloud(env config.Env) bool {
	return slices.ContainsFunc(strings.Fields("BEDROCK VERTEX FOUNDRY MANTLE ANTHROPIC_AWS GATEWAY"), func(cloud string) bool {
		return !slices.Contains([]string{"", "0", "false"}, env["CLAUDE_CODE_USE_"+cloud])
	})
}

// steersClaude knows the variables that change the question, the answer or the way that claude runs.
// Any other stays, since a key helper or a cloud's SDK may need it.
func steersClaude(name string) bool {
	if own, ok := strings.CutPrefix(name, "CLAUDE_CODE_"); ok {
		return hasAny(own, "THINKING EFFORT EXTRA_BODY MAX_OUTPUT MAX_CONTEXT MAX_TURNS SYSTEM_PROMPT PROMPT_STRINGS REMINDER "+
			"SIMPLE BRIEF PROACTIVE COORDINATOR PLAN_MODE ADVISOR RESUME RETRY_WATCHDOG")
	}
	return slices.Contains(strings.Fields("CLAUDECODE PWD OLDPWD CLAUDE_EFFORT MAX_THINKING_TOKENS DISABLE_INTERLEAVED_THINKING ANTHROPIC_MODEL"), name)
}

func hasAny(s, words string) bool {
	return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(s, word) })
}

// with returns the environment of a claude that gets these keys, and the text of its only settings file.
func (s claudeSetup) with(keys config.Env) (environ []string, settings []byte) {
	env := config.Env{}
	maps.Copy(env, keys)
	maps.Copy(env, s.env)
	for name, value := range env {
		environ = append(environ, name+"="+value)
	}
	// The file outranks .claude.json, where an empty value undoes a variable.
	over := config.Env{}
	for name, value := range s.global {
		if env[name] != value {
			over[name] = env[name]
		}
	}
	file := maps.Clone(s.settings)
	file["env"], _ = encode(over)
	settings, _ = encode(file)
	return environ, settings
}
