package transport

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"llmjudge/config/text"
	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/endpoint"
)

// MaxResponse is how much of a response is read.
const MaxResponse = 8 * text.MiB

const (
	// The original rides out two seconds of faults, and the time that it takes to start curl and jq for its tries.
	outageTime   = 2500 * time.Millisecond
	faultPause   = 250 * time.Millisecond
	firstBackoff = 500 * time.Millisecond
	maxBackoff   = 8 * time.Second
)

// A Sender sends requests to one provider. A rate limit that one request meets
// holds back all the others too.
type Sender struct {
	Client *http.Client
	Now    func() time.Time

	mu        sync.Mutex
	resumeAt  time.Time
	outageEnd time.Time // until when the present faults are waited out; zero while the provider answers
}

// A Response is an answer of status 2xx.
type Response struct {
	Body   string
	Header http.Header
}

// Send returns a response. It tries twice at a 5xx or a network fault, far enough apart to ride out a short outage,
// and waits out rate limits while the deadline allows. It calls build for each try, so that a signature is fresh.
// The prompt is the text of the request, which a refusal may repeat.
func (s *Sender) Send(ctx context.Context, prompt string, build func() (*http.Request, error)) (Response, error) {
	var last error
	faulted, backoff := false, firstBackoff
	for {
		if !s.waitTurn(ctx) {
			return Response{}, errors.Join(context.Cause(ctx), last)
		}
		req, err := build()
		if err != nil {
			return Response{}, err
		}
		began := time.Now()
		response, err := s.try(req, prompt)
		refusal, refused := errors.AsType[*Refusal](err)
		switch {
		case err == nil:
			s.endOutage()
			return response, nil
		case ctx.Err() != nil:
			return Response{}, errors.Join(context.Cause(ctx), last)
		case refused && refusal.noRetry, cause.Of(err) != cause.Busy && cause.Of(err) != cause.Other:
			return Response{}, err
		}
		last = err
		if cause.Of(err) == cause.Busy {
			wait := max(refusal.retryAfter, faultPause/5)
			if refusal.retryAfter <= 0 {
				wait = backoff - rand.N(backoff/4)
				backoff = min(2*backoff, maxBackoff)
			}
			if wait <= timeLeft(ctx) {
				s.holdBack(wait)
				continue
			}
			// A 5xx that asks for too long a wait is still a fault, and gets the second try of one.
		}
		if faulted || refused && refusal.Status < http.StatusInternalServerError {
			return Response{}, err
		}
		faulted = true
		// Half of the time that is left stays for the second try itself.
		sleep(ctx, min(s.pauseAfterFault(time.Since(began)), timeLeft(ctx)/2))
	}
}

// pauseAfterFault returns how long to wait for a second try. All requests wait for the same moment,
// so a provider that stays down costs that time once, and not once for each vote.
func (s *Sender) pauseAfterFault(took time.Duration) time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.outageEnd.IsZero() {
		// The original would fail twice more, just as slowly, before the try that saves it.
		s.outageEnd = time.Now().Add(outageTime + 2*took)
	}
	return max(time.Until(s.outageEnd), faultPause)
}

func (s *Sender) endOutage() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.outageEnd = time.Time{}
}

func timeLeft(ctx context.Context) time.Duration {
	if deadline, isSet := ctx.Deadline(); isSet {
		return time.Until(deadline)
	}
	return math.MaxInt64
}

// Once is one try of [Sender.Send], and returns the body.
func (s *Sender) Once(req *http.Request) (string, error) {
	response, err := s.try(req, "")
	return response.Body, err
}

func (s *Sender) try(req *http.Request, prompt string) (Response, error) {
	req.Header.Set("User-Agent", cmp.Or(req.Header.Get("User-Agent"), "llmjudge"))
	resp, err := s.Client.Do(req)
	if err != nil {
		return Response{}, fmt.Errorf("cannot reach %s: %w", req.URL.Host, WithoutURL(err))
	}
	defer resp.Body.Close()
	data, err := text.Read(resp.Body, MaxResponse)
	status, body := resp.StatusCode, strings.TrimPrefix(string(data), "\uFEFF")
	switch {
	case err != nil && status/100 == 2:
		return Response{}, fmt.Errorf("cannot read the response of %s: %w", req.URL.Host, err)
	case status == http.StatusOK:
		status = statusInBody(body)
	}
	if status/100 != 2 {
		return Response{}, newRefusal(status, resp.Header, body, prompt, s.Now())
	}
	return Response{body, resp.Header}, nil
}

// IsJSON guards gjson, which reads broken text without a word and has no limit on nesting or on values.
func IsJSON(body string) bool {
	data := []byte(body)
	return text.CheckJSON(data) == nil && json.Valid(data)
}

// WithoutURL drops the URL that net/http quotes in its errors, since it may hold a key.
func WithoutURL(err error) error {
	if urlErr, ok := errors.AsType[*url.Error](err); ok {
		return urlErr.Err
	}
	return err
}

func (s *Sender) holdBack(wait time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if at := time.Now().Add(wait); at.After(s.resumeAt) {
		s.resumeAt = at
	}
}

func (s *Sender) waitTurn(ctx context.Context) bool {
	for ctx.Err() == nil {
		s.mu.Lock()
		wait := time.Until(s.resumeAt)
		s.mu.Unlock()
		if wait <= 0 {
			return true
		}
		sleep(ctx, wait)
	}
	return false
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// NewPost returns a request with a JSON body.
func NewPost(ctx context.Context, address string, body []byte) (*http.Request, error) {
	u, err := endpoint.Parse(address)
	if err != nil {
		return nil, err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, u.String(), bytes.NewReader(body))
	if err != nil {
		return nil, WithoutURL(err)
	}
	req.Header.Set("Content-Type", "application/json")
	return req, nil
}
