package api

import (
	"context"
	"net/http"
	"net/url"
	"time"

	"llmjudge/drivers/internal/cause"
)

// Login implements [Client].
func (c *HTTP) Login(ctx context.Context) (Credential, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	err := c.login(ctx)
	c.first = c.current.Token
	return c.current, err
}

func (c *HTTP) login(ctx context.Context) error {
	found, err := c.findCredential(ctx)
	if err != nil {
		return err
	}
	if found.Token != signedRequests {
		c.Secrets.Add(found.Token)
	}
	c.current, c.renewAt = found, time.Time{}
	if !found.Expires.IsZero() {
		c.renewAt = found.Expires.Add(-min(time.Minute, found.Expires.Sub(c.Now())/2))
	}
	return nil
}

func (c *HTTP) findCredential(ctx context.Context) (found Credential, err error) {
	if c.KeyCommand != "" {
		found, _, err = c.commandKey(ctx)
	} else {
		found, err = c.service.login(ctx)
	}
	if err == nil && found.Token == signedRequests && c.KeyHeader != "" {
		err = cause.New(cause.Setup, "key_header cannot carry a signature; remove it, or use an API key")
	} else if err == nil {
		err = c.checkHeaders(found.Token)
	}
	return found, err
}

// checkHeaders finds a fault before any request does. Behind a broker it would pass for a server's, which is lenient.
func (c *HTTP) checkHeaders(token string) error {
	extras, err := c.extraHeaders()
	if len(extras) == 0 {
		return err
	}
	return c.authorize(&http.Request{Method: http.MethodPost, URL: &url.URL{}, Header: http.Header{}}, token)
}

// Renewing calls try, which sends a request with token and reports whether that was refused
// with a 401. It calls it once more if key_command then gives a newer credential.
func (c *HTTP) Renewing(ctx context.Context, token string, try func() (refused bool)) {
	c.mu.Lock()
	ours := c.KeyCommand != "" && c.first != "" && token == c.first
	c.mu.Unlock()
	if !ours {
		try()
		return
	}
	for range 2 {
		_, count, _ := c.commandKey(ctx) // the preflight has seen its error
		if !c.settleKey(ctx, count, try()) {
			return
		}
	}
}

// Authorize puts the credential on req. In a run that outlives its token, it logs in again.
func (c *HTTP) Authorize(req *http.Request, token string) error {
	c.mu.Lock()
	var err error
	if token == c.first {
		if now := c.Now(); !c.renewAt.IsZero() && now.After(c.renewAt) {
			if err = c.login(req.Context()); now.Before(c.current.Expires) {
				err = nil // the old token still works
			}
		}
		if token = c.current.Token; c.KeyCommand != "" && token != "" {
			found, _, _ := c.commandKey(req.Context())
			token = found.Token
		}
	}
	c.mu.Unlock()
	if err != nil {
		return err
	}
	return c.authorize(req, token)
}
