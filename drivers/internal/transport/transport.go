// Package transport is the one HTTP path of every backend: connections, size
// limits, and the rules for trying again.
package transport

import (
	"context"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"llmjudge/config"
	"llmjudge/config/text"
)

const (
	idleConnections = 256 // enough that no worker of a suite or a broker reconnects
	connectTimeout  = 30 * time.Second
)

// New returns a transport that takes its proxy and certificates from the
// variables that curl reads. It loads nothing until a request needs it.
func New(environ []string) http.RoundTripper {
	exported := sync.OnceValue(func() config.Env { return config.ParseEnv(environ) })
	return &byHost{
		plain:  sync.OnceValue(func() *http.Transport { return proxied(exported()) }),
		secure: make(map[string]*http.Transport),
		roots:  sync.OnceValues(func() (*roots, error) { return loadRoots(exported()["CURL_CA_BUNDLE"]) }),
	}
}

// To returns a transport that reaches one address, whatever a URL or a proxy variable says.
func To(network, address string) http.RoundTripper {
	t := base()
	dial := t.DialContext
	t.DialContext = func(ctx context.Context, _, _ string) (net.Conn, error) { return dial(ctx, network, address) }
	return t
}

// Client returns a client that follows no redirect, since one could carry the key elsewhere.
func Client(t http.RoundTripper) *http.Client {
	return &http.Client{
		Transport:     t,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// byHost has a transport for each https host, since the check of a certificate must know whose it should be.
type byHost struct {
	plain func() *http.Transport
	roots func() (*roots, error)

	mu     sync.Mutex
	secure map[string]*http.Transport
}

func (s *byHost) pick(u *url.URL) (*http.Transport, error) {
	if u.Scheme != "https" {
		return s.plain(), nil
	}
	roots, err := s.roots()
	if err != nil {
		return nil, err
	}
	host := u.Hostname()
	if proxy, _ := s.plain().Proxy(&http.Request{URL: u}); proxy != nil && proxy.Scheme == "https" {
		host = "" // one configuration must then verify the proxy too
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.secure[host] == nil {
		t := base()
		t.Proxy, t.TLSClientConfig = s.plain().Proxy, roots.config(host)
		s.secure[host] = t
	}
	return s.secure[host], nil
}

func (s *byHost) RoundTrip(req *http.Request) (*http.Response, error) {
	t, err := s.pick(req.URL)
	if err != nil {
		return nil, err
	}
	return t.RoundTrip(req)
}

// Check returns the error of a bad variable that a request for u would meet, and sends nothing.
func Check(through http.RoundTripper, u *url.URL) error {
	s, readsVariables := through.(*byHost)
	if !readsVariables {
		return nil
	}
	t, err := s.pick(u)
	if err == nil {
		_, err = t.Proxy(&http.Request{URL: u})
	}
	return err
}

func base() *http.Transport {
	return &http.Transport{
		DialContext:            (&net.Dialer{Timeout: connectTimeout}).DialContext,
		ForceAttemptHTTP2:      true,
		MaxIdleConnsPerHost:    idleConnections,
		IdleConnTimeout:        time.Minute,
		TLSHandshakeTimeout:    connectTimeout,
		MaxResponseHeaderBytes: text.MiB,
	}
}
