package broker

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"llmjudge/drivers"
)

// A pipeListener has no socket, since a wait on one would stop synctest's clock.
type pipeListener struct {
	conns chan net.Conn
	once  sync.Once
}

func (l *pipeListener) Accept() (net.Conn, error) {
	if conn, ok := <-l.conns; ok {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (l *pipeListener) Close() error { l.once.Do(func() { close(l.conns) }); return nil }
func (*pipeListener) Addr() net.Addr { return &net.UnixAddr{Net: "pipe"} }

// dripping answers after a wait, sends a dot after each gap, and then falls silent.
func dripping(wait time.Duration, gaps ...time.Duration) roundTripper {
	return func(req *http.Request) (*http.Response, error) {
		select {
		case <-time.After(wait):
		case <-req.Context().Done():
			return nil, req.Context().Err()
		}
		body, w := io.Pipe()
		go func() {
			for _, gap := range gaps {
				time.Sleep(gap)
				fmt.Fprint(w, ".")
			}
			<-req.Context().Done()
			w.CloseWithError(req.Context().Err())
		}()
		return &http.Response{StatusCode: http.StatusOK, Header: http.Header{}, Body: body, ContentLength: -1}, nil
	}
}

// The times are those of docs/sandbox.md, spelled out so that a changed constant shows.
func TestTimeLimits(t *testing.T) {
	const (
		rest = " HTTP/1.1\r\nHost: broker\r\nX-Api-Key: $JUDGE\r\n"
		call = "POST /v1/messages" + rest
		last = "Connection: close\r\n\r\n"
		slow = 9 * time.Minute
	)
	for _, tc := range []struct {
		name     string
		sent     []string // four seconds apart
		upstream roundTripper
		seatHeld bool
		closedAt time.Duration
		want     string
	}{
		{name: "no request", closedAt: 10 * time.Second},
		{name: "headers that drip", sent: []string{call, "A: b\r\n", "C: d\r\n"}, closedAt: 10 * time.Second},
		{name: "a body that drips", sent: []string{call + "Content-Length: 9\r\n\r\n", "{", " "}, closedAt: time.Minute, want: "408 Request Timeout"},
		{name: "an idle connection", sent: []string{"POST " + drivers.AdmitPath + rest + "\r\n"}, closedAt: 2 * time.Minute, want: "200 OK"},
		{name: "an upstream that never answers", sent: []string{call + last}, upstream: dripping(time.Hour), closedAt: 10 * time.Minute, want: "502 Bad Gateway"},
		{name: "a stream that falls silent", sent: []string{call + "Content-Length: 2\r\n" + last + "{}"}, upstream: dripping(0, slow, slow, slow),
			closedAt: 3*slow + 10*time.Minute, want: strings.Repeat("1\r\n.\r\n", 3)},
		{name: "a wait for a seat", sent: []string{"POST " + drivers.AdmitPath + rest + drivers.SeatHeader + ": native\r\n\r\n"}, seatHeld: true,
			closedAt: 10 * time.Minute, want: "429 Too Many Requests"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			r := newRig(t, answer)
			synctest.Test(t, func(t *testing.T) {
				only := *r.routes[0]
				only.upstream.Transport = tc.upstream
				b := &Broker{host: r.host, routes: []*route{&only}, budget: newBudget(0, 1)}
				if tc.seatHeld {
					b.budget.held = worstCase
				}
				listener := &pipeListener{conns: make(chan net.Conn)}
				b.serve(listener)
				defer b.Close()
				client, server := net.Pipe()
				defer client.Close()
				listener.conns <- server

				start := time.Now()
				_ = client.SetDeadline(start.Add(2 * time.Hour)) // so that a lost limit fails, and does not hang
				go func() {
					for i, part := range tc.sent {
						time.Sleep(time.Until(start.Add(time.Duration(i) * 4 * time.Second)))
						fmt.Fprint(client, strings.ReplaceAll(part, "$JUDGE", r.judge))
					}
				}()
				got, err := io.ReadAll(client)
				// net/http may linger for half a second before it closes.
				if took := time.Since(start).Truncate(time.Second); err != nil || took != tc.closedAt || !strings.Contains(string(got), tc.want) {
					t.Errorf("closed after %s with %q, %v; want %s and %q", took, got, err, tc.closedAt, tc.want)
				}
			})
		})
	}
}
