// Package fake is a provider for tests. It is as strict as the real APIs, so
// that a wrong request cannot pass, and otherwise plays a script.
package fake

import (
	"bytes"
	"cmp"
	"crypto/ed25519"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

// A Script says how the provider behaves.
type Script struct {
	Key       string            // the one key or token that it accepts; empty accepts only none
	PublicKey ed25519.PublicKey // of the one key pair that it accepts
	Lax       bool              // check nothing, for a driver with a protocol of its own
	Replies   []Reply           // in order, the last repeating
	Token     Reply             // the answer at /token
}

// A Reply is one response. In JSON, a plain string is its Text.
type Reply struct {
	Text    string          // wrapped in the shape of the API that was asked
	Body    json.RawMessage // sent as it is, or unquoted if it is a string; @AUTH@ is the credential that came, and @MARK@ the mark of its fence
	Status  int             // 200 by default
	Headers map[string]string
	Delay   float64 // seconds
	When    string  // it answers every request whose body matches this, and no other
	Fault   string  // "drop" the connection in mid-body, "drip" for ever, or "flood"
}

// UnmarshalJSON accepts a string too.
func (r *Reply) UnmarshalJSON(data []byte) error {
	type plain Reply
	if json.Unmarshal(data, &r.Text) == nil {
		return nil
	}
	return json.Unmarshal(data, (*plain)(r))
}

// A Request is what the provider received.
type Request struct {
	Target string
	Header http.Header
	Body   string
}

// A Provider listens on loopback. As an HTTPS proxy it notes the host and refuses, so nothing leaves the machine.
type Provider struct {
	*httptest.Server

	mu              sync.Mutex
	script          Script
	calls, received int
	last            Request
	hosts           []string
}

// Start returns a provider, which the caller must close.
func Start(script Script) *Provider {
	p := &Provider{script: script}
	p.Server = httptest.NewServer(p)
	return p
}

// Play replaces the script, and forgets the requests so far.
func (p *Provider) Play(script Script) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.script, p.calls, p.hosts = script, 0, nil
}

// Seen returns the number of requests, the last one, and the hosts that were asked of it as a proxy.
func (p *Provider) Seen() (calls int, last Request, hosts []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.calls, p.last, slices.Compact(slices.Sorted(slices.Values(p.hosts)))
}

// Received returns the bytes of all the request bodies so far.
func (p *Provider) Received() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.received
}

func (p *Provider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	reply := p.replyTo(r, string(body))
	select {
	case <-r.Context().Done():
		return
	case <-time.After(time.Duration(reply.Delay * float64(time.Second))):
	}

	out := string(reply.Body)
	if reply.Text != "" {
		out = apiOf(r).answer(reply.Text, len(body)/4)
	} else {
		_ = json.Unmarshal(reply.Body, &out) // fails, and changes nothing, unless it is a string
	}
	echo := strings.NewReplacer("@AUTH@", cmp.Or(credentialOf(r), string(body)), "@MARK@", markOf(body))
	w.Header().Set("Content-Type", "application/json")
	for name, value := range reply.Headers {
		w.Header().Set(name, echo.Replace(value))
	}
	w.WriteHeader(cmp.Or(reply.Status, http.StatusOK))
	if reply.Fault != "" {
		misbehave(w, r, reply.Fault)
	}
	_, _ = io.WriteString(w, echo.Replace(out)) // some tests hang up
}

// markOf finds the mark of a request's fence.
func markOf(body []byte) string {
	_, rest, _ := bytes.Cut(body, []byte("<<<BEGIN "))
	return string(rest[:min(len(rest), 32)])
}

func misbehave(w http.ResponseWriter, r *http.Request, fault string) {
	piece := " "
	if fault == "flood" {
		piece = strings.Repeat(" ", 1<<20)
	}
	for r.Context().Err() == nil {
		_, _ = io.WriteString(w, piece)
		if http.NewResponseController(w).Flush() != nil || fault == "drop" {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	panic(http.ErrAbortHandler)
}

func (p *Provider) replyTo(r *http.Request, body string) Reply {
	p.mu.Lock()
	defer p.mu.Unlock()
	if r.Method == http.MethodConnect {
		p.hosts = append(p.hosts, r.Host)
		return Reply{Status: http.StatusForbidden}
	}
	p.received += len(body)
	p.calls, p.last = p.calls+1, Request{r.RequestURI, r.Header, body}
	if refusal := p.script.check(r, body); refusal != nil {
		return *refusal
	}
	if r.URL.Path == "/token" {
		return p.script.Token
	}

	var queue []int
	for i, reply := range p.script.Replies {
		if reply.When == "" {
			queue = append(queue, i)
		} else if regexp.MustCompile(reply.When).MatchString(body) {
			return reply
		}
	}
	if len(queue) == 0 {
		return *refuse(http.StatusInternalServerError, "no reply is scripted")
	}
	reply := p.script.Replies[queue[0]]
	if len(queue) > 1 {
		p.script.Replies = slices.Delete(slices.Clone(p.script.Replies), queue[0], queue[0]+1)
	}
	return reply
}
