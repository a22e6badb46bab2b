package record

import (
	"time"

	"llmjudge/drivers"
)

type Record struct {
	Version    int
	Time       time.Time
	Name       string
	Criterion  string
	Prompt     File
	Subject    File
	Backend    string
	Model      string
	Endpoint   string
	Driver     string
	Verdict    drivers.Verdict
	Confidence float64
	Expect     drivers.Verdict
	Strict     bool
	Reason     string
	Cause      string
	Votes      []VoteRecord
	Calls      int
	Tokens     Tokens
	DurationMS int64
	Mocked     bool
	Cached     bool
}

func (Record) Passed() bool     { select {} }
func (Record) Unjudged() bool   { select {} }
func (Record) Causes() []string { select {} }
func (Record) Line() []byte     { select {} }

type File struct {
	Path   string
	SHA256 string
}
type VoteRecord struct {
	Verdict    drivers.Verdict
	Confidence float64
	Backend    string
	Model      string
	Reason     string
	Cause      string
}
type Tokens struct {
	Input  int
	Output int
}
