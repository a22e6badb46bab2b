package record_test

import (
	"os"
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
