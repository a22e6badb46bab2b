package trial

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"llmjudge/config/text"
)

const (
	// drainTime is how long a pipe is still read if a program that lives on, such as a server, holds it open.
	drainTime = time.Second
	// longestDrain is how long a logger may take to pass on what the agent gave it.
	longestDrain = 10 * time.Second
)

// A capture holds what programs print, in memory, where they cannot change it.
// It stops them when that passes the limit.
type capture struct {
	pipe   *os.File // what the programs write to; close it once they have started
	reader *os.File
	ended  chan struct{} // closed when the pipe has been read to its end

	mu   sync.Mutex
	data []byte
}

func newCapture(name string, stop context.CancelCauseFunc) (*capture, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	c := &capture{pipe: writer, reader: reader, ended: make(chan struct{})}
	go c.read(name, stop)
	return c, nil
}

func (c *capture) read(name string, stop context.CancelCauseFunc) {
	defer close(c.ended)
	defer c.reader.Close()
	buffer := make([]byte, 32*1024)
	for {
		n, err := c.reader.Read(buffer)
		if !c.add(buffer[:n]) {
			stop(fmt.Errorf("printed more than the limit of %d MiB on %s", maxOutput/text.MiB, name))
		}
		if err != nil {
			return // A pipe fails to read only at its end, or once finish has closed it.
		}
	}
}

// add reports whether the data is within the limit.
func (c *capture) add(data []byte) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	room := maxOutput - len(c.data)
	if len(data) <= room {
		c.data = append(c.data, data...)
		return true
	}
	if room >= 0 {
		// With this mark after it, the start of a secret is masked too.
		c.data = append(append(c.data, data[:room]...), "…"...)
	}
	return false
}

// bytes returns what has been printed so far.
func (c *capture) bytes() []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.data[:len(c.data):len(c.data)]
}

func (c *capture) hasEnded() bool {
	select {
	case <-c.ended:
		return true
	default:
		return false
	}
}

// drain waits for what the programs of a group still have to print, once their leader has ended.
func (c *capture) drain(programs *group) {
	const interval = 100 * time.Millisecond
	began := time.Now()
	for lastBusy := began; time.Since(lastBusy) < drainTime && time.Since(began) < longestDrain; {
		select {
		case <-c.ended:
			return
		case <-time.After(interval):
		}
		if programs.hasBusyFilter() {
			lastBusy = time.Now()
		}
	}
}

// finish reads the rest, once the programs have been killed. It may be called twice.
func (c *capture) finish() {
	c.pipe.Close()
	select {
	case <-c.ended:
	case <-time.After(drainTime):
		c.reader.Close() // A program that could not be ended holds it open.
		<-c.ended
	}
}

// tail returns the end of what was printed, and says how much is left out. It masks before it cuts.
func (c *capture) tail(mask func(string) string) string {
	printed := mask(string(c.bytes()))
	if len(printed) <= maxTail {
		return strings.ToValidUTF8(printed, "\uFFFD")
	}
	kept := printed[len(printed)-maxTail:]
	if _, wholeLines, _ := strings.Cut(kept, "\n"); strings.TrimSpace(wholeLines) != "" {
		kept = wholeLines
	}
	return fmt.Sprintf("[the first %d bytes are left out]\n%s",
		len(printed)-len(kept), strings.ToValidUTF8(kept, "\uFFFD"))
}
