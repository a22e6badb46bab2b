// Package transcript reads the record of an agent's run as a list of steps, whichever agent wrote it.
//
// split.go cuts a stream into events, read.go finds the format that claims them, and the format's own file tells a
// builder what each event says. docs/transcripts.md explains how to add a format.
package transcript

import "encoding/json"

// A Kind says who spoke in a step, or what happened.
type Kind string

// The kinds of step.
const (
	User    Kind = "user"    // what the agent was asked or told
	Agent   Kind = "agent"   // what the agent said
	Thought Kind = "thought" // what it said to itself
	Call    Kind = "call"    // a tool that it asked for
	Result  Kind = "result"  // what the tool answered
	Other   Kind = "other"   // anything else that holds text
)

// A Step is one thing that was said or done. Its JSON is a line of `judge show --format json`.
type Step struct {
	Number int             `json:"step"` // from 1
	Kind   Kind            `json:"kind"`
	Tool   string          `json:"tool"` // of a call or a result
	Text   string          `json:"text"` // for a call, its input as lines of "name: value"
	Input  json.RawMessage `json:"input"`
	Failed bool            `json:"failed"`
	Line   int             `json:"line"` // of the file, where the step's event starts

	Label    string    `json:"label,omitempty"`    // what a step of the kind Other is, such as "error"
	Call     int       `json:"call,omitempty"`     // the step that a result answers
	Subagent bool      `json:"subagent,omitempty"` // whether a sub-agent took the step
	Parent   int       `json:"parent,omitempty"`   // the call that started the sub-agent, if that is known
	Pictures []Picture `json:"pictures,omitempty"`
}

// A Picture is an image or a PDF that a step held as base64.
type Picture struct {
	Number    int    `json:"picture"` // from 1, through the whole transcript
	MediaType string `json:"media_type"`
	Data      []byte `json:"-"`
}

// Usage is what the agent spent, as far as its transcript says. Zero means that it does not say.
type Usage struct {
	InputTokens  int64 // with those read from a cache or written to one
	OutputTokens int64 // with those spent on thoughts
	CostUSD      float64
}

// A Transcript is one run of an agent.
type Transcript struct {
	Format string // such as "Claude Code"
	Steps  []Step
	Usage  Usage

	// Error is the error in which the run ended, or "" if it did not end in one.
	Error string
	// CallsFlag is set if this form never holds tool calls. It is the agent's flag that would record them.
	CallsFlag string
	// Gap is set if a part of the run is not in the file. It says why, in words that follow the file's name.
	Gap string

	Size   int64  // of the file, in bytes
	SHA256 string // of the file

	isUnfinished bool // whether the last run in it lacks the final event that its form has
	statesTurns  bool // whether the client says how many turns the model took
	turns        int64
}
