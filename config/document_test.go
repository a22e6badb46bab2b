package config

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func TestNestingIsRefused(t *testing.T) {
	parseJSON := func(file, src string) (*Node, error) { return ParseJSON(file, 1, src) }
	for _, depth := range []int{maxDepth + 2, 1_000_000} {
		brackets := strings.Repeat("[", depth) + strings.Repeat("]", depth)
		for _, tc := range []struct {
			name, src string
			parse     func(file, src string) (*Node, error)
		}{
			{"JSON arrays", brackets, parseJSON},
			{"TOML arrays", "a = " + brackets, ParseTOML},
			{"TOML inline tables", "a = " + strings.Repeat("{a = ", depth) + "1" + strings.Repeat("}", depth), ParseTOML},
			{"TOML dotted keys", strings.Repeat("a.", depth) + "a = 1", ParseTOML},
			{"TOML headers", "[" + strings.Repeat("a.", depth) + "a]", ParseTOML},
		} {
			if _, err := tc.parse("f", tc.src); err == nil || !strings.HasPrefix(err.Error(), "f:1: ") {
				t.Errorf("%s, %d deep: got %v, want an error with its place", tc.name, depth, err)
			}
		}
	}
}

func TestWideTableIsRefused(t *testing.T) {
	var src strings.Builder
	for i := range 2 * maxKeys {
		fmt.Fprintf(&src, "[t%d]\n", i)
	}
	const want = "f:10001: a table has more than the limit of 10000 keys"
	if _, err := ParseTOML("f", src.String()); err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestJSONValuesKnowTheirLines(t *testing.T) {
	doc, err := ParseJSON("f", 1, "\n{\"a\": 1,\n \"judge\": {\n\n  \"model\": \"x\"}}")
	if err != nil {
		t.Fatal(err)
	}
	if got := doc.Get("judge").Get("model").Position(); got != "f:5" {
		t.Errorf("got %s, want f:5", got)
	}
}

// The spellings on the right are what jq 1.7.1 prints.
func TestNumbersAsJQPrintsThem(t *testing.T) {
	for number, want := range map[string]string{
		"0": "0", "-0": "-0", "0.0": "0.0", "0.50": "0.50", "10": "10", "1.0": "1.0", "1e2": "1E+2",
		"1E-1": "0.1", "25e-1": "2.5", "1.50e1": "15.0", "0.000001": "0.000001", "0.0000001": "1E-7", "-1.25e-9": "-1.25E-9", "0e3": "0E+3",
	} {
		if got := asJQPrints(number); got != want {
			t.Errorf("%s: got %s, want %s", number, got, want)
		}
	}
}

func FuzzSettings(f *testing.F) {
	for _, seed := range []string{
		`{"judge":{"model":"a","model":["b"],"max_calls":1e400,"panel":[{},{},{"backend":"a/b"}]}}`,
		"[judge]\ntimeout = -inf\nmax_tokens = 0b11\n[[judge.panel]]\n[judge.panel.x]\n", "a = []\n[a.b]", "[[a.b]]\n[a]\nc.d = 07:32:00", "judge = 1",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, src string) {
		doc, err := ParseJSON("f", 1, src)
		if err != nil {
			doc, err = ParseTOML("f", src)
		}
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f:") {
				t.Fatalf("an error with no place: %v", err)
			}
			return
		}
		if printed := doc.JSON(); !json.Valid([]byte(printed)) {
			t.Fatalf("printed %s", printed)
		}
		s, err := Load(Sources{Table: doc.Get("judge")})
		if err != nil || s.Invalid == nil && (s.Timeout < 0 || strings.Contains(s.Backend, "/") || len(s.Panel)%3 != 0) {
			t.Fatalf("got %+v, %v", s, err)
		}
	})
}
