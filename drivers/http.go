package drivers

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tidwall/gjson"

	"llmjudge/config"
	"llmjudge/drivers/internal/transport"
)

// A service is all that sets one HTTP backend apart from another.
type service interface {
	// defaultEndpoint replaces a stock or empty endpoint.
	defaultEndpoint() string
	login(ctx context.Context) (Credential, error)
	authorize(req *http.Request, token string) error
	body(p parameters, message string) ([]byte, error)
	read(response gjson.Result, message string) answer
}

// An account is what every service starts from.
type account struct {
	config.Settings
	host   *Host
	sender *transport.Sender
}

// parameters are the parts of a request that a provider may make us change.
type parameters struct {
	maxTokens   int
	temperature *float64
	renameCap   bool // send max_completion_tokens in place of max_tokens
}

const (
	roomForReason   = 1024
	roomForThinking = 4096
)

// httpDriver is the [Driver] of every HTTP backend.
type httpDriver struct {
	account
	service  service
	endpoint string
	count    func()
	broker   *Credential // the placeholder, where a broker holds the real one

	// What one refusal taught is kept for the votes after it.
	dropTemperature, renameCap atomic.Bool

	mu      sync.Mutex
	first   string // the token that Preflight returned
	current Credential
	renewAt time.Time
}

func (d *httpDriver) Preflight(ctx context.Context) (Credential, error) {
	if d.host.Env.Mock() {
		return mockCredential, nil
	}
	if d.broker != nil {
		return *d.broker, nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	err := d.login(ctx)
	d.first = d.current.Token
	return d.current, err
}

func (d *httpDriver) login(ctx context.Context) error {
	found, err := d.service.login(ctx)
	if err != nil {
		return err
	}
	if found.Token != signedRequests {
		d.host.Secrets.Add(found.Token)
	}
	d.current, d.renewAt = found, time.Time{}
	if !found.Expires.IsZero() {
		d.renewAt = found.Expires.Add(-min(time.Minute, found.Expires.Sub(d.host.Now())/2))
	}
	return nil
}

// authorize puts the credential on req. In a run that outlives its token, it logs in again.
func (d *httpDriver) authorize(req *http.Request, token string) error {
	d.mu.Lock()
	var err error
	if token == d.first {
		if now := d.host.Now(); !d.renewAt.IsZero() && now.After(d.renewAt) {
			if err = d.login(req.Context()); now.Before(d.current.Expires) {
				err = nil // the old token still works
			}
		}
		token = d.current.Token
	}
	d.mu.Unlock()
	if err != nil {
		return err
	}
	return d.service.authorize(req, token)
}

func (d *httpDriver) Call(ctx context.Context, token string, q *Question) Vote {
	if q.Mock {
		return mockVote(d.host, q)
	}
	if token != signedRequests {
		d.host.Secrets.Add(token)
	}
	maxTokens := d.MaxTokens
	if q.Explain && maxTokens > 0 {
		maxTokens = max(maxTokens, roomForReason)
	}
	var vote Vote
	var calls, input, output int
	// A reasoning model can spend the whole cap on thought, so a cut-off reply is asked for once more.
	for _, limit := range []int{maxTokens, max(2*maxTokens, roomForThinking)} {
		got, err := d.ask(ctx, token, q, limit)
		if err != nil {
			vote = failure(err, d.host.Secrets)
			break
		}
		if !got.unpaid {
			d.count()
			calls, input, output = calls+1, input+got.input, output+got.output
		}
		if vote = got.vote(q, d.host.Secrets); vote.Err == nil || !got.cutOff || got.broken != nil {
			break
		}
	}
	vote.Calls, vote.InputTokens, vote.OutputTokens = calls, input, output
	return vote
}

// ask gets one answer, and changes the request where the provider names a parameter that it refuses.
func (d *httpDriver) ask(ctx context.Context, token string, q *Question, maxTokens int) (answer, error) {
	for {
		p := parameters{maxTokens: maxTokens, renameCap: d.renameCap.Load()}
		if !d.dropTemperature.Load() {
			p.temperature = &d.Temperature
		}
		body, err := q.body(d, p)
		if err != nil {
			return answer{}, err
		}
		response, err := d.sender.Send(ctx, func() (*http.Request, error) {
			req, err := newPost(ctx, d.endpoint, body)
			if err != nil {
				return nil, err
			}
			return req, d.authorize(req, token)
		})
		refusal, refused := errors.AsType[*transport.Refusal](err)
		switch {
		case err == nil && !transport.IsJSON(response):
			return answer{broken: errors.New("the response is not JSON: " + response)}, nil
		case err == nil:
			return d.service.read(gjson.Parse(response), q.Message()), nil
		case refused && refusal.Names("output limit was reached"):
			return answer{cutOff: true, unpaid: true}, nil
		case refused && !p.renameCap && refusal.Names("max_completion_tokens"):
			d.renameCap.Store(true)
		case refused && p.temperature != nil && refusal.Names("temperature"):
			d.dropTemperature.Store(true)
		default:
			return answer{}, err
		}
	}
}

func newPost(ctx context.Context, endpoint string, body []byte) (*http.Request, error) {
	u, err := ParseEndpoint(endpoint)
	if err != nil {
		return nil, err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, u.String(), bytes.NewReader(body))
	if err != nil {
		return nil, transport.WithoutURL(err)
	}
	req.Header.Set("Content-Type", "application/json")
	return req, nil
}
