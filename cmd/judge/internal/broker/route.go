package broker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode"

	"llmjudge/compat"
	"llmjudge/config"
	"llmjudge/drivers"
)

// A route is one placeholder, and all that it may reach.
type route struct {
	drivers.Route
	upstream   drivers.Upstream
	credential drivers.Credential
	agent      bool
}

func newPlaceholder() string { return "judge-placeholder-" + rand.Text() }

// credentialSettings are the settings under which the host finds the credential.
func credentialSettings(s config.Settings, o Options) (config.Settings, error) {
	switch {
	case s.Invalid != nil:
		return s, s.Invalid
	case len(s.Panel) > 0 && (o.HostLogin || o.TokenEnv != ""):
		return s, errors.New("a panel has three credentials, and the flag names one; set them in the panel's tables")
	case !o.HostLogin:
		return s, nil
	}
	return drivers.WithHostLogin(s)
}

func (b *Broker) addRoutes(ctx context.Context, s config.Settings, judge *compat.Judge, o Options) error {
	choices, err := judge.Drivers(ctx)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, s.Timeout)
	defer cancel()
	for i, choice := range choices {
		voter := s.Voters()[i]
		r := &route{Route: drivers.Route{Backend: voter.Backend, KeyEnv: voter.APIKeyEnv, Endpoint: choice.Endpoint, Seat: voter.Seat, Placeholder: newPlaceholder()}}
		if r.upstream, err = choice.Upstream(); err != nil {
			return fmt.Errorf("%s: %w", voter.Backend, err)
		}
		if r.Extras = r.upstream.Extras; o.TokenEnv != "" {
			r.credential, err = b.tokenFrom(o.TokenEnv)
		} else {
			r.credential, err = choice.Preflight(ctx)
		}
		if err != nil {
			return err
		}
		b.routes = append(b.routes, r)
	}
	if !o.Agent {
		return nil
	}
	i := slices.IndexFunc(b.routes, func(r *route) bool {
		return r.upstream.Agent != nil && strings.HasSuffix(r.path(), r.upstream.Agent.Path)
	})
	if i < 0 {
		return drivers.NoAgent()
	}
	agent := *b.routes[i]
	agent.agent, agent.Placeholder = true, newPlaceholder()
	b.routes = append(b.routes, &agent)
	return nil
}

func (b *Broker) tokenFrom(name string) (drivers.Credential, error) {
	credential, err := drivers.NewCredential(b.host.Env[name], "$"+name)
	if err == nil && credential.Token == "" {
		err = &drivers.CredentialError{
			Cause: "no credential in " + drivers.PublicKeyEnv(name) + "; export that variable, or name another with --token-env"}
	}
	b.host.Secrets.Add(credential.Token)
	return credential, err
}

func (r *route) path() string { return "/" + strings.TrimPrefix(r.upstream.URL.Path, "/") }

// allows reports whether a request is one of the upstream's API calls.
func (r *route) allows(method string, u *url.URL) bool {
	asked, own := "/"+strings.TrimPrefix(u.Path, "/"), r.path()
	if asked == own && u.RawPath == r.upstream.URL.RawPath {
		return method == http.MethodPost
	}
	// Anything that a server could read as another path is refused, not tidied.
	if u.RawPath != "" || asked != path.Clean(asked) || strings.ContainsFunc(asked, isOddInPath) {
		return false
	}
	if r.agent {
		return r.upstream.Agent.Routes(method, own, asked)
	}
	return method == http.MethodPost && r.upstream.Routes != nil && r.upstream.Routes(own, asked)
}

func isOddInPath(r rune) bool {
	return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("/-_.:@", r)
}

// routeFor finds the route that serves a judge inside, and completes what it asked.
func (b *Broker) routeFor(wanted drivers.Route) (drivers.Route, bool) {
	var best drivers.Route
	bestScore := 0
	for _, r := range b.routes {
		found, score := r.Route, 0
		u, err := drivers.ParseEndpoint(wanted.Endpoint)
		switch {
		case r.agent:
			continue
		case err == nil && u.Scheme == r.upstream.URL.Scheme && u.Host == r.upstream.URL.Host && r.allows(http.MethodPost, u):
			found.Endpoint, score = wanted.Endpoint, 5
		case wanted.Stock && drivers.Provider(r.Backend) == drivers.Provider(wanted.Backend):
			score = 1
		default:
			continue
		}
		// Members of a panel may share an endpoint and differ in their credential.
		for _, same := range []bool{r.Backend == wanted.Backend, r.KeyEnv == wanted.KeyEnv, r.Seat == wanted.Seat} {
			if same {
				score++
			}
		}
		if score > bestScore {
			best, bestScore = found, score
		}
	}
	return best, bestScore > 0
}
