package drivers

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/tidwall/gjson"

	"llmjudge/config/text"
	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/reply"
	"llmjudge/drivers/internal/transport"
)

const maxReasonLength = 2000

// An answer is what a backend's reader finds in a response.
type answer struct {
	text          string
	cutOff        bool  // the reply hit its token cap
	broken        error // why the reply did not finish normally, which makes its text a draft
	unpaid        bool  // the provider answered with an error, so it is not counted
	input, output int   // tokens
}

// vote reads the verdict out of a live answer.
func (a answer) vote(q *Question, secrets *Secrets) Vote {
	found, ok := reply.Read(reply.Live{Text: a.text, Subject: q.Subject, CutOff: a.cutOff, Broken: a.broken != nil, VerdictLast: q.Explain})
	switch {
	case ok:
		return voteFor(found, q, secrets)
	case a.broken != nil:
		return failure(a.broken, secrets)
	case a.cutOff:
		return FailedVote(errors.New("the reply was cut off before its verdict; raise max_tokens"))
	case a.text == "":
		return FailedVote(errors.New("the response holds no answer text; check that the endpoint fits the backend"))
	}
	if cause.OfProse(a.text) == cause.Subject {
		return FailedVote(cause.New(cause.Subject, fmt.Sprintf("the model refused to answer: %q", excerpt(a.text, secrets))))
	}
	return FailedVote(fmt.Errorf("the reply holds no verdict of its own: %q", excerpt(a.text, secrets)))
}

// failure words an error that may hold a provider's text, and keeps its kind.
func failure(err error, secrets *Secrets) Vote {
	said := excerpt(err.Error(), secrets)
	if refusal, refused := errors.AsType[*transport.Refusal](err); refused && refusal.Advice != "" {
		said += " (" + refusal.Advice + ")"
	}
	return FailedVote(cause.New(cause.Of(err), said))
}

// errorInBody reads an error that came with status 200, or returns nil.
func errorInBody(field gjson.Result) error {
	said := cmp.Or(field.Get("message").Str, field.Str)
	if said == "" && (!field.IsObject() || len(field.Map()) == 0) {
		return nil
	}
	status := int(field.Get("code").Int())
	if status < http.StatusBadRequest || status > 599 {
		status = http.StatusBadRequest
	}
	kind, _ := cause.OfResponse(cause.Response{Status: status, Body: field.Raw})
	return cause.New(kind, cmp.Or(said, field.Raw))
}

// worst picks the error to report of those that one response shows. One about the subject is never hidden.
func worst(errs ...error) error {
	if i := slices.IndexFunc(errs, func(err error) bool { return cause.Of(err) == cause.Subject }); i >= 0 {
		return errs[i]
	}
	return cmp.Or(errs...)
}

// mockVote reads the mock's reply by the exact pattern alone, as the original did.
func mockVote(host *Host, q *Question) Vote {
	found, ok := reply.First(host.Env["E2E_JUDGE_MOCK_RESPONSE"])
	if !ok {
		return FailedVote(errors.New("E2E_JUDGE_MOCK_RESPONSE holds no verdict; write one such as 'VERDICT=PASS CONF=0.90'"))
	}
	return voteFor(found, q, host.Secrets)
}

var mockCredential = Credential{Token: "mock", Source: "the mock (E2E_JUDGE_MOCK=1)"}

func voteFor(found reply.Verdict, q *Question, secrets *Secrets) Vote {
	vote := Vote{Verdict: Verdict(found.Word), Confidences: []float64{found.Confidence}, Output: found.Line + "\n"}
	if q.Explain {
		vote.Reason = text.Excerpt(secrets.Mask(found.Rest), maxReasonLength)
	}
	return vote
}

// excerpt masks before it cuts, or half a secret could survive.
func excerpt(s string, secrets *Secrets) string {
	return text.Line(text.Excerpt(secrets.Mask(s), 300))
}
