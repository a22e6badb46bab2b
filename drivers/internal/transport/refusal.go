package transport

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"llmjudge/drivers/internal/cause"

	"github.com/tidwall/gjson"
)

// A Refusal is a response that is not an answer.
type Refusal struct {
	Status  int
	Message string // the provider's words, which may repeat a secret

	Kind   cause.Kind
	Advice string // the next step, or empty

	hasBody    bool
	param      string
	noRetry    bool
	retryAfter time.Duration
}

func newRefusal(status int, header http.Header, body string, now time.Time) *Refusal {
	doc := gjson.Result{}
	if IsJSON(body) {
		doc = gjson.Parse(body)
	}
	if doc.IsArray() {
		doc = doc.Get("0")
	}
	r := &Refusal{
		Status:  status,
		Message: cmp.Or(doc.Get("error.message").Str, doc.Get("error").Str, doc.Get("message").Str, body, http.StatusText(status)),
		hasBody: body != "",
		param:   doc.Get("error.param").Str,
		noRetry: header.Get("X-Should-Retry") == "false",
	}
	if ms, err := strconv.ParseFloat(header.Get("Retry-After-Ms"), 64); err == nil {
		r.retryAfter = seconds(ms / 1000)
	} else if s, err := strconv.ParseFloat(header.Get("Retry-After"), 64); err == nil {
		r.retryAfter = seconds(s)
	} else if at, err := http.ParseTime(header.Get("Retry-After")); err == nil {
		r.retryAfter = at.Sub(now)
	} else {
		r.retryAfter, _ = time.ParseDuration(doc.Get("error.details.#(retryDelay).retryDelay").Str)
	}
	r.Kind, r.Advice = cause.OfResponse(cause.Response{Status: status, Body: body, RetryAfter: r.retryAfter > 0 || header.Get("Retry-After") == "0"})
	return r
}

func seconds(s float64) time.Duration {
	const longest = 1e9 // anything more would overflow
	return time.Duration(min(s, longest) * float64(time.Second))
}

func (r *Refusal) Error() string { return fmt.Sprintf("HTTP %d: %s", r.Status, r.Message) }

// HasBody reports whether the provider said anything beside the status.
func (r *Refusal) HasBody() bool { return r.hasBody }

// Names reports whether the provider refused the request because of this parameter.
func (r *Refusal) Names(parameter string) bool {
	return r.Status == http.StatusBadRequest && r.Kind == cause.Other && (r.param == parameter || strings.Contains(strings.ToLower(r.Message), parameter))
}

// IsMalformed reports whether the provider refused the form of the request, for no reason that is known here.
func (r *Refusal) IsMalformed() bool {
	return r.Kind == cause.Other && slices.Contains([]int{http.StatusBadRequest, http.StatusUnsupportedMediaType, http.StatusUnprocessableEntity}, r.Status)
}

// Mentions reports whether a refusal of no known cause holds one of these words, whatever its status.
func (r *Refusal) Mentions(words ...string) bool {
	said := strings.ToLower(r.Message)
	return (r.Kind == cause.Other || r.Kind == cause.Forbidden) && slices.ContainsFunc(words, func(word string) bool { return strings.Contains(said, word) })
}

// Unwrap lets [cause.Of] find the kind.
func (r *Refusal) Unwrap() error { return cause.New(r.Kind, r.Message) }
