package compat

import (
	"cmp"
	"context"
	"math"
	"sync"

	"llmjudge/compat/internal/ledger"
	"llmjudge/config"
	"llmjudge/drivers"
)

// A Judge makes judgments with one set of settings. It runs each preflight
// once, shares connections, and is safe for concurrent use.
type Judge struct {
	settings config.Settings
	host     *drivers.Host
	ledger   *ledger.Ledger
	limit    int

	shellTurn sync.Mutex // a shell driver takes one judgment at a time

	selecting sync.Once
	voters    []*voter
	selectErr error
}

// Options are for a caller that makes many judgments.
type Options struct {
	CountDir string // where to count when E2E_REPORT_DIR is not set
	Uncapped bool   // count, but ignore max_calls
}

// New returns a judge, after it has printed the warnings about its settings. The caller must close it.
func New(s config.Settings, host *drivers.Host, options Options) *Judge {
	WarnOfSettings(s, host)
	j := &Judge{settings: s, host: host, limit: s.MaxCalls, ledger: ledger.New(cmp.Or(host.Env.ReportDir(), options.CountDir))}
	if options.Uncapped {
		j.limit = math.MaxInt32
	}
	return j
}

// Choices returns the driver of each voter. It picks them on first use, and runs none.
func (j *Judge) Choices(ctx context.Context) ([]*drivers.Choice, error) {
	j.selecting.Do(func() {
		if j.selectErr = j.settings.Invalid; j.selectErr != nil {
			return
		}
		isUTF8 := usesUTF8(j.host)
		library := drivers.Library{
			Source: shim, Count: j.count, UTF8: isUTF8,
			Quote:    func(s string) string { return quote(s, isUTF8) },
			Truncate: func(s string) string { return truncate(s, isUTF8) },
		}
		for _, s := range j.settings.Voters() {
			choice, err := drivers.Select(ctx, s, j.host, library)
			if j.selectErr = err; err != nil {
				return
			}
			j.voters = append(j.voters, &voter{Choice: choice, settings: s})
		}
	})
	var choices []*drivers.Choice
	for _, v := range j.voters {
		choices = append(choices, v.Choice)
	}
	return choices, j.selectErr
}

// Close ends what shell drivers keep running.
func (j *Judge) Close() {
	for _, v := range j.voters {
		v.Close()
	}
}

// Spent returns the number in judge.count.
func (j *Judge) Spent() (int, error) { return j.ledger.Read() }

func (j *Judge) count() {
	if err := j.ledger.Add(); err != nil {
		Warn(j.host, "a call went uncounted: "+err.Error())
	}
}

// Settings returns those that the judge was made with.
func (j *Judge) Settings() config.Settings { return j.settings }
