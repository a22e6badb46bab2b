// Package spool holds a list that may be too long for memory.
package spool

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
)

const inMemory = 4 << 20

// A List keeps its items as JSON, and all but the latest in a private temporary file.
// The zero value is ready to use, and must be closed. It is not safe for concurrent use.
type List[T any] struct {
	ends    []int64 // of each item
	tail    []byte  // what is not in the file
	file    *os.File
	written int64
	stuck   bool // there is no room for a file, so memory has to do
	err     error
}

// Len is the number of items.
func (l *List[T]) Len() int { return len(l.ends) }

// Append adds an item.
func (l *List[T]) Append(item T) {
	data, err := json.Marshal(item)
	l.err = errors.Join(l.err, err)
	l.tail = append(l.tail, data...)
	l.ends = append(l.ends, l.written+int64(len(l.tail)))
	if len(l.tail) > inMemory && !l.stuck {
		l.stuck = l.spill() != nil
	}
}

func (l *List[T]) spill() (err error) {
	if l.file == nil {
		if l.file, err = os.CreateTemp("", "judge-spool-"); err != nil {
			return err
		}
		os.Remove(l.file.Name()) // so that not even a killed process leaves it
	}
	if _, err := l.file.WriteAt(l.tail, l.written); err != nil {
		return err
	}
	l.written, l.tail = l.written+int64(len(l.tail)), nil
	return nil
}

// At returns an item. If that fails it returns the zero value, and [List.Err] says why.
func (l *List[T]) At(i int) (item T) {
	var start int64
	if i > 0 {
		start = l.ends[i-1]
	}
	var data []byte
	var err error
	if start >= l.written {
		data = l.tail[start-l.written : l.ends[i]-l.written]
	} else {
		data = make([]byte, l.ends[i]-start)
		_, err = l.file.ReadAt(data, start)
	}
	if err == nil {
		err = json.Unmarshal(data, &item)
	}
	if err != nil && l.err == nil {
		l.err = fmt.Errorf("cannot read back a temporary file: %w; set TMPDIR to another folder", err)
	}
	return item
}

// Err is the first failure, after which the list cannot be trusted.
func (l *List[T]) Err() error { return l.err }

// Close frees the file.
func (l *List[T]) Close() {
	if l.file != nil {
		l.file.Close()
		os.Remove(l.file.Name()) // where an open file could not be removed
	}
}
