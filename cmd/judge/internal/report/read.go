package report

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"llmjudge/compat"
	"llmjudge/config/text"
)

const maxFileSize = 256 * text.MiB

// Read returns the records in the named files, and in every judge.jsonl under the named folders.
func Read(paths []string, warn func(string)) ([]Entry, error) {
	var entries []Entry
	seen := make(map[string]bool)
	for _, path := range paths {
		files, err := find(path)
		if err != nil {
			return nil, err
		}
		if len(files) == 0 {
			warn("there is no " + compat.RecordFile + " under " + path)
		}
		for _, file := range files {
			if id := identity(file); !seen[id] {
				seen[id] = true
				if entries, err = appendFile(entries, file, warn); err != nil {
					return nil, err
				}
			}
		}
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("no records in %s; judgments are recorded only while E2E_REPORT_DIR is set", strings.Join(paths, ", "))
	}
	return entries, nil
}

func identity(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	abs, _ := filepath.Abs(path)
	return abs
}

func find(root string) ([]string, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w; name a report folder or a %s", root, errors.Unwrap(err), compat.RecordFile)
	}
	if !info.IsDir() {
		return []string{root}, nil
	}
	var files []string
	// The slash makes the walk enter a root that is a link.
	err = filepath.WalkDir(root+"/", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == compat.RecordFile {
			if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
				files = append(files, path)
			}
		}
		return err
	})
	return files, err
}

func appendFile(entries []Entry, path string, warn func(string)) ([]Entry, error) {
	data, err := text.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	number := 0
	for line := range strings.Lines(text.Document(data)) {
		if number++; strings.TrimSpace(line) == "" {
			continue
		}
		switch record, err := compat.ParseRecord([]byte(line)); {
		case errors.Is(err, compat.ErrNewerRecord):
			// Skipping it could hide a failure from a gate.
			return nil, fmt.Errorf("%s:%d: %w", path, number, err)
		case err != nil:
			warn(fmt.Sprintf("%s:%d: skipped %v", path, number, err))
		default:
			entries = append(entries, NewEntry(filepath.Dir(path), record))
		}
	}
	return entries, nil
}
