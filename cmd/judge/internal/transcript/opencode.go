package transcript

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"
)

// opencode reads `opencode run --format json`, which writes each part of a message once it is whole.
var opencode = format{
	name: "opencode",
	claims: func(e event) bool {
		if !e.has("type", "timestamp", "sessionID") {
			return false
		}
		return e.has("part.type", "part.messageID") || e.text("type") == "error" && e.has("error.name")
	},
	open: func(b *builder) reader { return &opencodeReader{builder: b} },
}

type opencodeReader struct{ *builder }

func (r *opencodeReader) read(e event) {
	part := e.Get("part")
	// A part is written again when it changes, as when compaction prunes an old result.
	if id := part.Get("id").Str; id != "" && !r.isNew(id, part.Get("text").Str) {
		return
	}
	switch e.text("type") {
	case "step_start":
		r.awaitsEnd = true
	case "step_finish":
		r.awaitsEnd = part.Get("reason").Str == "tool-calls"
		r.run.Usage.InputTokens += sum(part, "tokens.input", "tokens.cache.read", "tokens.cache.write")
		r.run.Usage.OutputTokens += sum(part, "tokens.output", "tokens.reasoning")
		r.run.Usage.CostUSD += part.Get("cost").Float()
	case "text":
		r.spoken(part)
	case "reasoning":
		r.say(Thought, plain(part.Get("text").Str))
	case "tool_use":
		r.awaitsEnd = true
		r.tool(part)
	case "error":
		r.awaitsEnd = false
		r.fail(cmp.Or(e.text("error.data.message"), e.text("error.name"), contentOf(e.Get("error")).text))
	default:
		r.unknown(e.Result)
		return
	}
	r.keepRest(part, "text", "state", "metadata")
}

func (r *opencodeReader) finish() {}

func (r *opencodeReader) spoken(part gjson.Result) {
	switch {
	case part.Get("metadata.compaction_continue").Bool():
		r.awaitsEnd = true // The step that ended before this was only the summary.
		// Only now does it show that the text before was a summary, and not the agent's answer.
		if last := r.last(); last.Kind == Agent {
			r.run.Steps[last.Number-1].Kind = Other
			r.run.Steps[last.Number-1].Label = "summary"
		}
		r.other("compaction", plain("The conversation was compacted here."))
	case part.Get("synthetic").Bool():
		r.other("client", plain(part.Get("text").Str))
	default:
		r.say(Agent, plain(part.Get("text").Str))
	}
}

// tool adds a call and its result, which are one event.
func (r *opencodeReader) tool(part gjson.Result) {
	state := part.Get("state")
	r.call("", part.Get("tool").Str, state.Get("input"))

	// The metadata repeats the output, but it is all that is left of a call that was interrupted.
	output := firstOf(state, "output", "metadata.output").Str
	var all collector
	all.add(plain(strings.TrimSuffix(output, "\n")))
	all.add(plain(state.Get("error").Str))
	for attachment := range elements(state.Get("attachments")) {
		all.add(content{pictures: contentOf(attachment.Get("url")).pictures})
	}
	// A command that fails has the status "completed". One that was killed has a null exit code.
	exit := state.Get("metadata.exit")
	if exit.Int() != 0 {
		all.add(plain(fmt.Sprintf("exit code %d", exit.Int())))
	}
	r.result("", all.content(), state.Get("status").Str == "error" || exit.Exists() && exit.Raw != "0")
	if part.Get("tool").Str == "task" {
		r.noteUnseenSubagent()
	}
}
