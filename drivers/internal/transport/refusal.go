package transport

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// A Refusal is a response that is not an answer.
type Refusal struct {
	Status  int
	Message string // the provider's words, which may repeat a secret

	body       string // in lower case; providers put their codes in too many places to list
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
		body:    strings.ToLower(body),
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
	return r
}

func seconds(s float64) time.Duration {
	const longest = 1e9 // anything more would overflow
	return time.Duration(min(s, longest) * float64(time.Second))
}

func (r *Refusal) Error() string { return fmt.Sprintf("HTTP %d: %s", r.Status, r.Message) }

// HasBody reports whether the provider said anything beside the status.
func (r *Refusal) HasBody() bool { return r.body != "" }

// Names reports whether the provider refused the request because of this parameter.
func (r *Refusal) Names(parameter string) bool {
	return r.Status == http.StatusBadRequest && (r.param == parameter || strings.Contains(strings.ToLower(r.Message), parameter))
}

// Rejected reports whether the credential or the account was refused, so that no other request can succeed.
func (r *Refusal) Rejected() bool {
	return r.Status == http.StatusUnauthorized || r.quotaSpent() ||
		r.Status == http.StatusForbidden && !r.has("moderation", "flagged") || // those are about one subject
		r.Status == http.StatusBadRequest && r.has("api_key_invalid", "api key not valid", "api key expired")
}

// Advice is the next step, or empty.
func (r *Refusal) Advice() string {
	switch {
	case r.quotaSpent():
		return "the quota or credit is spent; waiting will not help"
	case r.Rejected():
		return "check the credential with `judge doctor`"
	case r.Status == http.StatusNotFound:
		return "check the model and the endpoint"
	case r.Status == http.StatusRequestEntityTooLarge:
		return "judge a smaller subject"
	case r.Status/100 == 3:
		return "redirects are not followed; set endpoint to the final URL"
	}
	return ""
}

func (r *Refusal) quotaSpent() bool {
	switch r.Status {
	case http.StatusPaymentRequired:
		return true
	case http.StatusBadRequest:
		return r.has("credit balance", "usage limits")
	case http.StatusTooManyRequests:
		return r.has("insufficient_quota", "credit_balance_exhausted", "usage_limit_exceeded", "spend_limit",
			"perday", "daily", "limit: 0")
	}
	return false
}

// busy reports a rate limit or an overload, which waiting cures.
func (r *Refusal) busy() bool {
	const overloaded = 529
	return r.Status == http.StatusTooManyRequests && !r.quotaSpent() || r.Status == overloaded ||
		r.Status >= http.StatusInternalServerError && (r.retryAfter > 0 || r.has("overloaded", "high demand"))
}

func (r *Refusal) has(words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(r.body, word) })
}
