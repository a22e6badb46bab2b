package compat

import "llmjudge/compat/record"

// The names in this file were released here, and now live in other packages.

type (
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
	// RecordFile is [record.FileName].
	RecordFile = record.FileName
	// Error is [record.Error].
	Error = record.Error
)

// ErrNewerRecord is [record.ErrNewer].
var ErrNewerRecord = record.ErrNewer

// ParseRecord is [record.Parse].
func ParseRecord(line []byte) (Record, error) { return record.Parse(line) }
