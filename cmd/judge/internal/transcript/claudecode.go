package transcript

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// claudeCode reads `claude -p` with --output-format stream-json or json, and the sessions that Claude Code stores.
var claudeCode = format{
	name: "Claude Code",
	claims: func(e event) bool {
		if e.list != "" || !firstOf(e.Result, "session_id", "sessionId").Exists() {
			return false
		}
		switch e.text("type") {
		case "system":
			return e.text("subtype") == "init" && e.has("tools") || e.has("hook_id", "hook_name")
		case "user", "assistant":
			return e.has("message.role", "message.content")
		case "result":
			return e.has("subtype", "is_error")
		}
		return false
	},
	claimsTorn: func(e event) bool {
		isStart := e.text("type") == "system" && e.text("subtype") == "init"
		return isStart || e.has("duration_api_ms") || e.has("subtype", "is_error")
	},
	open: func(b *builder) reader { return &claudeReader{builder: b} },
}

type claudeReader struct {
	*builder
	hasEvents bool   // whether the file has the conversation, and not only its result
	answer    string // the last thing that the main agent said
	messages  Usage  // the sum over the messages, for a run that has no result

	// A stored session notes that a call has started, often before it writes the call's own event.
	started []startedCall

	// The pieces of a block count only if its whole event never comes.
	partial     strings.Builder
	partialKind Kind
	partialLine int
}

type startedCall struct {
	id, tool, input string
	line            int
}

func (r *claudeReader) read(e event) {
	kind := e.text("type")
	r.follow(e, kind)
	switch kind {
	case "assistant":
		r.markSubagent(e)
		r.assistant(e)
	case "user":
		r.markSubagent(e)
		r.user(e)
	case "stream_event":
		r.piece(e.Get("event"))
	case "result":
		r.outcome(e)
	case "system":
		r.system(e)
	case "attachment":
		r.attachment(e.Get("attachment"))
	case "cost-state":
		r.run.Usage = totalUsage(e.Get("modelUsage"), e.Get("totalCostUSD").Float())
	case "call-started":
		r.noteStarted(e)
	case "queue-operation", "last-prompt", "file-history-snapshot", "progress", "tool_progress", "rate_limit_event",
		"ai-title", "custom-title", "permission-mode", "mode", "tools-used", "atis-latch":
		// These repeat a step, or hold the client's own state.
	default:
		if !strings.HasPrefix(kind, "api-request") { // These hold the client's instructions and tools.
			r.unknown(e.Result)
		}
	}
}

// follow notes how much of the run the file has. Only a stream has a final event, and a stored session has none.
func (r *claudeReader) follow(e event, kind string) {
	switch kind {
	case "assistant", "user", "stream_event":
		isStored := e.rare("sessionId").Exists()
		r.hasEvents = r.hasEvents || kind != "user" || isStored
		r.awaitsEnd = r.awaitsEnd || !isStored && e.has("session_id")
	case "system":
		r.awaitsEnd = r.awaitsEnd || e.text("subtype") == "init"
	case "result":
		r.awaitsEnd = false
	}
}

func (r *claudeReader) markSubagent(e event) {
	parent := e.rare("parent_tool_use_id").Str
	if parent != "" || e.rare("isSidechain").Bool() {
		r.inSubagent(parent)
	}
}

func (r *claudeReader) assistant(e event) {
	r.partial.Reset()
	message := e.Get("message")
	blocks := message.Get("content")
	if e.rare("isApiErrorMessage").Bool() || e.rare("error").Str != "" {
		r.fail(contentOf(blocks).text) // The client wrote this message, not the model.
		return
	}
	r.message(Agent, blocks)
	if last := r.last(); last.Kind == Agent && !last.Subagent {
		r.answer = last.Text
	}
	// Each block of a message is an event, and each repeats the message's usage.
	if r.firstTime(message.Get("id").Str) {
		r.messages.addAnthropic(message.Get("usage"))
	}
}

func (r *claudeReader) user(e event) {
	blocks := e.Get("message.content")
	isResult := blocks.Get(`#(type=="tool_result")`).Exists()
	switch {
	case isResult:
		r.message(User, blocks)
		if e.has("toolUseResult.agentId") {
			r.noteUnseenSubagent()
		}
	case e.Get("isCompactSummary").Bool(), e.Get("isSynthetic").Bool() && r.last().Label == "compaction":
		r.other("summary", contentOf(blocks))
	case e.Get("isMeta").Bool(), e.Get("isSynthetic").Bool():
		r.other("client", contentOf(blocks)) // A hook's feedback or a skill's text is not the user's word.
	case r.subagent:
		if !r.repeatsPrompt(blocks) {
			r.other("prompt", contentOf(blocks))
		}
	default:
		r.message(User, blocks)
	}
}

// noteStarted holds a call back, and forgets those whose own events have come by now.
func (r *claudeReader) noteStarted(e event) {
	const mostAtOnce = 100
	r.started = append(r.started, startedCall{
		id:    strings.Clone(e.text("toolUseId")),
		tool:  strings.Clone(e.text("name")),
		input: strings.Clone(e.Get("input").Raw),
		line:  e.line,
	})
	r.started = slices.DeleteFunc(r.started, func(call startedCall) bool { return r.calls[call.id] > 0 })
	if len(r.started) > mostAtOnce {
		r.keepStarted()
	}
}

// keepStarted adds the calls that began in a session that was killed before it could write them.
func (r *claudeReader) keepStarted() {
	for _, call := range r.started {
		if r.calls[call.id] == 0 {
			r.startEvent(call.line)
			r.call(call.id, call.tool, gjson.Parse(call.input))
		}
	}
	r.started = nil
}

// repeatsPrompt reports whether a sub-agent's message is the prompt in the call that started it.
func (r *claudeReader) repeatsPrompt(blocks gjson.Result) bool {
	if r.parent == 0 {
		return false
	}
	said := contentOf(blocks)
	return len(said.pictures) == 0 && gjson.GetBytes(r.run.Steps[r.parent-1].Input, "prompt").Str == said.text
}

func (r *claudeReader) system(e event) {
	switch e.text("subtype") {
	case "init", "status", "thinking_tokens", "turn_duration", "hook_started":
	case "task_started", "task_progress", "task_updated":
	case "task_notification": // For a task in the background, this is all that says how it ended.
		r.other("task "+e.text("status"), plain(e.text("summary")))
	case "compact_boundary":
		r.other("compaction", plain("The conversation was compacted here."))
	default:
		r.other(e.text("subtype"), textOfExcept(e.Result, isEnvelope))
	}
}

// isEnvelope reports whether a stored session adds this member to every event.
func isEnvelope(name string) bool {
	switch name {
	case "cwd", "version", "gitBranch", "userType", "entrypoint", "slug", "isSidechain", "isMeta", "level":
		return true
	}
	return false
}

// attachment keeps all but those that are known to be the client's instructions.
func (r *claudeReader) attachment(attached gjson.Result) {
	switch attached.Get("type").Str {
	case "queued_command":
		r.say(User, contentOf(attached.Get("prompt")))
	case "agent_listing_delta", "compact_file_reference", "date", "deferred_tools_delta", "environment", "model",
		"prompt_snapshot", "remote_session_change", "session_context", "skill_listing":
	default:
		r.unknown(attached)
	}
}

func (r *claudeReader) piece(streamed gjson.Result) {
	switch streamed.Get("type").Str {
	case "message_start":
		r.keepPartial()
	case "content_block_delta":
		delta := streamed.Get("delta")
		piece := firstOf(delta, "text", "thinking").Str
		if piece == "" || r.partial.Len() > maxText {
			return
		}
		if r.partial.Len() == 0 {
			r.partialLine = r.line
			r.partialKind = Agent
			if delta.Get("thinking").Exists() {
				r.partialKind = Thought
			}
		}
		r.partial.WriteString(piece)
	}
}

func (r *claudeReader) keepPartial() {
	line := r.line
	r.line = r.partialLine
	r.say(r.partialKind, plain(r.partial.String()))
	r.line = line
	r.partial.Reset()
}

func (r *claudeReader) outcome(e event) {
	r.keepPartial()
	if turns := e.Get("num_turns"); turns.Exists() {
		r.run.statesTurns = true
		r.run.turns += turns.Int()
	}
	answer := e.text("result")
	if !r.hasEvents {
		r.other("denied calls", textOf(e.Get("permission_denials")))
	}
	switch {
	case e.Get("is_error").Bool(), strings.HasPrefix(e.text("subtype"), "error"):
		r.fail(cmp.Or(answer, contentOf(e.Get("errors")).text, e.text("subtype")))
	case !strings.HasSuffix(strings.TrimSpace(r.answer), strings.TrimSpace(answer)):
		r.say(Agent, plain(answer))
	}
	if !r.hasEvents {
		r.say(Agent, fieldsOf(e.Get("structured_output"), nil))
	}
	total := totalUsage(e.Get("modelUsage"), e.Get("total_cost_usd").Float())
	if total.InputTokens == 0 {
		total.addAnthropic(e.Get("usage"))
	}
	r.run.Usage = total
}

func (r *claudeReader) finish() {
	r.keepStarted()
	r.keepPartial()
	if r.run.Usage == (Usage{}) {
		r.run.Usage = r.messages
	}
	if !r.hasEvents && !r.awaitsEnd {
		r.run.CallsFlag = "--output-format stream-json --verbose"
	}
}

// totalUsage adds up what each model spent in the whole session, with its sub-agents and its compactions.
func totalUsage(models gjson.Result, cost float64) Usage {
	total := Usage{CostUSD: cost}
	models.ForEach(func(_, model gjson.Result) bool {
		total.InputTokens += sum(model, "inputTokens", "cacheReadInputTokens", "cacheCreationInputTokens")
		total.OutputTokens += sum(model, "outputTokens")
		return true
	})
	return total
}

func (u *Usage) addAnthropic(usage gjson.Result) {
	u.InputTokens += sum(usage, "input_tokens", "cache_read_input_tokens", "cache_creation_input_tokens")
	u.OutputTokens += sum(usage, "output_tokens")
}
