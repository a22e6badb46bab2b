package compat

import (
	"context"
	"io"

	"llmjudge/compat/engine"
	"llmjudge/compat/record"
	"llmjudge/config"
	"llmjudge/drivers"
)

func Call(ctx context.Context, s config.Settings, host *drivers.Host, args []string) int { select {} }

func DriverShim(backend string) (string, error) { select {} }

var ErrNewerRecord error

const Error drivers.Verdict = "ERROR"

type Judge struct {
	_ func()
}

func (*Judge) Decide(ctx context.Context, c Case) Outcome             { select {} }
func (*Judge) Choices(ctx context.Context) ([]*drivers.Choice, error) { select {} }
func (*Judge) Close()                                                 { select {} }
func (*Judge) Spent() (int, error)                                    { select {} }
func (*Judge) Print(o Outcome) int                                    { select {} }
func (*Judge) PrintNotes(o Outcome)                                   { select {} }

const MaxInput = 16777216

func New(s config.Settings, host *drivers.Host, options Options) *Judge { select {} }

func ParseRecord(line []byte) (Record, error)                                  { select {} }
func Preflight(ctx context.Context, s config.Settings, host *drivers.Host) int { select {} }
func PrintEnv(s config.Settings, host *drivers.Host) error                     { select {} }

const RecordFile = "judge.jsonl"

func Serve(ctx context.Context, pipe io.ReadCloser, host drivers.Host) int { select {} }
func Shim() string                                                         { select {} }

func Warn(host *drivers.Host, message string)              { select {} }
func WarnOfSettings(s config.Settings, host *drivers.Host) { select {} }

type Case = engine.Case
type Input = engine.Input
type Options = engine.Options
type Outcome = engine.Outcome
type Record = record.Record
type File = record.File
type VoteRecord = record.VoteRecord
type Tokens = record.Tokens
