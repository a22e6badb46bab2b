package engine

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"llmjudge/config/text"
	"llmjudge/drivers"
)

// MaxInput is the size of the largest prompt or subject that is judged.
const MaxInput = 16 * text.MiB

// A Case is one assertion.
type Case struct {
	Prompt, Subject Input
	Criterion       string
	Name            string          // in a suite
	Expect          drivers.Verdict // in a suite
}

// An Input is a prompt or a subject: the file at Path, unless Reader is set.
type Input struct {
	Path   string
	Reader io.Reader
}

// An InputError means that a part of a case cannot be judged.
type InputError struct {
	Role  string // "prompt-file", "subject-file" or "criterion"
	Fault InputFault
	Cause string
}

func (e *InputError) Error() string { return e.Cause }

// An InputFault is what is wrong with an input.
type InputFault int

// The faults.
const (
	Missing InputFault = iota
	Unreadable
	NotText
	NotUTF8
)

func (c Case) inputs() []namedInput {
	return []namedInput{{c.Prompt, "prompt-file"}, {c.Subject, "subject-file"}}
}

type namedInput struct {
	Input
	role string
}

func (c Case) checkFilesExist() error {
	for _, in := range c.inputs() {
		if in.Reader != nil {
			continue
		}
		if _, err := os.Stat(in.Path); err != nil {
			return &InputError{in.role, Missing, "no such file: " + in.Path}
		}
	}
	return nil
}

// question reads the case's files, and notes their hashes in o.
func (c Case) question(ctx context.Context, patience time.Duration, o *Outcome) (*drivers.Question, error) {
	if text.IsWide([]byte(c.Criterion)) {
		return nil, &InputError{"criterion", NotUTF8, "it is UTF-16, which the shell has damaged; save its file as UTF-8"}
	}
	q := &drivers.Question{Criterion: text.Decode([]byte(c.Criterion))}
	texts, hashes := []*string{&q.Prompt, &q.Subject}, []*string{&o.Prompt.SHA256, &o.Subject.SHA256}
	for i, in := range c.inputs() {
		data, err := in.read(ctx, patience)
		if err != nil {
			return nil, &InputError{in.role, Unreadable, fmt.Sprintf("%s: %v; name a text file of at most 16 MiB", in.Path, err)}
		}
		*hashes[i] = fmt.Sprintf("%x", sha256.Sum256(data))
		if err := CheckText(in.role, in.Path, data); err != nil {
			return nil, err
		}
		o.Notes = appendNew(o.Notes, text.EncodingWarning(in.Path, data))
		// $(cat FILE) dropped both, so the message has neither.
		*texts[i] = strings.TrimRight(strings.ReplaceAll(text.Decode(data), "\x00", ""), "\n")
	}
	o.Subject.Empty = text.Line(text.Excerpt(strings.TrimSpace(q.Subject), 1000)) == ""
	return q, nil
}

// CheckText returns an [*InputError] if data is not text.
func CheckText(role, name string, data []byte) error {
	if kind := text.Binary(data); kind != "" {
		return &InputError{role, NotText, cmp.Or(name, "it") + " is " + kind + ", not text; unpack it or turn it into text first"}
	}
	return nil
}

// read gives up on a pipe that no one writes to or closes.
func (in Input) read(ctx context.Context, patience time.Duration) ([]byte, error) {
	type result struct {
		data []byte
		err  error
	}
	done := make(chan result, 1)
	go func() {
		var r result
		if in.Reader != nil {
			r.data, r.err = text.Read(in.Reader, MaxInput)
		} else {
			r.data, r.err = text.ReadFile(in.Path, MaxInput)
		}
		done <- r
	}()
	select {
	case r := <-done:
		return r.data, r.err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	case <-time.After(max(patience, time.Second)):
		return nil, errors.New("it had not ended when the timeout ran out")
	}
}
