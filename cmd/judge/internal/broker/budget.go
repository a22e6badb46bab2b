package broker

import (
	"context"
	"sync"

	"llmjudge/drivers"
)

// votes is how many calls an admitted judgment may finish with, even past the cap.
const votes = 3

// A budget is the broker's own count, which nothing in the sandbox can reset.
type budget struct {
	mu       sync.Mutex
	count    int
	max      int
	limit    int // max, or up to max+2 for the last judgment
	underway int
	settled  chan struct{} // closed and replaced whenever a call ends
}

func newBudget(spent, maxCalls int) *budget {
	return &budget{count: spent, max: maxCalls, limit: maxCalls, settled: make(chan struct{})}
}

// admit checks the cap once for a judgment, as llm_judge does.
func (b *budget) admit() drivers.Budget {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.count < b.max {
		b.limit = max(b.limit, b.count+votes)
	}
	return drivers.Budget{Count: b.count, Max: b.max}
}

// reserve takes room for one call. Near the cap it waits, since a call that is underway may fail and give its room back.
func (b *budget) reserve(ctx context.Context) (settle func(answered bool), ok bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for b.count+b.underway >= b.limit {
		if b.count >= b.limit || ctx.Err() != nil {
			return nil, false
		}
		settled := b.settled
		b.mu.Unlock()
		select {
		case <-settled:
		case <-ctx.Done():
		}
		b.mu.Lock()
	}
	b.underway++
	var once sync.Once
	return func(answered bool) { once.Do(func() { b.settle(answered) }) }, true
}

func (b *budget) settle(answered bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.underway--; answered {
		b.count++
	}
	close(b.settled)
	b.settled = make(chan struct{})
}
