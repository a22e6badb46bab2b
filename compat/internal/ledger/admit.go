package ledger

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"strconv"
	"time"

	"github.com/gofrs/flock"

	"llmjudge/drivers"
)

// worstCase is what one seat keeps room for: three votes, each asked twice.
const worstCase = 6

// Check returns a [*drivers.Budget] once the count has reached limit. It is for a judgment that spends nothing.
func (l *Ledger) Check(limit int) error {
	count, err := l.Read()
	if err == nil && count >= limit {
		return &drivers.Budget{Count: count, Max: limit}
	}
	return err
}

// Admit is [Ledger.Check] for a judgment that will spend. It starts only when it
// would also have started after those that are running, whatever they spend,
// and otherwise waits for them. calls is the most that it may spend. It gives up when nothing moves for patience.
func (l *Ledger) Admit(ctx context.Context, limit, calls int, patience time.Duration) (release func(), err error) {
	if err := l.Check(limit); err != nil || l.dir == "" {
		return func() {}, err
	}
	type state struct{ count, running int }
	var last state
	var since time.Time
	for {
		var now state
		err := l.locked(func() (err error) {
			now.count, now.running, release, err = l.tryAdmit(limit, calls)
			return err
		})
		switch {
		case err != nil, release != nil:
			return release, err
		case now.count >= limit:
			return nil, &drivers.Budget{Count: now.count, Max: limit}
		case now != last:
			last, since = now, time.Now()
		case time.Since(since) > patience:
			return nil, fmt.Errorf("other callers have held the rest of the budget in %s for %s; end them, or raise max_calls", l.path(), patience)
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(10*time.Millisecond + rand.N(20*time.Millisecond)):
		}
	}
}

// tryAdmit runs under the lock. release is nil unless the judgment may start.
func (l *Ledger) tryAdmit(limit, calls int) (count, running int, release func(), err error) {
	if count, err = l.Read(); err != nil {
		return 0, 0, nil, err
	}
	seat, running, err := l.takeSeat()
	if err == nil && count+running*worstCase < limit {
		if err = l.checkWritable(); err == nil {
			seats := []*flock.Flock{seat}
			for len(seats)*worstCase < calls {
				more, _, err := l.takeSeat()
				if err != nil {
					break // one seat is better than a refusal
				}
				seats = append(seats, more)
			}
			return count, running, func() {
				for _, seat := range seats {
					seat.Close()
				}
			}, nil
		}
	}
	if seat != nil {
		seat.Close()
	}
	return count, running, nil, l.cannotCount(err)
}

// takeSeat locks the first free seat, and counts those that others hold.
func (l *Ledger) takeSeat() (seat *flock.Flock, held int, err error) {
	for i := 0; ; i++ {
		path := l.lockPath(strconv.Itoa(i))
		if seat != nil {
			if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
				return seat, held, nil
			}
		}
		lock := newLock(path)
		switch free, err := lock.TryLock(); {
		case err != nil:
			return seat, 0, err
		case !free:
			held++
		case seat == nil:
			seat = lock
		default:
			lock.Close()
		}
	}
}

// checkWritable finds a read-only folder or a full disk before a call is paid for.
func (l *Ledger) checkWritable() error {
	file, err := os.OpenFile(l.path(), os.O_WRONLY, 0)
	if err == nil {
		defer file.Close()
		if info, err := file.Stat(); err != nil || info.Size() > 0 {
			return err
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// judge.count itself must not appear until a call is answered.
	probe := l.path() + ".probe"
	defer os.Remove(probe)
	return os.WriteFile(probe, []byte("0\n"), 0o666)
}
