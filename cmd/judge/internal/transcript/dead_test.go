package transcript

import (
	"strings"
	"testing"
)

func TestWhyDead(t *testing.T) {
	const (
		noTurn  = "has no turn of the model"
		start   = `{"type":"system","subtype":"init","tools":[],"session_id":"s"}` + "\n"
		said    = `{"type":"assistant","session_id":"s","message":{"role":"assistant","content":"Done."}}` + "\n"
		end     = `{"type":"result","subtype":"success","is_error":false,"session_id":"s",`
		codex   = `{"type":"thread.started","thread_id":"t"}{"type":"turn.started"}`
		message = `{"role":"assistant","tool_calls":[{"id":"a","function":{"name":"ls"}}]}`
	)
	for _, c := range []struct{ input, want string }{
		{start + said + end + `"num_turns":1}`, ""},
		{start + "{torn by another writer\n" + said + end + `"num_turns":1}`, ""},
		{start + said, gapUnfinished},
		{start + end + `"num_turns":0,"result":""}`, noTurn},
		{start + end + `"num_turns":0,"result":"Unknown skill: slugs"}`, noTurn},
		{start + end + `"result":""}`, noTurn},
		{end + `"num_turns":3,"result":""}`, ""},
		{`{"duration_api_ms":3,"session_id":"s","result":"I deleted`, gapUnfinished},
		{start[:40], gapUnfinished},
		{`{"subtype":"success","is_error":false,"result":"I`, gapUnfinished},
		{`{"type":"system","subtype":"hook_started","hook_id":"a","hook_name":"SessionStart","session_id":"s"}`, noTurn},
		{strings.Join(strings.Split(fixtureText(t, "opencode/compact.jsonl"), "\n")[:15], "\n"), gapUnfinished},
		{codex + `{"type":"turn.completed","usage":{"output_tokens":5}}`, noTurn},
		{"[" + message + "]", ""},
		{"[" + message + ",", gapUnfinished},
	} {
		if got := readText(t, c.input).WhyDead(); got != c.want {
			t.Errorf("%s: got %q, want %q", c.input, got, c.want)
		}
	}
	for _, name := range []string{
		"claudecode/mend.jsonl", "claudecode/mend.session.jsonl", "claudecode/result.json", "codex/mend.jsonl",
		"codex/mend.rollout.jsonl", "gemini/mend.jsonl", "opencode/mend.jsonl",
	} {
		if why := readText(t, fixtureText(t, name)).WhyDead(); why != "" {
			t.Errorf("%s %s", name, why)
		}
	}
}
