//go:build unix

package trial

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"llmjudge/scripts/testbash"
)

const filesOfTheChecks = `printf 'Hello\nworld\n' >want; echo other >got; echo 250.7 >ms; echo 42 >count
	touch a.tmp b.tmp; mkdir sub; echo x >sub/inner.txt; ln -s want link; ln -s nothing dangling
	printf '#!/bin/sh\nexit 4\n' >script; chmod +x script; echo 'is_ready() { test -f want; }' >library.sh`

func checkLines(t *testing.T) []string {
	t.Helper()
	data, err := os.ReadFile("testdata/checks.txt")
	if err != nil {
		t.Fatal(err)
	}
	frames := []string{"%s", "! { %s; }", "true && { %s; } || exit 9", "if %s; then false; fi", "set -e\n%s\ntrue"}
	var lines []string
	for line := range strings.Lines(string(data)) {
		line = strings.TrimSpace(line)
		if line == "----" {
			frames = frames[:1]
		} else if !strings.HasPrefix(line, "#") {
			for _, frame := range frames {
				lines = append(lines, fmt.Sprintf(frame, line))
			}
		}
	}
	return lines
}

func statusInBash(f *fixture, line string) int {
	bash := exec.Command("bash", "-o", "pipefail", "-c", "--", line, "bash")
	bash.Dir, bash.Env = f.Workspace, f.Environ
	_ = bash.Run() // Its status is read below.
	if status := bash.ProcessState.ExitCode(); status >= 0 {
		return status
	}
	return 137 // Only one line ends in a signal.
}

func TestChecksHaveTheStatusOfBash(t *testing.T) {
	t.Parallel()
	f := newSpec(t, filesOfTheChecks, "")
	f.Checks = checkLines(t)
	checks := run(t, f).Checks
	if len(checks) < 300 {
		t.Errorf("only %d lines were run", len(checks))
	}
	for _, check := range checks {
		if want := statusInBash(f, check.Command); check.Status != want {
			t.Errorf("%s: got status %d, want %d\n%s", check.Command, check.Status, want, check.Output)
		}
	}
}

func TestWithoutBashACheckHasItsResultOrIsDoubted(t *testing.T) {
	t.Parallel()
	testbash.NeedReference(t)
	f := newSpec(t, filesOfTheChecks, "")
	f.usesBuiltInShell = true
	f.Environ = append(f.Environ, "MS=010", "WORDS= -o")
	for _, line := range checkLines(t) {
		if (Shell{}).Doubt(line) == nil {
			f.Checks = append(f.Checks, line)
		}
	}
	// A variable of the environment may hold anything, such as a fraction.
	contains(t, fmt.Sprint(Shell{}.Doubt("[[ $MS -le 100 ]]")), "line 1 uses")
	if len(f.Checks) < 80 {
		t.Errorf("only %d lines are vouched for", len(f.Checks))
	}
	for _, check := range run(t, f).Checks {
		if want := statusInBash(f, check.Command); check.Passed() != (want == 0) {
			t.Errorf("%s: got status %d, want %d\n%s", check.Command, check.Status, want, check.Output)
		}
	}
}

func TestChecks(t *testing.T) {
	const fill = `echo 'echo plain; exit 4' >script; chmod +x script; echo Hello >want`
	onBothShells(t, fill, "mkfifo pipe", func(t *testing.T, f *fixture) {
		cases := []struct{ command, want string }{
			{`[ "$(cat none 2>/dev/null)" -eq 0 ] 2>/dev/null`, "2 "},
			{"cd . && test 1.5 -lt 1 2>/dev/null", "2 "},
			{"cd . && command test 1.5 -lt 1 2>/dev/null", "2 "},
			{"[ ' 010' -eq 10 ] && [ -eq = -eq ]", "0 "},
			{"set -e\nfalse\ntrue", "1 "},
			{"echo a >/dev/stderr; echo b | cat </dev/stdin >/dev/stdout", "0 a\nb\n"},
			{"false | true", "1 "},
			{"echo a; echo b >&2", "0 a\nb\n"},
			{"./script", "4 plain\n"},
			{"cat", "0 "},
			{"{ bash -c 'kill -9 $$'; } 2>/dev/null", "137 "},
			{"cat <<<here | tr a-z A-Z", "0 HERE\n"},
			{"cmp <(echo a) <(echo a)", "0 "},
			{"no-such-program 2>/dev/null", "127 "},
			{"file_contains want ^Hel && file_contains <(echo a) a && echo b | file_contains /dev/stdin b", "0 "},
			{"file_contains want Bye", "1 want does not match\n"},
			{"file_contains pipe ^", "2 pipe: it is a named pipe, not a file\n"},
			{"! ps -A -o args= | grep 'only-in-this-chec[k]' # only-in-this-check", "0 "},
		}
		for _, c := range cases {
			f.Checks = append(f.Checks, c.command)
		}
		need(t, "ps")
		for i, check := range run(t, f).Checks {
			if got := fmt.Sprint(check.Status, " ", check.Failure, check.Output); got != cases[i].want {
				t.Errorf("%s: got %q, want %q", check.Command, got, cases[i].want)
			}
		}
	})
}

func TestEndedCheckNeverPasses(t *testing.T) {
	onBothShells(t, "", "", func(t *testing.T, f *fixture) {
		f.Checks = []string{"yes || true", "head -c 33554432 /dev/zero; echo"}
		for _, check := range run(t, f).Checks {
			contains(t, check.Failure, "more than the limit")
			equal(t, check.Passed(), false)
		}
		f.ShellTimeout = 50 * time.Millisecond
		f.Checks = []string{"! sleep 60", "while :; do :; done"}
		for _, check := range run(t, f).Checks {
			equal(t, check.Failure, "it timed out after 0.05 s")
			equal(t, check.Passed(), false)
		}
	})
}

func TestSetupAndChecksAreNoChanges(t *testing.T) {
	onBothShells(t, "", "cat made", func(t *testing.T, f *fixture) {
		f.Setup = "echo by setup >made"
		f.Checks = []string{`echo x >made; echo x >"$EVAL_OUTPUT"`, `cat "$EVAL_OUTPUT"`}
		result := run(t, f)
		equal(t, string(result.Output)+string(result.Diff)+result.Checks[1].Output, "by setup\nby setup\n")
		f.Setup = "echo no disk >&2; exit 2"
		refused(t, f, "setup failed: it exited with status 2: no disk")
		f.Setup = "sleep 60 & [[ ! -e junk && -f report.md ]] || false | true"
		if !f.usesBuiltInShell {
			refused(t, f, "setup failed: it exited with status 1")
		}
	})
}

func TestSetupsServerLivesUntilTheChecksAreDone(t *testing.T) {
	const waitForPID = "until test -s $OUTSIDE/pid; do sleep 0.01; done"
	onBothShells(t, "", waitForPID, func(t *testing.T, f *fixture) {
		f.Setup = `set -eu; { sleep 0.05; bash -c 'echo $$ >$OUTSIDE/pid; exec sleep 60'; } &`
		f.Checks = []string{"bash -c 'kill -0 $(cat $OUTSIDE/pid)'", "false"}
		result := run(t, f)
		equal(t, result.Checks[0].Passed(), true)
		equal(t, len(result.Warnings), 0)
		hasEnded(t, f)
	})
}

func TestAServerThatDiedIsNamed(t *testing.T) {
	const (
		serve = `sleep 60 & echo $! >$OUTSIDE/pid`
		await = "while kill -0 $!; do sleep 0.01; done 2>/dev/null; "
		stop  = `kill $(cat $OUTSIDE/pid); while ps -o stat= -p $(cat $OUTSIDE/pid) | grep -qv Z; do sleep 0.01; done`
	)
	need(t, "ps")
	for _, c := range []struct{ name, setup, agent, check, want string }{
		{"during setup", `{ echo port in use; exit 1; } & ` + await + serve, "", "true", "setup's output ends: port in use"},
		{"in a pipeline, before an exit", "false | cat & " + await + "exit 0", "", "true", "has ended"},
		{"in a subshell", "(" + serve + ")", stop, "true", "has ended"},
		{"beside a job that is waited for", serve + `; true & wait "$!"`, stop, "true", "has ended"},
		{"as it started", "no-such-server & " + await, "", "true", "not found"},
		{"beside a trap, and a kill that is not run", "trap true ERR; false & p=$!; " + await + "true || kill $p",
			"", "true", "has ended"},
		{"beside a job that is stopped", "false & " + await + "sleep 60 & q=$!; kill $q", "", "true", "has ended"},
		{"in the arm of a case", "case a in a) false &;; esac; " + await, "", "true", "has ended"},
		{"stopped by a function", "set -eu; stop() { kill -9 %1; wait; }; sleep 60 & stop", "", "false", ""},
		{"under the agent", "sleep 60 & " + serve, stop, "true", "has ended"},
		{"under a check that fails", serve, "", stop + "; false", "has ended"},
		{"stopped by a check that passes", serve, "", stop, ""},
		{"stopped by setup", "sleep 60 & kill $!; wait; true & wait", "", "false", ""},
		{"stopped by a trap", `trap 'kill $p' EXIT; sleep 60 & p=$!`, "sleep 0.05", "false", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := newSpec(t, "", c.agent)
			f.Setup, f.Checks = c.setup, []string{c.check}
			warnings := strings.Join(run(t, f).Warnings, "\n")
			contains(t, warnings, c.want)
			equal(t, warnings == "", c.want == "")
		})
	}
}

func TestTheBuiltInShellNamesAServerThatDied(t *testing.T) {
	for setup, want := range map[string]int{"false &": 1, "true & wait": 0} {
		f := newSpec(t, "", "")
		f.usesBuiltInShell, f.Setup = true, setup
		trial, err := f.newBatch(t).Prepare(t.Context(), f.Spec)
		if err != nil {
			t.Fatal(err)
		}
		<-trial.setup.programs.ended
		result, _ := trial.Run(t.Context())
		trial.Close()
		equal(t, len(result.Warnings), want)
	}
}

func TestNoStartUpFileIsRead(t *testing.T) {
	f := newSpec(t, "echo 'exit 0' >../.bashrc", "")
	f.Environ, f.Checks = append(f.Environ, "SSH_CLIENT=a"), []string{"false"}
	equal(t, run(t, f).Checks[0].Status, 1)
}

func TestAScriptThatCannotBeReadFails(t *testing.T) {
	f := newSpec(t, "", "")
	trial, err := f.newBatch(t).Prepare(t.Context(), f.Spec)
	if err != nil {
		t.Fatal(err)
	}
	defer trial.Close()
	cmd, _ := trial.shellCommand(script{text: "true"})
	equal(t, os.Remove(trial.temp+"/judge-script"), nil)
	contains(t, fmt.Sprint(cmd.Run()), "exit status")
}

func TestCheckSyntax(t *testing.T) {
	bash := FindShell(os.Environ())
	equal(t, bash.CheckSyntax("[[ -e a ]]"), nil)
	contains(t, fmt.Sprint(bash.CheckSyntax("echo 'a")), "not a valid shell command")
	contains(t, fmt.Sprint(bash.CheckSyntax(" # later")), "holds no command")
	const onlyBashReads = "((true); (true))"
	equal(t, bash.CheckSyntax(onlyBashReads), nil)
	contains(t, fmt.Sprint(Shell{}.CheckSyntax(onlyBashReads)), "not a valid shell command")
}

func TestALineThatCannotFail(t *testing.T) {
	for command, want := range map[string]bool{
		"a\nb":                               true,
		"#!/bin/bash -e\na\nb":               true,
		"set -o pipefail\na\nb":              true,
		"cd x && {\na\nb\n}":                 true,
		"(\na\nb\n)":                         true,
		"if a; then\nb\nc\nfi":               true,
		"for f in *; do\na $f\ndone":         true,
		"\n# why\na\n":                       false,
		"set -e\n! a\nb":                     true,
		"a\nset -e\nb":                       true,
		"set -u\nset -e\n! a || exit 1\n! b": false,
		"a; b":                               false,
		"a &&\nb |\nc \\\n d":                false,
		"python3 - <<END\na\nb\nEND":         false,
		"set -euo pipefail\na\nb":            false,
		"set -o errexit\na\nb":               false,
		"for f in *; do a $f; done":          false,
		"if a\nthen b\nelse false\nfi":       false,
		"python3 -c 'import a\nb()'; c":      true,
	} {
		if (WhyALineCannotFail(command) != "") != want {
			t.Errorf("%q: want %t", command, want)
		}
	}
}
