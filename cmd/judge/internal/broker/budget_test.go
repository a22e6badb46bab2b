package broker

import (
	"context"
	"testing"
)

// spend makes calls until one would have to wait or is refused.
func spend(b *budget, byJudge bool) (calls int) {
	impatient, cancel := context.WithCancel(context.Background())
	cancel()
	for ; calls < 100; calls++ {
		settle, ok := b.reserve(impatient, byJudge)
		if !ok {
			break
		}
		settle(true)
	}
	return calls
}

func TestSeats(t *testing.T) {
	impatient, cancel := context.WithCancel(t.Context())
	cancel()
	b := newBudget(0, 13)
	var seats []func()
	for range 50 {
		if _, leave, _ := b.admit(impatient, false, 0); leave != nil {
			seats = append(seats, leave)
		}
	}
	if other, own := spend(b, false), spend(b, true); len(seats) != 3 || other != 0 || own != 18 {
		t.Errorf("%d seats got %d calls and another client %d; want 3, 18 and 0", len(seats), own, other)
	}
	for _, leave := range seats {
		leave()
	}
	if state, leave, err := b.admit(impatient, false, 0); leave != nil || err != nil || state.Count != 18 {
		t.Errorf("past the cap: got %+v, %v, seated %t", state, err, leave != nil)
	}
}

func TestShellSeatTakesUnmarkedCalls(t *testing.T) {
	b := newBudget(0, 1)
	_, leave, _ := b.admit(t.Context(), true, 0)
	defer leave()
	if got := spend(b, false); got != worstCase {
		t.Errorf("got %d calls, want %d", got, worstCase)
	}
}
