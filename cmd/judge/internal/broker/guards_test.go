package broker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"llmjudge/drivers"
)

func TestClientCannotSteerTheUpstream(t *testing.T) {
	seen := make(chan string, 1)
	r := newRig(t, func(_ http.ResponseWriter, req *http.Request) {
		seen <- fmt.Sprint(req.URL.RawQuery, req.Header["Range"], req.Header["X-Http-Method-Override"])
	}, "E2E_JUDGE_ENDPOINT=@/v1/messages?deployment=ours")
	r.raw(request("POST /v1/messages?deployment=theirs", "X-Api-Key: $JUDGE\nRange: bytes=0-5\nX-Http-Method-Override: DELETE"))
	if got, want := <-seen, "deployment=ours[] []"; got != want {
		t.Errorf("the upstream got %q, want %q", got, want)
	}
}

func TestCookiesStayOutside(t *testing.T) {
	r := newRig(t, func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Set-Cookie", "login=1") })
	if resp := r.raw(ordinary); resp.StatusCode != http.StatusOK || resp.Header["Set-Cookie"] != nil {
		t.Errorf("got %d with %v", resp.StatusCode, resp.Header)
	}
}

func TestThePagesSignInReachesNoProvider(t *testing.T) {
	seen := make(chan string, 1)
	r := newRig(t, func(_ http.ResponseWriter, req *http.Request) { seen <- fmt.Sprint(req.Header) }, "E2E_JUDGE_VIEW_TOKEN=page-root")
	r.raw(request("POST /v1/messages", "X-Api-Key: $AGENT\nCookie: judge_s=page-cookie; other=kept\nX-Judge-Auth: page-other\nX-Judge-Bootstrap: page-link\nX-Any: a page-root"))
	if got := <-seen; strings.Contains(got, "page-") || !strings.Contains(got, "Cookie:[other=kept]") {
		t.Errorf("the upstream got %s", got)
	}
}

func TestPlainKeyIsMaskedInAnError(t *testing.T) {
	r := newRig(t, func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "bad key sesame", http.StatusUnauthorized)
	}, "ANTHROPIC_JUDGE_API_KEY=sesame")
	if got, want := bodyOf(r.raw(ordinary)), "bad key ******\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTransportErrorIsMasked(t *testing.T) {
	r := newRig(t, answer)
	r.routes[0].upstream.Transport = roundTripper(func(*http.Request) (*http.Response, error) {
		return nil, errors.New("malformed response " + secret)
	})
	if got := bodyOf(r.raw(ordinary)); !strings.Contains(got, "malformed response ***") {
		t.Errorf("got %s", got)
	}
}

// Otherwise a client could spend without end by never waiting for an answer.
func TestHangingUpStillCounts(t *testing.T) {
	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	r := newRig(t, func(_ http.ResponseWriter, req *http.Request) {
		hangUp()
		<-req.Context().Done()
	}, "E2E_JUDGE_MAX_CALLS=1")
	req := httptest.NewRequestWithContext(ctx, http.MethodPost, "/v1/messages", nil)
	req.Header.Set("X-Api-Key", r.judge)
	r.handle(patient{httptest.NewRecorder()}, req, false)
	if got := r.budget.state().Count; got != 1 {
		t.Errorf("the count is %d, want 1", got)
	}
}

func TestClaimingASeatGivesNoRoom(t *testing.T) {
	r := newRig(t, answer, "E2E_JUDGE_MAX_CALLS=1")
	for _, want := range []int{http.StatusOK, http.StatusTooManyRequests} {
		if got := r.raw(request("POST /v1/messages", "X-Api-Key: $JUDGE\n"+drivers.SeatHeader+": native")).StatusCode; got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

// unwritten is a body without end. It leaves the reader's bytes as they are, which is quick.
type unwritten struct{}

func (unwritten) Read(p []byte) (int, error) { return len(p), nil }

// A chunked body states no length that could be checked first.
func TestBodyIsLimitedAsItIsRead(t *testing.T) {
	r := newRig(t, answer)
	req := httptest.NewRequest(http.MethodPost, "/v1/messages", io.LimitReader(unwritten{}, maxBody+1))
	req.ContentLength = maxBody // with none, the buffer would double its way to a gigabyte
	req.Header.Set("X-Api-Key", r.judge)
	w := patient{httptest.NewRecorder()}
	if r.handle(w, req, false); w.Code != http.StatusRequestEntityTooLarge || r.reached.Load() > 0 {
		t.Errorf("got %d with %d upstream calls", w.Code, r.reached.Load())
	}
}

// A patient recorder takes the deadline that the broker sets for a body.
type patient struct{ *httptest.ResponseRecorder }

func (patient) SetReadDeadline(time.Time) error { return nil }
