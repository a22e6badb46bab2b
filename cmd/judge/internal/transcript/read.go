package transcript

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"strings"

	"github.com/tidwall/gjson"

	"llmjudge/config/text"
)

// Read reads a transcript as a stream. It returns [ErrNotTranscript] for any other input, most often after a few
// lines. The size is that of the input if it is known, or else 0; a transcript over [MaxFile] is then refused at once.
func Read(r io.Reader, size int64) (*Transcript, error) {
	source := &measuredReader{in: r, hash: sha256.New()}
	d := &detector{builder: newBuilder(), size: size}
	split := splitter{
		in:        bufio.NewReaderSize(text.Stream(source), 64<<10),
		line:      1,
		isClaimed: func() bool { return d.reader != nil },
		onEvent:   d.event,
		onStray:   d.stray,
	}
	err := split.run()
	if d.reader == nil && source.err == nil {
		return nil, ErrNotTranscript
	}
	if err != nil {
		return nil, err
	}
	// Prose that quotes a few events is a document about a run.
	if d.startsWithProse && d.strayBytes > d.eventBytes {
		return nil, ErrNotTranscript
	}
	d.reader.finish()
	d.builder.endRun()
	// A form with no final event ends with its last document.
	d.builder.run.isUnfinished = d.builder.awaitsEnd || split.isTorn && !d.hasFinalEvent
	if split.isTorn {
		d.builder.noteGap(gapTorn)
	}
	d.builder.closeStep()
	if d.builder.err != nil {
		return nil, d.builder.err
	}
	run := d.builder.run
	run.Size = source.size
	run.SHA256 = hex.EncodeToString(source.hash.Sum(nil))
	return &run, nil
}

// A detector holds events back until a format claims one, and then passes everything to that format's reader.
type detector struct {
	builder *builder
	reader  reader
	size    int64
	waiting []func()

	eventBytes, strayBytes int
	startsWithProse        bool
	hasFinalEvent          bool // whether the form has one, even if the file lacks it
}

func (d *detector) event(e event) error {
	d.eventBytes += len(e.Raw)
	if d.reader == nil {
		d.detect(func(f *format) bool { return f.claims(e) })
	}
	return d.deliver(func() {
		d.builder.startEvent(e.line)
		d.reader.read(e)
		d.hasFinalEvent = d.hasFinalEvent || d.builder.awaitsEnd
	})
}

func (d *detector) stray(stray string, line int) error {
	if d.reader == nil && strings.HasPrefix(stray, "{") {
		torn := event{Result: gjson.Result{Type: gjson.JSON, Raw: stray}}
		d.detect(func(f *format) bool { return f.claimsTorn != nil && f.claimsTorn(torn) })
		if d.reader != nil {
			d.eventBytes += len(stray)
		}
	}
	d.strayBytes += len(stray)
	if d.eventBytes == 0 {
		d.startsWithProse = true
	}
	return d.deliver(func() {
		d.builder.startEvent(line)
		d.builder.stray(stray)
	})
}

func (d *detector) detect(claims func(*format) bool) {
	for _, f := range formats {
		if !claims(f) {
			continue
		}
		d.builder.run.Format = f.name
		d.reader = f.open(d.builder)
		if d.size > MaxFile {
			d.builder.stop(errLargeFile())
		}
		return
	}
}

func (d *detector) deliver(next func()) error {
	d.waiting = append(d.waiting, next)
	if d.reader == nil {
		if len(d.waiting) >= maxUnclaimed || d.eventBytes+d.strayBytes > maxUnclaimedBytes {
			return ErrNotTranscript
		}
		return nil
	}
	for _, deliver := range d.waiting {
		deliver()
	}
	clear(d.waiting)
	d.waiting = d.waiting[:0]
	return d.builder.err
}

func errLargeFile() error { return overLimit("the transcript is", MaxFile) }

// A measuredReader counts and hashes what is read, and ends a stream that passes [MaxFile].
type measuredReader struct {
	in   io.Reader
	hash hash.Hash
	size int64
	err  error // other than the end of the input
}

func (m *measuredReader) Read(p []byte) (int, error) {
	if m.err != nil {
		return 0, m.err
	}
	n, err := m.in.Read(p)
	m.hash.Write(p[:n])
	m.size += int64(n)
	if m.size > MaxFile {
		err = errLargeFile()
	}
	if !errors.Is(err, io.EOF) {
		m.err = err
	}
	return n, err
}
