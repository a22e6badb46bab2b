package record_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"llmjudge/compat/record"
	"llmjudge/drivers"
)

// The engine masks a record too, so no golden file would miss this wall.
func TestAppendMasks(t *testing.T) {
	dir, secrets := t.TempDir(), &drivers.Secrets{}
	secrets.Add("secret-key-1")
	if err := record.Append(dir, secrets, record.Record{Votes: []record.VoteRecord{{Cause: "bad secret-key-1"}}}); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(dir + "/" + record.FileName); err != nil || !strings.Contains(string(got), `"bad ***"`) {
		t.Errorf("got %s, %v", got, err)
	}
}

// A folder opens, and then fails to be read, as a file on a bad disk would.
func TestReadErrorIsNotTheEnd(t *testing.T) {
	for _, err := range record.Read(t.TempDir()) {
		if err != nil {
			return
		}
	}
	t.Error("the stream ended with no error")
}

// A preflight shows a secret only after the mark has been written.
func TestAnAbandonedMarkKeepsNothingOfItsFirstText(t *testing.T) {
	dir, secrets, key := t.TempDir(), &drivers.Secrets{}, strings.Repeat("secret-1", 20)
	mark := record.Begin(dir, record.Running{Criterion: key}, secrets)
	secrets.Add(key)
	mark.Abandon("stopped")
	paths, _ := filepath.Glob(dir + "/*")
	data, _ := os.ReadFile(paths[0])
	if running, _ := record.ReadMark(paths[0]); strings.Contains(string(data), "secret-1") || running.Cause != "stopped" {
		t.Errorf("the mark holds %s", data)
	}
}

func TestAKeptPDFLosesItsSecretAndKeepsItsLength(t *testing.T) {
	var secrets drivers.Secrets
	secrets.Add("secret-key-1")
	secrets.Add("Title")
	secrets.Add("F-1.4") // so short that an image may hold it by chance
	if got, want := string(record.Masked([]byte("%PDF-1.4\n/Title (secret-key-1)\n%%EOF\n"), &secrets)), "%PDF-1.4\n/Title (************)\n%%EOF\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
