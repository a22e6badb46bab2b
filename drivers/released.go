package drivers

import (
	"net/url"

	"llmjudge/drivers/internal/api"
	"llmjudge/drivers/internal/endpoint"
)

// The names in this file were released here, and are now defined elsewhere.

// Choice is [Selection].
type Choice = Selection

// IsOAuthToken reports whether an Anthropic credential is a login and not an API key.
func IsOAuthToken(token string) bool { return api.IsOAuthToken(token) }

// NewCredential trims a value, and checks that it can stand in a header.
func NewCredential(value, source string) (Credential, error) { return api.NewCredential(value, source) }

// PublicKeyEnv returns a value of api_key_env, unless it looks like a key that was pasted there by mistake.
func PublicKeyEnv(name string) string { return api.PublicKeyEnv(name) }

// ParseEndpoint reads an endpoint as curl did: without a scheme it means http.
// Its error does not quote the endpoint, which may hold a password.
func ParseEndpoint(address string) (*url.URL, error) { return endpoint.Parse(address) }

// IsLoopback reports whether u names this machine.
func IsLoopback(u *url.URL) bool { return endpoint.IsLoopback(u) }

// IsCredentialName reports whether a header or a query parameter of this name is likely to carry a secret.
func IsCredentialName(name string) bool { return endpoint.IsCredentialName(name) }
