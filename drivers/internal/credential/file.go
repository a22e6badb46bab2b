// Package credential reads the logins that other programs have stored. It never writes one.
package credential

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"github.com/tidwall/gjson"
	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config/text"
)

const maxSize = text.MiB

// An ExposedError means that a file's mode lets others use it.
type ExposedError struct {
	Path string
	Mode fs.FileMode
	// Beside is a worse fault of the same file, which a chmod would not mend.
	Beside error
}

func (e *ExposedError) Error() string {
	if e.Beside != nil {
		return e.Beside.Error() + "; name the credential file itself"
	}
	quoted, _ := syntax.Quote(e.Path, syntax.LangBash)
	return fmt.Sprintf("%s has mode %o, which is more than its owner reading and writing; run: chmod 600 %s", e.Path, e.Mode, quoted)
}

// ReadFile returns the text of a private, regular file. goos says whether modes mean anything.
func ReadFile(path, goos string) (string, error) {
	// Without O_NONBLOCK, opening a pipe waits for a writer.
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	defer file.Close()
	// The opened file is checked, not the path: a link's own mode says nothing.
	info, err := file.Stat()
	switch {
	case err != nil:
		return "", err
	case info.IsDir():
		err = fmt.Errorf("%s is a directory, not a file", path)
	case !info.Mode().IsRegular():
		err = fmt.Errorf("%s is a pipe or a device, not a regular file", path)
	}
	if mode := info.Mode().Perm(); mode&0o177 != 0 && goos != "windows" {
		return "", &ExposedError{Path: path, Mode: mode, Beside: err}
	}
	if err != nil {
		return "", err
	}
	data, err := text.Read(file, maxSize)
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", path, err)
	}
	src := text.Document(data)
	if strings.TrimSpace(src) == "" {
		return "", fmt.Errorf("%s is empty", path)
	}
	return src, nil
}

// ParseJSON checks a login before gjson reads it. Its error quotes none of the text.
func ParseJSON(source, src string) (gjson.Result, error) {
	if !json.Valid([]byte(src)) {
		return gjson.Result{}, fmt.Errorf("%s is not valid JSON: it is cut short or damaged", source)
	}
	return gjson.Parse(src), nil
}
