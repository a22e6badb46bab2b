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
	Status     int
	Body       string // all of it: providers put their codes in too many places to list
	RetryAfter bool   // it named a time to wait
}

// Providers do not document these words, so they are matched loosely. Each list is separated by |.
const (
	tooLong = "too long|too_long|too large for|request too large|request_too_large|payload too large|too many tokens in|too many input tokens|" +
		"context length|context_length|context window|context_window|contextwindow|context size|context_size|context limit|" +
		"maximum context|maximum model length|maximum prompt length|maximum number of tokens|maximum input|input length|input token count|" +
		"above_max_length|payload size exceeds|tokens + `max_new_tokens`|model token limit|prompt tokens limit|reduce the length|max_tokens must be at least 1, got -|超长"
	filtered = "content_filter|content filter|contentfilter|content management|content policy|content_policy|contentpolicy|usage policy|" +
		"moderation|flagged|guardrail|injection|jailbreak|safety|prohibited|invalid_prompt|inappropriate content|" +
		"content exists risk|data_inspection_failed|responsibleai|censorship|model armor|prompt blocked|repetitive patterns|new_sensitive|敏感"
	quotaSpent = "insufficient_quota|credit balance|credit_balance|credits are depleted|usage limit|usage_limit|spend_limit|spend limit|" +
		"spending cap|spending limit|budget has been exceeded|budget_exceeded|insufficient balance|insufficient credits|hit your"
	dailyQuota = "perday|daily|limit: 0"
	badKey     = "api_key_invalid|api key not valid|api key expired|incorrect api key|invalid api key|not logged in|/login"
	noAccess   = "api key|api_key|api-key|credential|permission_error|permission_denied|authenticat|unauthorized|not authorized|" +
		"token|account|organization|project|billing|subscription|scope|region|country"
	notOurs  = "this ip|your ip|ip address|network policy|this site|web page blocked"
	passing  = "took too long|taking too long|unavailable"
	firewall = "block|firewall|waf"
	overload = "overloaded|high demand"
)

// overLimit is the shape of every other way to say that a request is too big.
var overLimit = sync.OnceValue(func() *regexp.Regexp {
	const what, over = `(?:prompt|input|total|text)`, `(?:exceed|too many|too big|too large)`
	return regexp.MustCompile(what + `[^"]{0,60}` + over + `|` + over + `[^"]{0,30}` + what)
})

const (
	shorten      = "judge a smaller subject, or choose a model with a larger context"
	notJudgeable = "a filter refused this subject; judge it with another model or provider"
	checkKey     = "check the credential with `judge doctor`"
)

// OfResponse returns the kind of a failure and the next step, which may be empty. A status alone
// misleads, so the words come first. Those about the subject lead, since an error may quote the
// subject, and nothing in a subject may earn it a more lenient kind.
func OfResponse(r Response) (kind Kind, advice string) {
	const overloaded = 529
	// Claude Code says of a passing 429 that it is "not your usage limit".
	body := strings.ReplaceAll(strings.ToLower(r.Body), "not your usage limit", "")
	has := func(phrases string) bool {
		return slices.ContainsFunc(strings.Split(phrases, "|"), func(phrase string) bool { return strings.Contains(body, phrase) })
	}
	limited, serverFault := r.Status == http.StatusTooManyRequests, r.Status >= http.StatusInternalServerError
	malformed := r.Status == http.StatusBadRequest || r.Status == http.StatusUnprocessableEntity
	// A filter that is down, or a key that was flagged, has the same words as a refused subject.
	lasting := !limited && (!serverFault || !has(passing)) && (!has("as leaked") || has("flagged_input"))
	switch {
	case r.Status/100 == 3:
		return Other, "redirects are not followed; set endpoint to the final URL"
	case r.Status == http.StatusUnauthorized:
		return Account, checkKey
	case r.Status == http.StatusRequestTimeout:
		return Busy, ""
	case r.Status == http.StatusRequestEntityTooLarge, limited && has("request too large"), lasting && has(tooLong),
		lasting && malformed && overLimit().MatchString(body) && !has(quotaSpent+"|rate limit|please wait"):
		return Subject, shorten
	case r.Status == http.StatusUnavailableForLegalReasons, lasting && has(filtered):
		return Subject, notJudgeable
	case r.Status == http.StatusPaymentRequired && r.RetryAfter:
		return Busy, ""
	case r.Status == http.StatusPaymentRequired, !serverFault && has(quotaSpent), limited && has(dailyQuota):
		return Account, "the quota or credit is spent; waiting will not help"
	case limited, r.Status == overloaded, serverFault && (r.RetryAfter || has(overload)):
		return Busy, ""
	case r.Status == http.StatusBadRequest && has(badKey):
		return Account, checkKey
	case r.Status == http.StatusNotFound:
		return Other, "check the model and the endpoint"
	case r.Status != http.StatusForbidden:
		return Other, ""
	// A firewall's page has every word somewhere in its markup.
	case has(noAccess) && !has("<html"):
		return Account, checkKey
	case has(firewall) && !has(notOurs):
		return Subject, notJudgeable
	}
	return Forbidden, "the provider does not say whether it refused the credential or this subject; " + checkKey
}
