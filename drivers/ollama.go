package drivers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"sync"

	"github.com/tidwall/gjson"

	"llmjudge/drivers/internal/credential"
	"llmjudge/drivers/internal/transport"
)

// signedRequests stands where a token would: the key itself never leaves its file.
const signedRequests = "keypair"

// ollama speaks to Ollama's cloud with a key or a key pair.
type ollama struct {
	chat
	keyPair func() (*credential.OllamaKey, error)
}

func newOllama(a account) service {
	o := &ollama{chat: chat{a}}
	o.keyPair = sync.OnceValues(func() (*credential.OllamaKey, error) {
		key, err := credential.ReadOllamaKey(o.keyPath(), o.host.OS)
		if err != nil {
			return nil, o.fileError("keypair", err, "run `ollama signin` and point OLLAMA_KEYPAIR_PATH at ~/.ollama/id_ed25519, or use an API key",
				"llm_judge_driver_ollama-cloud: Ed25519 signing failed")
		}
		return key, nil
	})
	return o
}

func (o *ollama) defaultEndpoint() string {
	return cmp.Or(o.host.Env["OLLAMA_COMPLETIONS_ENDPOINT"], "https://ollama.com/v1/chat/completions")
}

func (o *ollama) keyPath() string {
	env := o.host.Env
	return cmp.Or(env["OLLAMA_KEYPAIR_PATH"], cmp.Or(env["CREWRIG_E2E_HOME"], env["HOME"]+"/.crewrig-e2e")+"/ollama/id_ed25519")
}

func (o *ollama) login(ctx context.Context) (Credential, error) {
	mode, err := o.authMode("api_key", "keypair")
	switch {
	case err != nil:
		return Credential{}, err
	case mode == "api_key":
		return o.key("OLLAMA_API_KEY")
	}
	key, err := o.keyPair()
	if err != nil {
		return Credential{}, err
	}
	if tokenURL := o.host.Env["OLLAMA_TOKEN_ENDPOINT"]; tokenURL != "" {
		return o.exchange(ctx, tokenURL, key.Assertion(o.host.Now()))
	}
	return Credential{Token: signedRequests, Source: "the key pair in " + o.keyPath()}, nil
}

// exchange trades a signed assertion for a token, as the original did.
func (o *ollama) exchange(ctx context.Context, tokenURL, assertion string) (Credential, error) {
	o.host.Secrets.Add(assertion)
	ctx, cancel := context.WithTimeout(ctx, exchangeTimeout)
	defer cancel()
	body, _ := json.Marshal(map[string]string{"grant_type": "urn:ietf:params:oauth:grant-type:jwt-bearer", "assertion": assertion})
	var response string
	req, err := newPost(ctx, tokenURL, body)
	if err == nil {
		response, err = o.sender.Once(req)
	}
	if token := cmp.Or(gjson.Get(response, "access_token").Str, gjson.Get(response, "token").Str); token != "" {
		return NewCredential(token, "an exchange of the key pair in "+o.keyPath())
	}

	warning := "token exchange response did not include access_token/token"
	if refusal, refused := errors.AsType[*transport.Refusal](err); response == "" && (!refused || !refusal.HasBody()) {
		warning = "token exchange failed at " + o.host.Secrets.PublicEndpoint(tokenURL)
	}
	cause := warning
	if err != nil {
		cause = "the token exchange failed: " + excerpt(err.Error(), o.host.Secrets)
	}
	return Credential{}, &CredentialError{
		Cause:    cause + "; unset OLLAMA_TOKEN_ENDPOINT to sign each request, as Ollama's own client does",
		Warnings: []string{"llm_judge_driver_ollama-cloud: " + warning},
	}
}

func (o *ollama) authorize(req *http.Request, token string) error {
	if token != signedRequests {
		return o.chat.authorize(req, token)
	}
	key, err := o.keyPair()
	if err != nil {
		return err
	}
	query := req.URL.Query()
	query.Set("ts", strconv.FormatInt(o.host.Now().Unix(), 10))
	req.URL.RawQuery = query.Encode()
	public, signature := key.Sign(req.Method + "," + req.URL.RequestURI())
	o.host.Secrets.addPassing(signature)
	req.Header.Set("Authorization", public+":"+signature)
	return nil
}
