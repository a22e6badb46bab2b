package record

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func skimmed(r Record) string {
	return fmt.Sprint(r.Suite, r.Name, r.Criterion, r.Subject.Path, r.Subject.SHA256, r.Verdict, r.Expect, r.Confidence, r.Calls, r.CostUSD, r.Priced, r.Mocked, r.Cached,
		r.Tokens.Input, r.Tokens.Output)
}

// FuzzSkim holds Skim to Parse, on every record as we would write it.
func FuzzSkim(f *testing.F) {
	f.Add(`{"v":1,"suite":"s","name":"n\u00e9","criterion":"\"c\"","subject":{"path":"p","sha256":"h"},"verdict":"FAIL","expect":"PASS",` +
		`"confidence":0.5,"calls":2,"tokens":{"input":3,"output":4},"cost_usd":0.1,"priced":true,"mocked":true,"cached":true}`)
	f.Add(`{"v":1,"verdict":"PASS","calls":9007199254740993}`)
	f.Add(`{"v":1,"verdict":"ERROR","cause":"c"}`)
	f.Fuzz(func(t *testing.T, line string) {
		_, _ = Skim([]byte(line)) // it must not panic
		want, err := Parse([]byte(line))
		if err != nil {
			return
		}
		written, _ := json.Marshal(want)
		if got, err := Skim(written); err != nil || skimmed(got) != skimmed(want) {
			t.Errorf("got %s (%v), want %s", skimmed(got), err, skimmed(want))
		}
	})
}

func TestSkimTakesOnlyRecords(t *testing.T) {
	for _, line := range []string{`{"v":1,"verdict":"PASS"`, `{"v":2,"verdict":"PASS"}`, `{"v":1,"verdict":"PASS","confidence":1e999}`, strings.Repeat("[", 32<<20),
		`{"v":1,"verdict":"PASS","votes":[` + strings.Repeat("{},", 200_000) + "{}]}"} {
		if _, err := Skim([]byte(line)); err == nil {
			t.Errorf("%.50s is taken for a record", line)
		}
	}
}
