package compat

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"llmjudge/drivers"
)

// What the first shim writes for one mocked judgment. Users have saved that shim, so never edit this.
const handOverV1 = "4\x00judge\x00/dev/null\x00/dev/null\x00c\x00lib\x00/no/lib\x001\x00\x00 \t\n\x00" +
	"2\x00E2E_JUDGE_MOCK\x00E2E_JUDGE_MOCK_RESPONSE\x001\x00VERDICT=PASS CONF=0.90\x00" +
	"declare -- E2E_JUDGE_MOCK=\"1\"\n\x00declare -- E2E_JUDGE_MOCK_RESPONSE=\"VERDICT=PASS CONF=0.90\"\n\x00\x00"

func TestHandOverOfVersion1(t *testing.T) {
	needed := strings.Index(handOverV1, "declare")
	for end := range len(handOverV1) + 1 {
		host := newHost(t)
		status := Serve(t.Context(), io.NopCloser(strings.NewReader(handOverV1[:end])), *host)
		wantStatus, want := 0, "VERDICT=PASS confidence=0.90\n"
		if end < needed {
			wantStatus, want = 1, ""
		}
		if got := host.Stdout.(*lockedBuffer).String(); status != wantStatus || got != want {
			t.Fatalf("with %d bytes: got %d and %q, want %d and %q", end, status, got, wantStatus, want)
		}
	}
}

// Users commit their caches, so never edit testdata/cache-v1.
func TestCacheOfVersion1(t *testing.T) {
	for explain, wantReason := range map[string]string{"0": "", "1": "It is curt."} {
		j := newJudge(t, newHost(t, "E2E_JUDGE_CACHE=testdata/cache-v1", "E2E_JUDGE_OFFLINE=1", "E2E_JUDGE_EXPLAIN="+explain,
			"E2E_JUDGE_ENDPOINT=http://provider.example/v1/messages"))
		got := j.Decide(t.Context(), Case{Prompt: Input{Reader: strings.NewReader("")}, Subject: Input{Reader: strings.NewReader("Go away.")}, Criterion: "Is it polite?"})
		if !got.Cached || got.Verdict != drivers.Fail || got.Confidence != 0.8 || got.Reason != wantReason {
			t.Errorf("explain=%s: got %+v", explain, got.Record)
		}
	}
}

func FuzzHandOver(f *testing.F) {
	for _, seed := range []string{handOverV1, "", "99999999999\x00", "-1\x00", "1\x00env\x00\x00\x00\x00\x00\x000\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		h, err := readHandOver(bytes.NewReader(data))
		if err != nil {
			return
		}
		if state, _ := h.caller.State(); len(h.args) == 0 || len(state.Declarations) > len(h.env) {
			t.Fatalf("got %+v and %+v", h, state)
		}
	})
}

func FuzzRecord(f *testing.F) {
	for _, seed := range []string{`{"v":1,"verdict":"PASS","criterion":"a\nb","votes":[{"cause":"x"}]}`, `{"v":2}`, `{"v":1,"verdict":"FAIL"`, "null"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		record, err := ParseRecord(data)
		if err != nil {
			return
		}
		line := record.Line()
		again, err := ParseRecord(line)
		if err != nil || bytes.Count(line, []byte("\n")) != 1 || !bytes.Equal(again.Line(), line) {
			t.Fatalf("%s does not read back: %v", line, err)
		}
	})
}
