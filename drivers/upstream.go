package drivers

import (
	"errors"
	"net/http"
	"net/url"

	"llmjudge/drivers/internal/transport"
)

// An Upstream is a driver's provider, as a broker that stands in front of it needs it.
type Upstream struct {
	URL       *url.URL // with any secret that the endpoint holds
	Transport http.RoundTripper
	// Authorize puts the credential on a request. It is nil for a shell driver,
	// since only that driver knows where its credential goes.
	Authorize func(req *http.Request, token string) error
}

// Upstream returns the provider behind the driver, if it speaks HTTP.
func (c *Choice) Upstream() (Upstream, error) {
	if c.rawEndpoint == "" {
		return Upstream{}, errors.New("this backend has no endpoint for a broker to stand in front of; choose an HTTP backend such as anthropic")
	}
	var err error
	upstream := c.upstream
	if upstream.URL, err = ParseEndpoint(c.rawEndpoint); err == nil {
		// Through the broker, a bad variable would pass for a dead network, which is lenient.
		err = transport.Check(upstream.Transport, upstream.URL)
	}
	return upstream, err
}
