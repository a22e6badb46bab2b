package api

import (
	"cmp"
	"net/http"

	"llmjudge/drivers/internal/cause"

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

func chatBody(model string, p parameters, r *Request) ([]byte, error) {
	req := chatRequest{Model: model, MaxTokens: &p.maxTokens, Temperature: p.temperature, Messages: []chatMessage{{"user", r.Text()}}}
	if p.renameCap {
		req.MaxTokens, req.MaxCompletionTokens = nil, &p.maxTokens
	}
	return encode(req)
}

// chat is the part of a service that every chat-completions server shares.
type chat struct{ Account }

func (chat) authorize(req *http.Request, token string) error {
	if token != "" {
		req.Header.Set("Authorization", "Bearer "+token)
	}
	return nil
}

func (c chat) body(p parameters, r *Request) ([]byte, error) {
	return chatBody(c.Model, p, r)
}

func (chat) read(response gjson.Result, r *Request) Answer {
	choice := response.Get("choices.0")
	content, finish, refusal := choice.Get("message.content"), choice.Get("finish_reason").Str, choice.Get("message.refusal").Str
	if refusal = cmp.Or(refusal, content.Get(`#(type=="refusal").refusal`).Str); refusal != "" {
		finish = "refusal"
	}
	cutOff, ending := cause.OfEnding(finish, refusal)
	usage := response.Get("usage")
	got := Answer{
		Text:   content.Str,
		CutOff: cutOff,
		Broken: worst(errorInBody(response.Get("error")), errorInBody(choice.Get("error")), ending),
		Input:  int(usage.Get("prompt_tokens").Int()),
		Output: int(usage.Get("completion_tokens").Int()),
	}
	if content.IsArray() {
		got.Text = joinText(content)
	}
	// Some gateways leave the cached tokens out of prompt_tokens.
	cached := usage.Get("prompt_tokens_details.cached_tokens").Int() + usage.Get("cache_read_input_tokens").Int() + usage.Get("cache_creation_input_tokens").Int()
	got.checkUsage(r, got.Input+int(cached))
	return got
}
