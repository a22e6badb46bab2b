package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"

	"llmjudge/cmd/judge/internal/fake"
)

// observe runs a file in real bash, and writes all that a user could see of it to "got" and "request".
func observe(ts *testscript.TestScript, negated bool, args []string) {
	countCalls := !slices.Contains(args, "-any-calls")
	if negated || len(args) == 0 {
		ts.Fatalf("usage: observe [-any-calls] SCRIPT")
	}
	status := 0
	err := ts.Exec("bash", "-c", ts.ReadFile(args[len(args)-1]))
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}

	provider := ts.Value(providerKey{}).(*fake.Provider)
	calls, last, hosts := provider.Seen()
	got := fmt.Sprintf("status %d\n", status)
	if countCalls {
		got += fmt.Sprintf("calls %d\n", calls)
	}
	if len(hosts) > 0 {
		got += fmt.Sprintf("hosts %s\n", hosts)
	}
	if count, err := os.ReadFile(ts.MkAbs("report/judge.count")); err == nil {
		got += fmt.Sprintf("judge.count %q\n", count)
	}
	got += stream("stdout", ts.ReadFile("stdout")) + stream("stderr", ts.ReadFile("stderr"))

	stable := strings.NewReplacer(provider.URL, "@URL@", provider.Listener.Addr().String(), "@HOST@", ts.Getenv("WORK"), "@WORK@")
	ts.Check(os.WriteFile(ts.MkAbs("got"), []byte(stable.Replace(got)), 0o666))
	ts.Check(os.WriteFile(ts.MkAbs("request"), []byte(describe(last)), 0o666))
}

// stream marks each line, so that a missing newline and trailing space both show.
func stream(name, content string) string {
	var out strings.Builder
	for line := range strings.Lines(content) {
		out.WriteString(name + "|" + line)
	}
	if content != "" && !strings.HasSuffix(content, "\n") {
		out.WriteString("\n" + name + " ends with no newline\n")
	}
	return out.String()
}

func describe(r fake.Request) string {
	var out bytes.Buffer
	fmt.Fprintln(&out, "POST", r.Target)
	for _, name := range []string{"Anthropic-Beta", "Anthropic-Version", "Api-Key", "Authorization", "Content-Type", "X-Api-Key", "X-Goog-User-Project", "X-Team", "X-Tenant"} {
		if value := r.Header.Get(name); value != "" {
			fmt.Fprintf(&out, "%s: %s\n", name, value)
		}
	}
	readable := strings.NewReplacer(`\\`, `\\`, `\u003c`, "<", `\u003e`, ">", `\u0026`, "&").Replace(r.Body)
	if json.Indent(&out, []byte(readable), "", "  ") != nil {
		out.WriteString(r.Body)
	}
	return strings.TrimSuffix(out.String(), "\n") + "\n"
}
