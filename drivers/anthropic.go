package drivers

import (
	"context"
	"net/http"
	"strings"

	"github.com/tidwall/gjson"

	"llmjudge/config"
	"llmjudge/drivers/internal/cause"
)

const (
	// The newer version has no temperature.
	anthropicVersion = "2023-06-01"
	oauthBeta        = "oauth-2025-04-20"
)

// anthropic speaks the Messages API with a key from a variable.
type anthropic struct{ account }

func (anthropic) defaultEndpoint() string { return config.StockEndpoint }

func (a anthropic) login(context.Context) (Credential, error) { return a.key() }

func (anthropic) authorize(req *http.Request, token string) error {
	oauth := IsOAuthToken(token)
	setAnthropicHeaders(req.Header, token, oauth, oauth)
	return nil
}

// IsOAuthToken reports whether an Anthropic credential is a login and not an API key.
func IsOAuthToken(token string) bool { return strings.HasPrefix(token, "sk-ant-oat") }

// setAnthropicHeaders keeps a version and betas that a client of the broker has set.
func setAnthropicHeaders(h http.Header, token string, bearer, oauth bool) {
	if h.Get("Anthropic-Version") == "" {
		h.Set("Anthropic-Version", anthropicVersion)
	}
	if bearer {
		h.Set("Authorization", "Bearer "+token)
	} else {
		h.Set("X-Api-Key", token)
	}
	if betas := h.Values("Anthropic-Beta"); oauth && !strings.Contains(strings.Join(betas, ","), oauthBeta) {
		h.Set("Anthropic-Beta", strings.Join(append(betas, oauthBeta), ","))
	}
}

func (a anthropic) body(p parameters, message string) ([]byte, error) {
	return chatBody(a.Model, p, message)
}

func (anthropic) read(response gjson.Result, _ string) answer {
	cutOff, ending := cause.OfEnding(response.Get("stop_reason").Str, response.Get("stop_details.explanation").Str)
	got := answer{text: joinText(response.Get("content")), cutOff: cutOff, broken: worst(errorInBody(response.Get("error")), ending)}
	got.input, got.output = anthropicUsage(response.Get("usage"))
	return got
}

func anthropicUsage(usage gjson.Result) (input, output int) {
	for _, kind := range []string{"input_tokens", "cache_creation_input_tokens", "cache_read_input_tokens"} {
		input += int(usage.Get(kind).Int())
	}
	return input, int(usage.Get("output_tokens").Int())
}

// joinText joins the answer in a list of blocks or parts, and leaves out the thinking.
func joinText(blocks gjson.Result) string {
	var text strings.Builder
	for _, block := range blocks.Array() {
		if kind := block.Get("type").Str; (kind == "" || kind == "text") && !block.Get("thought").Bool() {
			text.WriteString(block.Get("text").Str)
		}
	}
	return text.String()
}
