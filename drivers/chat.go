package drivers

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"unicode"

	"github.com/tidwall/gjson"
)

// chatRequest is the body of both chat completions and the Messages API.
type chatRequest struct {
	Model               string        `json:"model"`
	MaxTokens           *int          `json:"max_tokens,omitempty"`
	MaxCompletionTokens *int          `json:"max_completion_tokens,omitempty"`
	Temperature         *float64      `json:"temperature,omitempty"`
	Messages            []chatMessage `json:"messages"`
}

type chatMessage struct {
	Role    string `json:"role"`
	Content string `json:"content"`
}

func chatBody(model string, p parameters, message string) ([]byte, error) {
	req := chatRequest{Model: model, MaxTokens: &p.maxTokens, Temperature: p.temperature, Messages: []chatMessage{{"user", message}}}
	if p.renameCap {
		req.MaxTokens, req.MaxCompletionTokens = nil, &p.maxTokens
	}
	return json.Marshal(req)
}

// chat is the part of a service that every chat-completions server shares.
type chat struct{ account }

func (chat) authorize(req *http.Request, token string) error {
	if token != "" {
		req.Header.Set("Authorization", "Bearer "+token)
	}
	return nil
}

func (c chat) body(p parameters, message string) ([]byte, error) {
	return chatBody(c.Model, p, message)
}

func (chat) read(response gjson.Result, message string) answer {
	choice := response.Get("choices.0")
	content, finish := choice.Get("message.content"), choice.Get("finish_reason").Str
	got := answer{
		text:    content.Str,
		cutOff:  finish == "length",
		problem: cmp.Or(response.Get("error.message").Str, response.Get("error").Str, choice.Get("error.message").Str),
		input:   int(response.Get("usage.prompt_tokens").Int()),
		output:  int(response.Get("usage.completion_tokens").Int()),
	}
	if content.IsArray() {
		got.text = joinText(content)
	}
	if refusal := choice.Get("message.refusal").Str; refusal != "" || finish == "content_filter" {
		got.problem = "the model refused to answer. " + refusal
	}
	if got.input > 0 {
		// No server's window is so small that it would cut a shorter prompt.
		const smallestWindow = 1500
		if least := fewestTokens(message); least > smallestWindow && got.input < least*3/4 {
			got.spoiled = true
			got.problem = fmt.Sprintf("the server truncated the prompt: it read %d tokens of at least %d; "+
				"raise its context window (OLLAMA_CONTEXT_LENGTH) or judge a smaller subject", got.input, least)
		}
	}
	return got
}

// fewestTokens is a count that tokenizers do not go below: one token for each
// word, and one more for every ten bytes of a long word.
func fewestTokens(message string) int {
	const longestToken = 10
	tokens, room := 0, 0
	for _, r := range message {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			room = 0
			continue
		}
		if room <= 0 {
			tokens, room = tokens+1, longestToken
		}
		room -= len(string(r))
	}
	return tokens
}
