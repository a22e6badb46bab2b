package compat

import (
	"context"

	"llmjudge/compat/engine"
	"llmjudge/compat/record"
	"llmjudge/drivers"
)

// The names in this file were released here, and now live in other packages.

type (
	// Case is [engine.Case].
	Case = engine.Case
	// Input is [engine.Input].
	Input = engine.Input
	// Options is [engine.Options].
	Options = engine.Options
	// Outcome is [engine.Outcome].
	Outcome = engine.Outcome
	// Record is [record.Record].
	Record = record.Record
	// File is [record.File].
	File = record.File
	// VoteRecord is [record.VoteRecord].
	VoteRecord = record.VoteRecord
	// Tokens is [record.Tokens].
	Tokens = record.Tokens
)

const (
	// MaxInput is [engine.MaxInput].
	MaxInput = engine.MaxInput
	// RecordFile is [record.FileName].
	RecordFile = record.FileName
	// Error is [record.Error].
	Error = record.Error
)

// ErrNewerRecord is [record.ErrNewer].
var ErrNewerRecord = record.ErrNewer

// ParseRecord is [record.Parse].
func ParseRecord(line []byte) (Record, error) { return record.Parse(line) }

// Choices is [engine.Judge.Drivers].
func (j *Judge) Choices(ctx context.Context) ([]*drivers.Selection, error) { return j.Drivers(ctx) }
