package drivers

import (
	"cmp"
	"context"
	"errors"
	"strings"
)

// openAI speaks to any chat-completions server.
type openAI struct{ chat }

func (o openAI) defaultEndpoint() string {
	base := cmp.Or(strings.TrimSpace(o.host.Env["OPENAI_BASE_URL"]), "https://api.openai.com/v1")
	return strings.TrimRight(base, "/") + "/chat/completions"
}

func (o openAI) login(context.Context) (Credential, error) {
	if _, err := o.authMode("api_key"); err != nil {
		return Credential{}, err
	}
	found, err := o.key("OPENAI_API_KEY")
	if _, missing := errors.AsType[*CredentialError](err); missing {
		if u, urlErr := ParseEndpoint(endpointOf(o.Settings, o)); urlErr == nil && IsLoopback(u) {
			return Credential{Source: "nowhere: a server on this machine needs no key"}, nil
		}
	}
	return found, err
}
