package drivers

import (
	"context"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers/internal/api"
)

const (
	roomForReason   = 1024
	roomForThinking = 4096
)

// native is the [Driver] of every built-in backend.
type native struct {
	settings config.Settings
	host     *Host
	client   api.Client
	count    func()
	broker   *Credential // the placeholder, where a broker holds the real one
}

func (d *native) Preflight(ctx context.Context) (Credential, error) {
	switch {
	case d.host.Env.Mock():
		return mockCredential, nil
	case d.broker != nil:
		return *d.broker, nil
	}
	return d.client.Login(ctx)
}

func (d *native) Call(ctx context.Context, token string, q *Question) Vote {
	if q.Mock {
		return mockVote(d.host, q)
	}
	maxTokens := d.settings.MaxTokens
	if q.Explain && maxTokens > 0 {
		maxTokens = max(maxTokens, roomForReason)
	}
	return d.ask(ctx, token, q.asRequest(), maxTokens, func(got api.Answer) Vote { return readVote(got, q, d.host.Secrets) })
}

// ask is the one way to a model. It counts the calls, and leaves the meaning of an answer to read.
func (d *native) ask(ctx context.Context, token string, r *api.Request, maxTokens int, read func(api.Answer) Vote) Vote {
	var vote, spent Vote
	// A reasoning model can spend the whole cap on thought, so a cut-off reply is asked for once more.
	for _, limit := range []int{maxTokens, max(2*maxTokens, roomForThinking)} {
		got, err := d.client.Ask(ctx, token, r, limit)
		if err != nil {
			vote = failure(err, d.host.Secrets)
			break
		}
		if !got.Unpaid {
			d.count()
			spent.Spend(Vote{Calls: 1, InputTokens: got.Input, OutputTokens: got.Output, Cost: got.Cost, Model: text.Excerpt(d.host.Secrets.Mask(got.Model), 200)})
		}
		if vote = read(got); vote.Err == nil || !got.CutOff || got.Broken != nil {
			break
		}
	}
	vote.Spend(spent)
	return vote
}
