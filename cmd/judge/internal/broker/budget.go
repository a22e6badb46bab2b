package broker

import (
	"context"
	"errors"
	"sync"
	"time"

	"llmjudge/drivers"
)

const (
	worstCase   = 6  // the most that an ordinary judgment spends: three votes, each asked twice
	largestSeat = 20 // for a check of five votes, each asked twice and then again for its quotes
)

var errSeatsHeld = errors.New("other judgments hold the rest of the budget and do not end; end them, or raise max_calls for `judge exec`")

// A budget is the broker's own count, which nothing in the sandbox can reset.
// However often a seat is asked for, the count never passes max by more than largestSeat-1.
type budget struct {
	mu            sync.Mutex
	count         int
	max           int
	underway      int
	seats         int           // admitted judgments that have not ended
	held, largest int           // the calls kept for them, and for the largest
	shellSeats    int           // those of them whose calls look like any other client's
	changed       chan struct{} // closed and replaced whenever a call or a judgment ends
}

func newBudget(spent, maxCalls int) *budget {
	return &budget{count: spent, max: maxCalls, changed: make(chan struct{})}
}

func (b *budget) state() drivers.Budget {
	b.mu.Lock()
	defer b.mu.Unlock()
	return drivers.Budget{Count: b.count, Max: b.max}
}

// hasRoom reports whether the cap would be unreached after all that is running had spent its most.
func (b *budget) hasRoom() bool { return b.count+b.underway+b.held < b.max }

// admit seats a judgment by the rule of judge.count, and waits while its fate depends on others.
// leave is nil if the cap is reached.
func (b *budget) admit(ctx context.Context, shell bool, calls int) (state drivers.Budget, leave func(), err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.count < b.max && !b.hasRoom() {
		if !b.wait(ctx) {
			return state, nil, errSeatsHeld
		}
	}
	if state = (drivers.Budget{Count: b.count, Max: b.max}); b.count >= b.max {
		return state, nil, nil
	}
	calls = min(max(calls, worstCase), largestSeat)
	seat := func(n int) {
		b.held += n * calls
		if b.seats += n; shell {
			b.shellSeats += n
		}
	}
	if b.seats == 0 {
		b.largest = 0
	}
	b.largest = max(b.largest, calls)
	seat(1)
	return state, func() { b.change(func() { seat(-1) }) }, nil
}

// reserve takes room for one call. Only a judge's call may use what is kept for the seats.
// Near the cap it waits, since a call may fail or a judgment end, and give its room back.
func (b *budget) reserve(ctx context.Context, byJudge bool) (settle func(answered bool), ok bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for {
		fits, spent := b.hasRoom(), b.count >= b.max
		if byJudge && b.seats > 0 || b.shellSeats > 0 {
			over := b.count - b.max
			fits, spent = over+b.underway < b.largest-1, over >= b.largest-1
		}
		if fits {
			break
		}
		if spent || !b.wait(ctx) {
			return nil, false
		}
	}
	b.underway++
	var once sync.Once
	return func(answered bool) { once.Do(func() { b.settle(answered) }) }, true
}

func (b *budget) settle(answered bool) {
	b.change(func() {
		if b.underway--; answered {
			b.count++
		}
	})
}

func (b *budget) change(do func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	do()
	close(b.changed)
	b.changed = make(chan struct{})
}

// wait gives up the lock until something changes, and reports whether anything did.
func (b *budget) wait(ctx context.Context) bool {
	changed := b.changed
	b.mu.Unlock()
	defer b.mu.Lock()
	select {
	case <-changed:
		return true
	case <-ctx.Done():
	case <-time.After(upstreamSilence):
	}
	return false
}
