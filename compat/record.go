package compat

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"llmjudge/compat/internal/ledger"
	"llmjudge/drivers"
)

// RecordFile is the name of the records in a report folder.
const RecordFile = "judge.jsonl"

const recordVersion = 1

// Error is the verdict of a judgment that could not be made.
const Error drivers.Verdict = "ERROR"

// A Record is one line of judge.jsonl. Fields may be added, but none changes its meaning.
type Record struct {
	Version    int             `json:"v"`
	Time       time.Time       `json:"time"`
	Name       string          `json:"name,omitempty"`
	Criterion  string          `json:"criterion"`
	Prompt     File            `json:"prompt"`
	Subject    File            `json:"subject"`
	Backend    string          `json:"backend"`
	Model      string          `json:"model"`
	Endpoint   string          `json:"endpoint,omitempty"`
	Driver     string          `json:"driver"`
	Verdict    drivers.Verdict `json:"verdict"`
	Confidence float64         `json:"confidence"`
	Expect     drivers.Verdict `json:"expect,omitempty"`
	Strict     bool            `json:"strict"`
	Reason     string          `json:"reason"`
	Cause      string          `json:"cause,omitempty"` // why no vote was cast, or none counted
	Votes      []VoteRecord    `json:"votes"`
	Calls      int             `json:"calls"`
	Tokens     Tokens          `json:"tokens"`
	DurationMS int64           `json:"duration_ms"`
	Mocked     bool            `json:"mocked"`
	Cached     bool            `json:"cached"`
}

// A File identifies a prompt or a subject without copying it.
type File struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// A VoteRecord is one vote of a [Record].
type VoteRecord struct {
	Verdict    drivers.Verdict `json:"verdict"`
	Confidence float64         `json:"confidence"`
	Backend    string          `json:"backend"`
	Model      string          `json:"model"`
	Reason     string          `json:"reason,omitempty"`
	Cause      string          `json:"cause,omitempty"`
}

// Tokens are what the provider reported.
type Tokens struct {
	Input  int `json:"input"`
	Output int `json:"output"`
}

// Passed reports whether the assertion let its test go on.
func (r Record) Passed() bool { return r.Verdict == cmp.Or(r.Expect, drivers.Pass) || r.Unjudged() }

// Unjudged reports whether the assertion passed with no verdict either way.
func (r Record) Unjudged() bool { return r.Verdict == drivers.Uncertain && !r.Strict }

// Causes lists what went wrong, each thing once.
func (r Record) Causes() []string {
	causes := appendNew(nil, r.Cause)
	for _, vote := range r.Votes {
		causes = appendNew(causes, vote.Cause)
	}
	return causes
}

func appendNew(list []string, item string) []string {
	if item == "" || slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// Line returns the record as it stands in judge.jsonl.
func (r Record) Line() []byte {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(r) // every number in it is finite
	return line.Bytes()
}

// ErrNewerRecord means that a later release wrote the record.
var ErrNewerRecord = errors.New("the record is of a newer version; upgrade judge")

// ParseRecord reads one line of judge.jsonl.
func ParseRecord(line []byte) (Record, error) {
	var r Record
	err := json.Unmarshal(line, &r)
	switch {
	case r.Version > recordVersion:
		return r, ErrNewerRecord
	case err != nil:
		return r, errors.New("a torn or damaged line")
	case r.Version < 1 || !slices.Contains([]drivers.Verdict{drivers.Pass, drivers.Fail, drivers.Uncertain, Error}, r.Verdict):
		return r, errors.New("a line that is not a record")
	}
	return r, nil
}

func (r *Record) mask(secrets *drivers.Secrets) {
	texts := []*string{&r.Name, &r.Criterion, &r.Reason, &r.Cause}
	for i := range r.Votes {
		texts = append(texts, &r.Votes[i].Reason, &r.Votes[i].Cause)
	}
	for _, s := range texts {
		*s = secrets.Mask(*s)
	}
}

func (r Record) appendTo(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	// An unjudged pass in a folder that no one has made must still reach the report.
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	unlock, err := ledger.Lock(path)
	if err != nil {
		return err
	}
	defer unlock()
	file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	// A killed writer's torn line must not swallow this one.
	line, last := r.Line(), []byte{'\n'}
	if _, _ = file.ReadAt(last, info.Size()-1); last[0] != '\n' {
		line = append([]byte{'\n'}, line...)
	}
	if _, err := file.Write(line); err != nil {
		return errors.Join(err, file.Truncate(info.Size()))
	}
	return nil
}
