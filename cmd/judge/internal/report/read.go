package report

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"llmjudge/compat/record"
)

// Read visits the records in the named files, and in every judge.jsonl under the named folders.
// What has begun and not finished is an entry that was not run. Each gap is a place where a record may be missing.
func Read(paths []string, warn func(string), visit func(Entry)) (gaps []string, err error) {
	r := reader{warn: warn, visit: visit, seen: map[string]bool{}}
	for _, path := range paths {
		if err := r.readPath(path); err != nil {
			return nil, err
		}
	}
	if r.count == 0 {
		return nil, fmt.Errorf("no records in %s; judgments are recorded only while E2E_REPORT_DIR is set", strings.Join(paths, ", "))
	}
	return r.gaps, nil
}

type reader struct {
	visit func(Entry)
	count int
	root  string // the path that is being read
	gaps  []string
	seen  map[string]bool // so that no file is read twice
	warn  func(string)
}

func (r *reader) add(e Entry) {
	e.Folder = FolderBelow(r.root, e.Source)
	r.count++
	r.visit(e)
}

// FolderBelow is a report folder as seen from the path that was given, or empty if that is the folder itself.
func FolderBelow(root, dir string) string {
	if below, err := filepath.Rel(root, dir); err == nil && below != "." && filepath.IsLocal(below) {
		return filepath.ToSlash(below)
	}
	return ""
}

func (r *reader) gap(message string) {
	r.gaps = append(r.gaps, message)
	r.warn(message)
}

func (r *reader) readPath(path string) error {
	r.root = path
	// Marks are listed before records are read, or a judgment that ends in between would be in neither.
	files, marks, err := find(path, r.warn, r.gap)
	if err != nil {
		return err
	}
	for _, file := range slices.Concat(files, marks) {
		id, before := identity(file), r.count
		if !r.seen[id] {
			if record.IsMark(filepath.Base(file)) {
				r.readMark(file)
			} else if err := r.readRecords(file); err != nil {
				return err
			}
			if r.seen[id] = true; r.count == before {
				r.gap(file + " holds no record")
			}
		}
	}
	if len(files)+len(marks) == 0 {
		r.gap("there is no " + record.FileName + " under " + path)
	}
	return nil
}

func (r *reader) readMark(path string) {
	running, alive := record.ReadMark(path)
	cause := cmp.Or(running.Cause, "it was killed")
	if alive {
		cause = "it is still running"
	}
	e := Entry{Status: NotRun, Source: filepath.Dir(path), Record: record.Record{
		Time: running.Time, Name: running.Name, Criterion: running.Criterion, Subject: record.File{Path: running.Subject}, Cause: cause,
	}}
	r.add(e)
	r.gap(fmt.Sprintf("%q did not finish: %s; to forget it, remove %s", e.Title(), cause, path))
}

func (r *reader) readRecords(path string) error {
	for line, err := range record.Read(path) {
		switch {
		case err != nil:
			return fmt.Errorf("cannot read %s: %w", path, err)
		case errors.Is(line.Err, record.ErrNewer):
			// Skipping it could hide a failure from a gate.
			return fmt.Errorf("%s:%d: %w", path, line.Number, line.Err)
		case line.Err != nil:
			r.gap(fmt.Sprintf("%s:%d: skipped %v", path, line.Number, line.Err))
		default:
			r.add(NewEntry(filepath.Dir(path), line.Record))
		}
	}
	return nil
}
