package drivers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"llmjudge/config"
	"llmjudge/drivers/internal/transport"
)

// What `judge exec` and the judge inside it agree on.
const (
	BrokerVariable      = "E2E_JUDGE_BROKER"       // http://HOST:PORT or unix:PATH
	PlaceholderVariable = "E2E_JUDGE_BROKER_TOKEN" // stands in for the credential
	RoutePath           = "/judge/v1/route"        // takes a [Route] and completes it
	AdmitPath           = "/judge/v1/admit"        // answers with a [Budget]
	// SeatHeader marks a built-in backend's calls. At AdmitPath it asks for a seat, which lasts until the
	// asker hangs up, and is "shell" if that judgment's calls will not be marked.
	SeatHeader = "X-Judge-Seat"
)

// A Route is one upstream of a broker.
type Route struct {
	Backend     string `json:"backend"`
	KeyEnv      string `json:"api_key_env"`
	Endpoint    string `json:"endpoint"`
	Stock       bool   `json:"stock,omitempty"` // the asker has no endpoint of its own, so the broker's will do
	Placeholder string `json:"placeholder,omitempty"`
}

// A Budget is a count of calls against its cap. As an error, it means that the cap is reached.
type Budget struct {
	Count  int  `json:"count"`
	Max    int  `json:"max_calls"`
	Broker bool `json:"-"` // the count is the broker's, not judge.count
}

func (b *Budget) Error() string { return fmt.Sprintf("per-run cap exceeded (count=%d)", b.Count) }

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
	wanted := Route{Backend: s.Backend, KeyEnv: s.APIKeyEnv, Endpoint: endpoint, Stock: isStockEndpoint(s) || host.Env[insideVariable] != ""}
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
	req, err := newPost(ctx, "http://"+l.host+path, body)
	if err != nil {
		return nil, err
	}
	req.Header.Set("Authorization", "Bearer "+l.route.Placeholder)
	response, err := (&transport.Sender{Client: l.client, Now: time.Now}).Once(req)
	return []byte(response), err
}

func (l *brokerLink) admit(ctx context.Context) error {
	budget := Budget{Broker: true}
	response, err := l.post(ctx, AdmitPath, nil)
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

// Reserve is [Choice.Admit] for a judgment that is about to spend. The broker keeps room
// for all its calls until release, and makes it wait while others hold the rest.
func (c *Choice) Reserve(ctx context.Context) (release func(), err error) {
	if c.link == nil {
		return func() {}, nil
	}
	ctx, release = context.WithCancel(ctx)
	budget, err := c.link.takeSeat(ctx)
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
func (l *brokerLink) takeSeat(ctx context.Context) (Budget, error) {
	budget := Budget{Broker: true}
	req, err := newPost(ctx, "http://"+l.host+AdmitPath, nil)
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

// overTCP returns a URL that curl can use. For a socket it starts a relay on loopback.
func (l *brokerLink) overTCP() (endpoint string, stop func(), err error) {
	if l.shell = true; l.socket == "" {
		return l.url(l.host), func() {}, nil
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", nil, brokerError(fmt.Errorf("a shell driver needs loopback to reach the socket: %w", err))
	}
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go relay(conn, l.socket)
		}
	}()
	return l.url(listener.Addr().String()), func() { listener.Close() }, nil
}

func relay(client net.Conn, socket string) {
	defer client.Close()
	broker, err := net.Dial("unix", socket)
	if err != nil {
		return
	}
	// Either side reports a broken copy in its own way.
	go func() {
		_, _ = io.Copy(broker, client)
		broker.Close()
	}()
	_, _ = io.Copy(client, broker)
}
