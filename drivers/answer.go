package drivers

import (
	"errors"
	"fmt"

	"llmjudge/config/text"
	"llmjudge/drivers/internal/reply"
)

const maxReasonLength = 2000

// An answer is what a backend's reader finds in a response.
type answer struct {
	text          string
	cutOff        bool   // the reply hit its token cap
	problem       string // the provider's own account of a missing or spoiled reply
	spoiled       bool   // the text must not count, whatever it says
	input, output int    // tokens
}

// vote reads the verdict out of a live answer.
func (a answer) vote(q *Question, secrets *Secrets) Vote {
	found, ok := reply.Read(reply.Live{Text: a.text, Subject: q.Subject, CutOff: a.cutOff, VerdictLast: q.Explain})
	switch {
	case ok && !a.spoiled:
		return voteFor(found, q, secrets)
	case a.problem != "":
		return FailedVote(errors.New(excerpt(a.problem, secrets)))
	case a.cutOff:
		return FailedVote(errors.New("the reply was cut off before its verdict; raise max_tokens"))
	case a.text == "":
		return FailedVote(errors.New("the response holds no answer text; check that the endpoint fits the backend"))
	}
	return FailedVote(fmt.Errorf("the reply holds no verdict of its own: %q", excerpt(a.text, secrets)))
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
