package engine

import (
	"io"

	"llmjudge/compat/record"
	"llmjudge/drivers"
)

type Case struct {
	Prompt    Input
	Subject   Input
	Criterion string
	Name      string
	Expect    drivers.Verdict
}
type Input struct {
	Path   string
	Reader io.Reader
}
type Options struct {
	CountDir string
	Uncapped bool
}
type Outcome struct {
	record.Record
	Interrupted bool
	Rejected    bool
	_           func()
}
