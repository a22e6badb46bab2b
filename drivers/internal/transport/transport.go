// Package transport is the one HTTP path of every backend: connections, size
// limits, and the rules for trying again.
package transport

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers/internal/cause"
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
				return nil, &cause.Error{Kind: cause.Setup, Err: fmt.Errorf("cannot read CURL_CA_BUNDLE (%s): %w; name a PEM file, or unset it", bundle, err)}
			}
			t.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
			if !t.TLSClientConfig.RootCAs.AppendCertsFromPEM(certificates) {
				return nil, &cause.Error{Kind: cause.Setup, Err: fmt.Errorf("CURL_CA_BUNDLE (%s) holds no certificate; name a PEM file, or unset it", bundle)}
			}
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

func (s byScheme) pick(u *url.URL) (*http.Transport, error) {
	if u.Scheme != "https" {
		return s.plain(), nil
	}
	return s.secure()
}

func (s byScheme) RoundTrip(req *http.Request) (*http.Response, error) {
	t, err := s.pick(req.URL)
	if err != nil {
		return nil, err
	}
	return t.RoundTrip(req)
}

// Check returns the error of a bad variable that a request for u would meet, and sends nothing.
func Check(through http.RoundTripper, u *url.URL) error {
	s, readsVariables := through.(byScheme)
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
