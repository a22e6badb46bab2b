package drivers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"llmjudge/config"
	"llmjudge/drivers/internal/api"
	"llmjudge/drivers/internal/endpoint"
	"llmjudge/drivers/internal/transport"
)

// An Upstream is a driver's provider, as a broker that stands in front of it needs it.
type Upstream struct {
	URL       *url.URL // with any secret that the endpoint holds
	Transport http.RoundTripper
	// Authorize puts the credential on a request. It is nil for a shell driver,
	// since only that driver knows where its credential goes.
	Authorize func(req *http.Request, token string) error
	// Renewing calls try, which reports a 401, and calls it again if the credential can be renewed. It may be nil.
	Renewing func(ctx context.Context, token string, try func() (refused bool))
	Extras   string // for a [Route]
	// Routes reports whether a POST to the asked path belongs with the endpoint's own. It may be nil.
	Routes func(own, asked string) bool
	Agent  *Agent // nil unless the provider's own clients can be served

	keyedExtras string // for [KeyRequest.Finish]
}

// An Agent says how a provider's own clients are served by a broker.
type Agent = api.Agent

// Upstream returns the provider behind the driver, if it speaks HTTP.
func (c *Selection) Upstream() (Upstream, error) {
	if c.rawEndpoint == "" {
		return Upstream{}, errors.New("this backend has no endpoint for a broker to stand in front of; choose an HTTP backend such as " + BuiltIn()[0])
	}
	upstream := Upstream{Transport: c.account.Sender.Client.Transport, Routes: isBelow}
	if c.http != nil {
		upstream.Authorize, upstream.Renewing, upstream.Extras = c.http.Authorize, c.http.Renewing, api.Extras(c.account.Settings)
		upstream.keyedExtras = api.KeyedExtras(c.account.Settings)
	}
	if c.backend != nil {
		upstream.Routes, upstream.Agent = c.backend.Routes, c.backend.Agent
	}
	var err error
	if upstream.URL, err = endpoint.Parse(c.rawEndpoint); err == nil {
		// Through the broker, a bad variable would pass for a dead network, which is lenient.
		err = transport.Check(upstream.Transport, upstream.URL)
	}
	return upstream, err
}

// isBelow is for a driver of the user's own, which may treat its endpoint as a base.
func isBelow(own, asked string) bool {
	return strings.HasPrefix(asked, strings.TrimSuffix(own, "/")+"/")
}

// WithHostLogin returns the settings that find the stored login of the provider's own client.
func WithHostLogin(s config.Settings) (config.Settings, error) {
	if b := api.Find(s.Backend); b != nil && b.HostLogin != nil {
		return s.With(b.HostLogin), nil
	}
	return s, fmt.Errorf("--host-login is a Claude login, which backend %s must not get; use --token-env or the settings", s.Backend)
}

// NoAgent says what a broker lacks when none of its upstreams can serve an [Agent].
func NoAgent() error {
	var names []string
	var last *api.Backend
	for _, b := range api.Backends() {
		if b.Agent != nil {
			names, last = append(names, b.Name), b
		}
	}
	return fmt.Errorf("--agent needs an %s credential; set backend to %s, with an endpoint that ends in %s", last.Provider, strings.Join(names, " or "), last.Agent.Path)
}
