// Package transport is the one HTTP path of every backend: connections, size
// limits, and the rules for trying again.
package transport

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"golang.org/x/net/http/httpproxy"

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
	return byScheme{
		plain: sync.OnceValue(func() *http.Transport { return proxied(exported()) }),
		secure: sync.OnceValues(func() (*http.Transport, error) {
			t := proxied(exported())
			bundle := exported()["CURL_CA_BUNDLE"]
			if bundle == "" {
				return t, nil
			}
			certificates, err := text.ReadFile(bundle, 16*text.MiB)
			if err != nil {
				return nil, fmt.Errorf("cannot read CURL_CA_BUNDLE (%s): %w", bundle, err)
			}
			t.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
			t.TLSClientConfig.RootCAs.AppendCertsFromPEM(certificates)
			return t, nil
		}),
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

type byScheme struct {
	plain  func() *http.Transport
	secure func() (*http.Transport, error)
}

func (s byScheme) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.URL.Scheme != "https" {
		return s.plain().RoundTrip(req)
	}
	t, err := s.secure()
	if err != nil {
		return nil, err
	}
	return t.RoundTrip(req)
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

func proxied(env config.Env) *http.Transport {
	all := cmp.Or(env["all_proxy"], env["ALL_PROXY"])
	proxy := (&httpproxy.Config{
		HTTPProxy:  cmp.Or(env["http_proxy"], all), // curl ignores HTTP_PROXY too
		HTTPSProxy: cmp.Or(env["https_proxy"], env["HTTPS_PROXY"], all),
		NoProxy:    cmp.Or(env["no_proxy"], env["NO_PROXY"]),
	}).ProxyFunc()
	t := base()
	t.Proxy = func(req *http.Request) (*url.URL, error) { return proxy(req.URL) }
	return t
}
