package drivers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"llmjudge/config"
	"llmjudge/drivers/internal/api"
	"llmjudge/drivers/internal/transport"
)

const brokerTimeout = 10 * time.Second

// A brokerLink is the inside end of `judge exec`.
type brokerLink struct {
	socket string // empty for TCP
	host   string
	client *http.Client
	route  Route
	shell  bool // a shell driver makes the calls
}

// marked tells a judge's calls from those of other clients, which get no part of a seat.
type marked struct{ http.RoundTripper }

func (m marked) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.URL.Path != AdmitPath {
		req = req.Clone(req.Context())
		req.Header.Set(SeatHeader, "native")
	}
	return m.RoundTripper.RoundTrip(req)
}

func dialBroker(ctx context.Context, s config.Settings, endpoint string, host *Host) (*brokerLink, error) {
	link := &brokerLink{host: "localhost"}
	if path, isSocket := strings.CutPrefix(host.Env[BrokerVariable], "unix:"); isSocket {
		link.socket, link.client = path, transport.Client(marked{transport.To("unix", path)})
	} else if u, err := ParseEndpoint(host.Env[BrokerVariable]); err == nil {
		link.host, link.client = u.Host, transport.Client(marked{transport.To("tcp", u.Host)})
	} else {
		return nil, brokerError(errors.New(BrokerVariable + " is neither http://HOST:PORT nor unix:PATH"))
	}

	link.route.Placeholder = cmp.Or(host.Env[PlaceholderVariable], host.Env[s.APIKeyEnv])
	wanted := Route{Backend: s.Backend, KeyEnv: s.APIKeyEnv, Endpoint: endpoint, Seat: s.Seat, Stock: api.HasStockEndpoint(s) || host.Env[insideVariable] != ""}
	body, _ := json.Marshal(wanted)
	response, err := link.post(ctx, RoutePath, body)
	if err == nil {
		err = json.Unmarshal(response, &link.route)
	}
	if err != nil {
		return nil, brokerError(err)
	}
	return link, nil
}

func brokerError(err error) error {
	return &SetupError{Expected: "the broker of `judge exec` to serve this judgment",
		Err: fmt.Errorf("%w; run this inside `judge exec` with the same settings, or unset %s", err, BrokerVariable)}
}

func (l *brokerLink) post(ctx context.Context, path string, body []byte) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, brokerTimeout)
	defer cancel()
	req, err := transport.NewPost(ctx, "http://"+l.host+path, body)
	if err != nil {
		return nil, err
	}
	req.Header.Set("Authorization", "Bearer "+l.route.Placeholder)
	response, err := (&transport.Sender{Client: l.client, Now: time.Now}).Once(req)
	return []byte(response), err
}

// Admit asks the broker, where there is one, whether its budget allows another judgment.
func (c *Selection) Admit(ctx context.Context) error {
	if c.link == nil {
		return nil
	}
	budget := Budget{Broker: true}
	response, err := c.link.post(ctx, AdmitPath, nil)
	if err == nil {
		err = json.Unmarshal(response, &budget)
	}
	switch {
	case err != nil:
		return brokerError(err)
	case budget.Count >= budget.Max:
		return &budget
	}
	return nil
}

// Reserve is [Selection.Admit] for a judgment that is about to spend. The broker keeps room
// for that many calls until release, and makes it wait while others hold the rest.
func (c *Selection) Reserve(ctx context.Context, calls int) (release func(), err error) {
	if c.link == nil {
		return func() {}, nil
	}
	ctx, release = context.WithCancel(ctx)
	budget, err := c.link.takeSeat(ctx, calls)
	switch {
	case err != nil:
		err = brokerError(err)
	case budget.Count >= budget.Max:
		err = &budget
	default:
		return release, nil
	}
	release()
	return nil, err
}

// takeSeat holds the seat until ctx ends.
func (l *brokerLink) takeSeat(ctx context.Context, calls int) (Budget, error) {
	budget := Budget{Broker: true}
	req, err := transport.NewPost(ctx, "http://"+l.host+AdmitPath, []byte(strconv.Itoa(calls)))
	if err != nil {
		return budget, err
	}
	req.Header.Set("Authorization", "Bearer "+l.route.Placeholder)
	if req.Header.Set(SeatHeader, "native"); l.shell {
		req.Header.Set(SeatHeader, "shell")
	}
	resp, err := l.client.Do(req)
	if err != nil {
		return budget, transport.WithoutURL(err)
	}
	context.AfterFunc(ctx, func() { resp.Body.Close() })
	body := io.LimitReader(resp.Body, transport.MaxResponse)
	if resp.StatusCode != http.StatusOK {
		refusal, _ := io.ReadAll(body) // the status says enough without it
		return budget, fmt.Errorf("HTTP %d: %s", resp.StatusCode, gjson.GetBytes(refusal, "error.message").Str)
	}
	err = json.NewDecoder(body).Decode(&budget)
	return budget, err
}

func (l *brokerLink) credential() *Credential {
	return &Credential{Token: l.route.Placeholder, Source: "the broker of `judge exec`"}
}

// url is the real endpoint's path on host.
func (l *brokerLink) url(host string) string {
	u := url.URL{Scheme: "http", Host: host}
	if upstream, err := ParseEndpoint(l.route.Endpoint); err == nil {
		u.Path, u.RawPath = upstream.Path, upstream.RawPath
	}
	return u.String()
}
