package cause

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A Response is a provider's account of a failure.
type Response struct {
	Status     int      // 0 where a program failed and gave none
	Body       string   // all of it: providers put their words in too many places to list
	Codes      []string // the error's own code fields, where no text of ours can stand
	RetryAfter bool     // it named a time to wait
	TokenQuota int      // the tokens that a header allows in one period, or 0
	Prompt     string   // the text that was sent, which Body may repeat
}

// These words make a failure lenient. A wording that they lack fails the test, and shows itself.
var (
	quotaSpent = []string{
		"insufficient_quota", "credit balance", "credit_balance", "credits are depleted", "insufficient balance",
		"insufficient credits", "usage limit", "usage_limit", "extra usage", "spend limit", "spend_limit",
		"spending cap", "spending limit", "budget has been exceeded", "budget_exceeded", "you've hit your",
	}
	badKey = []string{
		"api_key_invalid", "invalid_api_key", "api key not valid", "api key expired", "incorrect api key",
		"invalid api key", "authentication_error", "organization has been disabled", "not logged in", "run /login",
	}
	// These count only in a 403.
	noAccess = []string{
		"permission_error", "permission_denied", "api key", "api_key", "api-key", "credential", "authenticat",
		"unauthorized", "not authorized", "access token", "security token", "oauth token", "token expired",
		"token has expired", "key limit", "billing", "subscription", "unsupported_country",
	}
	busy = []string{"overloaded", "high demand", "rate_limit_error", "rate limit exceeded", "server busy"}
)

// These words blame the subject. They sharpen the hint of a 4xx, which fails without them too. They also
// catch the servers that refuse a subject with a 5xx.
var (
	tooLong = []string{
		"too long", "too_long", "too large", "too_large", "context length", "context_length", "context window",
		"context_window", "contextwindow", "context size", "context_size", "context limit", "maximum context",
		"input length", "input token count", "prompt tokens limit",
	}
	filtered = []string{
		"content_filter", "content filter", "content management", "content policy", "content_policy", "contentpolicy",
		"usage policy", "moderation", "flagged", "guardrail", "injection", "safety", "prohibited", "sensitive",
	}
	// A filter that is down has the same words as a filter that refuses.
	outage = []string{"took too long", "taking too long", "unavailable"}
)

// unknownModel turns a failure of one case into one of the setup, so that a suite stops.
var unknownModel = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`model_not_found|model_decommissioned|invalid_model|unknown_model|` +
		`(?:unknown|invalid|not a valid|no such) model|` +
		`model(?: \S+)? (?:is |was )?(?:not found|(?:does )?not exist|invalid)`)
})

// Shorten is the advice for a prompt that is too long.
const Shorten = "judge a smaller subject, or choose a model with a larger context"

// CheckModel is the advice for a model that the provider does not have.
const CheckModel = "set model to one that the provider serves"

const (
	notJudgeable = "a filter refused this subject; judge it with another model or provider"
	checkKey     = "check the credential with `judge doctor`"
	spent        = "the quota or credit is spent; waiting will not help"
)

// statusNoCapacity is Groq's own status for a flex tier that is full.
const statusNoCapacity = 498

// OfResponse returns the kind of a failure and the next step, which may be empty. The status decides first.
// A 4xx fails unless it is known to be about the account or a busy server.
func OfResponse(r Response) (kind Kind, advice string) {
	// Claude Code says of a passing 429 that it is "not your usage limit".
	r.Body = strings.ReplaceAll(strings.ToLower(r.Body), "not your usage limit", "")
	switch {
	case r.Status/100 == 3:
		return Setup, "redirects are not followed; set endpoint to the final URL"
	case r.Status >= http.StatusInternalServerError:
		return r.ofServerFault()
	}
	switch r.Status {
	case http.StatusUnauthorized:
		return Account, checkKey
	case http.StatusRequestTimeout, statusNoCapacity:
		return Busy, ""
	case http.StatusTooManyRequests:
		return r.ofRateLimit()
	case http.StatusRequestEntityTooLarge:
		return Subject, Shorten
	case http.StatusUnavailableForLegalReasons:
		return Subject, notJudgeable
	case http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusGone:
		if unknownModel().MatchString(r.Body) {
			return Setup, CheckModel
		}
		return Setup, "check the model and the endpoint"
	}
	return r.ofRefusal()
}

func (r Response) ofServerFault() (kind Kind, advice string) {
	const overloaded = 529
	if advice := r.subjectAdvice(); advice != "" && !r.says(outage) {
		return Subject, advice
	}
	if r.Status == overloaded || r.RetryAfter || r.says(busy) {
		return Busy, ""
	}
	return Other, ""
}

// ofRefusal reads a status that has several meanings. The words that fail come before those that are lenient.
func (r Response) ofRefusal() (kind Kind, advice string) {
	forbidden := r.Status == http.StatusForbidden
	if forbidden && r.says([]string{"as leaked"}) {
		return Account, checkKey // it is the key that was flagged
	}
	if advice := r.subjectAdvice(); advice != "" {
		return Subject, advice
	}
	switch {
	case r.Status == http.StatusPaymentRequired && r.RetryAfter:
		return Busy, ""
	case r.Status == http.StatusPaymentRequired:
		return Account, spent
	case unknownModel().MatchString(r.Body):
		return Setup, CheckModel
	case forbidden && r.has("<html"):
		// A firewall's page has every word somewhere in its markup.
	case r.says(quotaSpent):
		return Account, spent
	case r.says(badKey), forbidden && r.says(noAccess):
		return Account, checkKey
	case r.says(busy):
		return Busy, ""
	}
	switch r.Status {
	case 0:
		return Other, ""
	case http.StatusForbidden:
		return Forbidden, "the provider does not say whether it refused the credential or this subject; " + checkKey
	}
	return Request, ""
}

// subjectAdvice returns the next step where the words blame the subject, or else nothing.
func (r Response) subjectAdvice() string {
	switch {
	case r.has(tooLong...):
		return Shorten
	case r.has(filtered...):
		return notJudgeable
	}
	return ""
}

// has reports whether the body holds one of the phrases, whoever wrote it.
func (r Response) has(phrases ...string) bool {
	return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(r.Body, phrase) })
}

// says reports whether the provider itself wrote one of the phrases. An error may quote the prompt,
// so a phrase that the prompt holds too counts only in a code field.
func (r Response) says(phrases []string) bool {
	codes := strings.ToLower(strings.Join(r.Codes, "\n"))
	for _, phrase := range phrases {
		if strings.Contains(codes, phrase) {
			return true
		}
		if r.has(phrase) && !strings.Contains(strings.ToLower(r.Prompt), phrase) {
			return true
		}
	}
	return false
}
