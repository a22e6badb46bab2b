package transport

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// An outage is a provider that fails until a moment, and then answers.
type outage struct {
	end     time.Time
	latency time.Duration // of each failure
	status  int           // 0 for a fault of the network
	header  http.Header
	body    string
	tries   int
}

func (o *outage) RoundTrip(req *http.Request) (*http.Response, error) {
	o.tries++
	if !time.Now().Before(o.end) {
		time.Sleep(100 * time.Millisecond)
		if err := req.Context().Err(); err != nil {
			return nil, err
		}
		return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader("{}"))}, nil
	}
	time.Sleep(o.latency)
	if o.status == 0 {
		return nil, errors.New("connection refused")
	}
	return &http.Response{StatusCode: o.status, Header: o.header, Body: io.NopCloser(strings.NewReader(o.body))}, nil
}

func send(ctx context.Context, sender *Sender) error {
	_, err := sender.Send(ctx, "", func() (*http.Request, error) { return NewPost(ctx, "http://provider.invalid", nil) })
	return err
}

// The clock of these tests is synctest's, so they take no time.
func TestOutagesAreRiddenOut(t *testing.T) {
	const usual = 120 * time.Second
	for _, tc := range []struct {
		name              string
		provider          outage
		lasts, timeout    time.Duration
		wantTries         int // or 0 for any number
		wantsToBeAnswered bool
	}{
		{"a 503", outage{status: 503}, 2400 * time.Millisecond, usual, 2, true},
		{"the network", outage{}, 2400 * time.Millisecond, usual, 2, true},
		{"slow faults", outage{status: 504, latency: 3 * time.Second}, 11 * time.Second, usual, 2, true},
		{"a 503 that asks for an hour", outage{status: 503, header: http.Header{"Retry-After": {"3600"}}},
			2 * time.Second, usual, 2, true},
		{"a 429 that asks for an hour", outage{status: 429, header: http.Header{"Retry-After": {"3600"}}},
			2 * time.Second, usual, 1, false},
		{"a short deadline", outage{status: 503}, 900 * time.Millisecond, 2 * time.Second, 2, true},
		{"a long outage", outage{status: 503}, time.Minute, usual, 2, false},
		{"Groq's flex tier", outage{status: 498}, time.Minute, usual, 0, true},
		{"a busy Ollama", outage{status: 503, body: `{"error":"server busy, please try again."}`},
			time.Minute, usual, 0, true},
	} {
		t.Run(tc.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ctx, cancel := context.WithTimeout(t.Context(), tc.timeout)
				defer cancel()
				tc.provider.end = time.Now().Add(tc.lasts)
				err := send(ctx, &Sender{Client: Client(&tc.provider), Now: time.Now})
				if (err == nil) != tc.wantsToBeAnswered || tc.wantTries != 0 && tc.provider.tries != tc.wantTries {
					t.Errorf("got %v after %d tries", err, tc.provider.tries)
				}
			})
		})
	}
}

func TestEachOutageIsWaitedForOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		provider := &outage{status: 503, end: time.Now().Add(4 * time.Second)}
		sender := &Sender{Client: Client(provider), Now: time.Now}
		began := time.Now()
		for range 3 {
			if send(t.Context(), sender) == nil {
				t.Fatal("the provider answered too soon")
			}
		}
		if took := time.Since(began); took != 3*time.Second {
			t.Errorf("three votes took %v, want 3s", took)
		}
		time.Sleep(time.Second)
		if err := send(t.Context(), sender); err != nil {
			t.Fatal(err)
		}
		provider.end = time.Now().Add(2 * time.Second)
		if err := send(t.Context(), sender); err != nil {
			t.Errorf("a second outage was not ridden out: %v", err)
		}
	})
}
