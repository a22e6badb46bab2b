//go:build unix

package trial

import (
	"context"
	"errors"
	"net"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestPromptStaysText(t *testing.T) {
	spec := newSpec(t, "", `printf '[%s]' "$@" "$(cat)"`)
	spec.Prompt = "$(echo x) {{prompt}}\n'"
	equal(t, string(run(t, spec).Output), "["+spec.Prompt+"]")
	spec.Agent = append(spec.Agent, "{{prompt}}", "--ask={{prompt}}")
	equal(t, string(run(t, spec).Output), "["+spec.Prompt+"][--ask="+spec.Prompt+"][]")
	spec.Prompt = strings.Repeat("x", 4<<20)
	refused(t, spec, "leave out {{prompt}}")
	for _, arg := range []string{"echo '{{prompt}}'", "x={{prompt}}", "--ask={{prompt}}."} {
		spec.Agent = []string{"bash", "-c", arg}
		refused(t, spec, "give it an argument of its own")
	}
}

func TestVariables(t *testing.T) {
	spec := newSpec(t, "", `echo "$A,$EVAL_ROW_X,$GIT_DIR,$EVAL_OUTPUT"`)
	spec.Environ = append(spec.Environ, "A=1", "GIT_DIR=/elsewhere")
	spec.ShellEnv = []string{"EVAL_ROW_X=$(a b)"}
	spec.Checks = []string{`printenv EVAL_ROW_X; cat "$EVAL_OUTPUT"; unset A; ! printenv A`}
	check := run(t, spec).Checks[0]
	equal(t, check.Output, "$(a b)\n1,,,\n")
	equal(t, check.Passed(), true)
}

func TestAgentIsFoundFromTheCallersFolder(t *testing.T) {
	spec := newSpec(t, `printf '#!/bin/sh\necho caller' >../agent; echo 'echo copy' >agent
		chmod +x agent ../agent`, "")
	t.Chdir(filepath.Dir(spec.Workspace))
	spec.Agent = []string{"./agent"}
	equal(t, string(run(t, spec).Output), "caller\n")
	spec.Agent = []string{"w/agent"}
	refused(t, spec, "#! line")
	spec.Agent = []string{"./none"}
	refused(t, spec, `cannot start the agent "./none"`)
}

func TestFailedAgentRunsNoCheck(t *testing.T) {
	for agent, failure := range map[string]string{
		"exit 3":                     "exited with status 3",
		"kill -9 $$":                 "was ended by a signal: killed",
		"yes":                        "more than the limit of 32 MiB on stdout",
		"yes >&2":                    "more than the limit of 32 MiB on stderr",
		"head -c 33554433 /dev/zero": "more than the limit of 32 MiB on stdout",
		`cd ..; mv workspace x; ln -s x workspace`:                "removed or replaced",
		"dd of=big bs=1 seek=3000000000 </dev/null":               "larger than the limit of 2 GiB",
		"yes 0123456789abcdefghij | head -c 9000000 >a":           "diff is larger than the limit of 8 MiB",
		"yes | head -c 17000000 >a":                               "larger than the limit of 16 MiB",
		"for i in {0..100}; do echo %PDF-1.4 >$i.pdf; done":       "limit of 100 files or 24 MiB",
		"echo %PDF-1.4 >a; dd of=a bs=1 seek=26000000 </dev/null": "limit of 100 files or 24 MiB",
	} {
		t.Run(agent, func(t *testing.T) {
			spec := newSpec(t, "", agent)
			spec.Checks = []string{"true"}
			result := run(t, spec)
			contains(t, result.Failure, failure)
			equal(t, len(result.Checks), 0)
		})
	}
}

func TestChildrenAreEnded(t *testing.T) {
	const child = `sleep 60 >/dev/null & echo $! >$OUTSIDE/pid; `
	t.Run("on exit, with an empty environment", func(t *testing.T) {
		spec := newSpec(t, "", "env -i "+child+"sleep 0.05; echo done")
		result := run(t, spec)
		equal(t, result.Failure+string(result.Output), "done\n")
		hasEnded(t, spec)
	})
	t.Run("in a process group of its own", func(t *testing.T) {
		spec := newSpec(t, "", "set -m; "+child)
		equal(t, run(t, spec).Failure, "")
		hasEnded(t, spec)
	})
	t.Run("on a timeout, though the agent then exits with 0", func(t *testing.T) {
		spec := newSpec(t, "", "trap 'echo asked >&2; exit 0' TERM; "+child+"wait")
		spec.AgentTimeout = time.Second
		t.Parallel()
		result := run(t, spec)
		equal(t, result.Failure, "the agent timed out after 1 s")
		equal(t, result.Stderr, "asked\n")
		hasEnded(t, spec)
	})
	t.Run("on cancellation, though they ignore the request", func(t *testing.T) {
		spec := newSpec(t, "", "trap '' TERM; "+child+"touch $OUTSIDE/ready; wait")
		t.Parallel()
		_, err := spec.try(cancelOnReady(t, spec), t)
		equal(t, errors.Is(err, context.Canceled), true)
		hasEnded(t, spec)
	})
	t.Run("after a check", func(t *testing.T) {
		spec := newSpec(t, "", "")
		spec.Checks = []string{"bash -c '" + child + "'"}
		equal(t, run(t, spec).Checks[0].Passed(), true)
		hasEnded(t, spec)
	})
	t.Run("of setup, only after the run", func(t *testing.T) {
		spec := newSpec(t, "", "kill -0 $(cat $OUTSIDE/pid)")
		spec.Setup = "bash -c '" + child + "'"
		equal(t, run(t, spec).Failure, "")
		hasEnded(t, spec)
	})
}

func TestAnInterruptedCheckKeepsWhatTheAgentDid(t *testing.T) {
	spec := newSpec(t, "", "echo done | tee made")
	spec.Checks = []string{"true", "touch $OUTSIDE/ready; sleep 60", "true"}
	result, err := spec.try(cancelOnReady(t, spec), t)
	if err != nil {
		t.Fatal(err)
	}
	equal(t, result.Interrupted, true)
	equal(t, len(result.Checks), 1)
	equal(t, string(result.Output), "done\n")
	contains(t, string(result.Diff), "+done")
}

func TestAnInterruptionAfterTheAgentKeepsItsChanges(t *testing.T) {
	spec := newSpec(t, "", "echo done >made; { sleep 0.3; touch $OUTSIDE/ready; sleep 0.3; } &")
	result, err := spec.try(cancelOnReady(t, spec), t)
	if err != nil {
		t.Fatal(err)
	}
	contains(t, string(result.Diff), "+done")
}

func TestACopyThatIsLeftIsNamed(t *testing.T) {
	spec := newSpec(t, "", "")
	trial, err := spec.newBatch(t).Prepare(t.Context(), spec.Spec)
	if err != nil {
		t.Fatal(err)
	}
	trial.temp += "/." // Not even root can remove a folder by this name.
	trial.Close()
	contains(t, strings.Join(spec.warnings, ""), trial.temp+" is left behind")
}

func TestEachRunHasItsOwnPortAndTemporaryFolder(t *testing.T) {
	const show = `echo "$EVAL_PORT"; ls "$TMPDIR"`
	spec := newSpec(t, "", show)
	spec.Setup, spec.Checks = `touch "$TMPDIR/$EVAL_PORT"`, []string{show}
	batch := spec.newBatch(t)
	for range 2 {
		result, err := batch.Run(t.Context(), spec.Spec)
		if err != nil {
			t.Fatal(err)
		}
		port, _, _ := strings.Cut(string(result.Output), "\n")
		equal(t, string(result.Output)+result.Checks[0].Output, strings.Repeat(port+"\n", 4))
	}

	// Among so many, the system would offer some port twice.
	taken := make(map[int]bool)
	for range 1000 {
		port := batch.takePort()
		equal(t, taken[port], false)
		taken[port] = true
	}
	listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(batch.takePort()))
	if err != nil {
		t.Fatal(err)
	}
	listener.Close()
}
