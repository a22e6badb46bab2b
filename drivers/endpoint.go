package drivers

import (
	"net"
	"net/url"
	"slices"
	"strings"

	"llmjudge/config"
	"llmjudge/drivers/internal/cause"
)

var errBadEndpoint = cause.New(cause.Setup, "the endpoint is not an http or https URL; mend the endpoint setting")

// ParseEndpoint reads an endpoint as curl did: without a scheme it means http.
// Its error does not quote the endpoint, which may hold a password.
func ParseEndpoint(endpoint string) (*url.URL, error) {
	if endpoint = strings.TrimSpace(endpoint); !strings.Contains(endpoint, "://") {
		endpoint = "http://" + endpoint
	}
	u, err := url.Parse(endpoint)
	if err != nil || u.Hostname() == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return nil, errBadEndpoint
	}
	return u, nil
}

// IsLoopback reports whether u names this machine.
func IsLoopback(u *url.URL) bool {
	ip := net.ParseIP(u.Hostname())
	return strings.EqualFold(u.Hostname(), "localhost") || ip.IsLoopback() || ip.IsUnspecified()
}

// IsCredentialName reports whether a header or a query parameter of this name
// is likely to carry a secret.
func IsCredentialName(name string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc([]string{"key", "token", "auth", "secret", "password", "sig"},
		func(word string) bool { return strings.Contains(name, word) })
}

// PublicEndpoint returns an endpoint without the secrets written into it, and remembers those.
func (s *Secrets) PublicEndpoint(endpoint string) string {
	u, err := ParseEndpoint(endpoint)
	if err != nil {
		if strings.ContainsAny(endpoint, "@?") {
			return "(not a URL)"
		}
		return endpoint
	}
	if password, set := u.User.Password(); set {
		s.Add(password)
	} else {
		s.Add(u.User.Username())
	}
	u.User = nil
	query := u.Query()
	for name, values := range query {
		if IsCredentialName(name) {
			s.Add(values[0])
			query.Del(name)
		}
	}
	u.RawQuery = query.Encode()
	return u.String()
}

func isStockEndpoint(s config.Settings) bool {
	return s.Endpoint == "" || s.Endpoint == config.StockEndpoint
}
