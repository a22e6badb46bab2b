package record

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"llmjudge/compat/internal/ledger"
	"llmjudge/drivers"
)

// Append adds records to the judge.jsonl in dir.
func Append(dir string, secrets *drivers.Secrets, records ...Record) error {
	path := dir + "/" + FileName
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	// An unjudged pass in a folder that no one has made must still reach the report.
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	unlock, err := ledger.Lock(path)
	if err != nil {
		return err
	}
	defer unlock()
	file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	// A killed writer's torn line must not swallow these.
	var line []byte
	for _, r := range records {
		line = append(line, secrets.MaskJSON(r.Line())...)
	}
	last := []byte{'\n'}
	if _, _ = file.ReadAt(last, info.Size()-1); last[0] != '\n' {
		line = append([]byte{'\n'}, line...)
	}
	if _, err := file.Write(line); err != nil {
		return errors.Join(err, file.Truncate(info.Size()))
	}
	return nil
}
