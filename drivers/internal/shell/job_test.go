//go:build linux

package shell

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

func runOnInterpreter(t *testing.T, body string, prepare func()) (Result, error) {
	t.Helper()
	c := testConfig("f() {\n"+body+"\n}\n", "TMPDIR=/no/such")
	c.Engine, c.Library.Count = Interpreter, func() { panic("on purpose") }
	s, err := Open(t.Context(), c)
	if err != nil || s.Engine != Interpreter {
		t.Fatalf("got %+v, %v, want the interpreter", s, err)
	}
	prepare()
	return s.Run(t.Context(), "f")
}

func TestNoDriverCanHideAFault(t *testing.T) {
	for body, want := range map[string]string{
		`_llm_judge_counter_increment || true`:                                             "panicked",
		`{ _llm_judge_counter_increment | cat; } || true`:                                  "panicked",
		`cat <(_llm_judge_counter_increment) || true`:                                      "panicked",
		`g() { g; }; echo "$(g)" 2>/dev/null || true`:                                      "nesting",
		`n=null; [[ $n =~ ^[0-9]+$ ]]; ((n > 0)) || true`:                                  "no number",
		`g() { echo "$1" "$2"; }; g -e '\u00e9' || true`:                                   "escapes",
		`(v=$(head -c 9000000 /dev/zero | tr '\0' x); v=$v$v) 2>/dev/null || echo went on`: "exceed",
	} {
		if got, err := runOnInterpreter(t, body, func() {}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %+v, %v, want an error with %q", body, got, err, want)
		}
	}
}

func TestSubstitutionIsPrivateAndNeedsNoFolder(t *testing.T) {
	got, err := runOnInterpreter(t, `stat -Lc %A <(echo a); head -n 1 <(yes)`, func() {})
	if err != nil || got.Stdout != "prw-------\ny" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestSubstitutionThatCannotBeMadeIsAFault(t *testing.T) {
	var old syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_NOFILE, &old); err != nil {
		t.Fatal(err)
	}
	limit := func(to syscall.Rlimit) {
		if err := syscall.Setrlimit(syscall.RLIMIT_NOFILE, &to); err != nil {
			t.Fatal(os.NewSyscallError("setrlimit", err))
		}
	}
	_, err := runOnInterpreter(t, `: <(echo a) || true`, func() { limit(syscall.Rlimit{Cur: 3, Max: old.Max}) })
	if limit(old); err == nil || !strings.Contains(err.Error(), "cannot make <(…)") {
		t.Errorf("got %v, want a fault", err)
	}
}
