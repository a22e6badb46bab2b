package trial

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"llmjudge/compat/record"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// The files of a kept run.
const (
	RunFile      = "run.json"
	OutputFile   = "output.txt"
	DiffFile     = "changes.diff"
	DocumentsDir = "documents" // holds each document, at its path in the copy if every system allows that
)

const (
	storedVersion = 1
	maxKeptFile   = 2 * maxOutput // masking may make a file longer
)

// A storedRun is run.json. Users keep it, so members may be added but none may change.
type storedRun struct {
	Version    int           `json:"version"`
	Status     *int          `json:"status"`
	Failure    string        `json:"failure,omitempty"`
	DurationMS int64         `json:"duration_ms"`
	Stderr     string        `json:"stderr,omitempty"`
	Documents  []string      `json:"documents,omitempty"`
	Checks     []storedCheck `json:"checks,omitempty"`

	// DocumentPaths has the path in the copy of each of the Documents. It is left out if they are the same.
	DocumentPaths []string `json:"document_paths,omitempty"`
	Unread        []string `json:"unread,omitempty"`
	Ignored       []string `json:"ignored,omitempty"`
	Interrupted   bool     `json:"interrupted,omitempty"`
	Warnings      []string `json:"warnings,omitempty"`
	Folder        string   `json:"folder,omitempty"`
}

type storedCheck struct {
	Command    string `json:"command"`
	Status     *int   `json:"status"` // a pointer, so that a missing status cannot pass for 0
	Failure    string `json:"failure,omitempty"`
	Output     string `json:"output,omitempty"`
	DurationMS int64  `json:"duration_ms"`
}

// Keep stores the run in dir, masked and private to the user, in place of a run that is there.
func (r *Result) Keep(dir string, secrets *drivers.Secrets) error {
	if err := r.keep(dir, secrets); err != nil {
		return fmt.Errorf("cannot keep the run in %s: %w", dir, err)
	}
	return nil
}

func (r *Result) keep(dir string, secrets *drivers.Secrets) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	// run.json goes first and comes last, so that half a run is never loaded.
	for _, name := range []string{RunFile, OutputFile, DiffFile, DocumentsDir} {
		if err := root.RemoveAll(name); err != nil {
			return err
		}
	}
	stored := storedRun{Version: storedVersion, Status: &r.Status, Failure: r.Failure,
		DurationMS: r.Duration.Milliseconds(), Stderr: r.Stderr,
		Unread: r.Unread, Ignored: r.Ignored, Interrupted: r.Interrupted, Warnings: r.Warnings, Folder: r.Folder}
	for _, c := range r.Checks {
		stored.Checks = append(stored.Checks,
			storedCheck{c.Command, &c.Status, c.Failure, c.Output, c.Duration.Milliseconds()})
	}
	files := map[string][]byte{OutputFile: r.Output, DiffFile: r.Diff}
	names := keptNames{}
	for _, document := range r.Documents {
		shownPath := secrets.Mask(text.Line(document.Path))
		name := names.add(shownPath)
		files[path.Join(DocumentsDir, name)] = document.Data
		stored.Documents = append(stored.Documents, name)
		stored.DocumentPaths = append(stored.DocumentPaths, shownPath)
	}
	if slices.Equal(stored.DocumentPaths, stored.Documents) {
		stored.DocumentPaths = nil
	}
	for name, data := range files {
		if err := root.MkdirAll(path.Dir(name), 0o700); err != nil {
			return err
		}
		if err := root.WriteFile(name, record.Masked(data, secrets), 0o600); err != nil {
			return err
		}
	}
	data, err := json.MarshalIndent(stored, "", "  ")
	if err != nil {
		return err
	}
	return root.WriteFile(RunFile, append(secrets.MaskJSON(data), '\n'), 0o600)
}

// Load reads a run that [Result.Keep] stored. The folder may come from anyone, so no path leads out of it.
// If dir holds no run, the error is [fs.ErrNotExist].
func Load(dir string) (*Result, error) {
	result, err := load(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot load the run in %s: %w", dir, err)
	}
	return result, nil
}

func load(dir string) (*Result, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	data, err := readKept(root, RunFile)
	if err != nil {
		return nil, err
	}
	result, documentNames, err := parseRun(data)
	if err != nil {
		return nil, fmt.Errorf("%s %w", RunFile, err)
	}
	if err := result.readFiles(root, documentNames); err != nil {
		// The cause is not wrapped, since a run that lacks a file is damaged, and not absent.
		return nil, errors.New(err.Error() + "; copy the whole folder, or run the agent again")
	}
	return result, nil
}

// parseRun also returns the name under which each document is kept.
func parseRun(data []byte) (*Result, []string, error) {
	var stored storedRun
	err := json.Unmarshal(data, &stored)
	switch {
	case stored.Version > storedVersion:
		return nil, nil, fmt.Errorf("has version %d, which a newer judge wrote; upgrade judge", stored.Version)
	case err != nil:
		return nil, nil, fmt.Errorf("is damaged: %w", err)
	case stored.Version != storedVersion || stored.Status == nil:
		return nil, nil, errors.New("is damaged: it has no version or no status")
	case len(stored.Documents) > maxDocuments:
		return nil, nil, fmt.Errorf("is damaged: it names more than %d documents", maxDocuments)
	}
	result := &Result{Status: *stored.Status, Failure: stored.Failure, Stderr: stored.Stderr,
		Duration: time.Duration(stored.DurationMS) * time.Millisecond,
		Unread:   stored.Unread, Ignored: stored.Ignored, Interrupted: stored.Interrupted, Warnings: stored.Warnings,
		Folder: stored.Folder}
	if result.Status != 0 && result.Failure == "" {
		result.Failure = fmt.Sprintf("the agent exited with status %d", result.Status)
	}
	for _, c := range stored.Checks {
		if c.Status == nil {
			return nil, nil, fmt.Errorf("is damaged: the check %q has no status", c.Command)
		}
		duration := time.Duration(c.DurationMS) * time.Millisecond
		result.Checks = append(result.Checks, Check{c.Command, *c.Status, c.Failure, c.Output, duration})
	}
	for i, name := range stored.Documents {
		if !filepath.IsLocal(name) {
			return nil, nil, fmt.Errorf("is damaged: the document %q is outside its folder", name)
		}
		if i < len(stored.DocumentPaths) {
			name = stored.DocumentPaths[i]
		}
		result.Documents = append(result.Documents, Document{Path: name})
	}
	return result, stored.Documents, nil
}

func (r *Result) readFiles(root *os.Root, documentNames []string) (err error) {
	if r.Output, err = readKept(root, OutputFile); err != nil {
		return err
	}
	if r.Diff, err = readKept(root, DiffFile); err != nil {
		return err
	}
	total := 0
	for i, name := range documentNames {
		data, err := readKept(root, path.Join(DocumentsDir, name))
		if err != nil {
			return err
		}
		total += len(data)
		if total > maxKeptFile {
			return fmt.Errorf("its documents are larger than %d MiB", maxKeptFile/text.MiB)
		}
		r.Documents[i].Data = data
	}
	return nil
}

func readKept(root *os.Root, name string) ([]byte, error) {
	info, err := root.Lstat(name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, &fs.PathError{Op: "read", Path: name, Err: errors.New("it is not a regular file")}
	}
	file, err := root.OpenFile(name, os.O_RDONLY|noPolling, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return text.Read(file, maxKeptFile)
}
