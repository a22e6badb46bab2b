//go:build unix

package trial

import (
	"runtime"
	"strings"
	"testing"
)

func TestOutputIsWhole(t *testing.T) {
	for name, agent := range map[string]string{
		"behind a logger":              `exec > >(sleep 0.2; cat); echo ERROR`,
		"behind a logger and a server": `exec > >(sleep 0.2; cat); sleep 60 & echo ERROR`,
		"beside files of our names":    `echo ERROR; echo x >../output; ln -s /dev/null ../judge-output`,
		"behind a slow logger":         `exec > >(sleep 1.5; cat); echo ERROR`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if strings.Contains(name, "slow") && runtime.GOOS != "linux" {
				t.Skip("only Linux tells a logger from a server")
			}
			f := newSpec(t, "", agent)
			f.Checks = []string{`cat "$EVAL_OUTPUT"`}
			result := run(t, f)
			equal(t, string(result.Output)+result.Checks[0].Output, "ERROR\nERROR\n")
			equal(t, len(result.Warnings), 0)
		})
	}
}

func TestAFailedAgentsLastWordsAreKept(t *testing.T) {
	equal(t, run(t, newSpec(t, "", `exec 2> >(sleep 0.2; cat >&2) >/dev/null; echo why >&2; exit 1`)).Stderr, "why\n")
}

func TestTheAgentsServerLivesUntilTheChecksAreDone(t *testing.T) {
	t.Parallel()
	f := newSpec(t, "", `{ until test -e asked; do sleep 0.01; done; echo request; touch answered; sleep 60; } &
		echo $! >$OUTSIDE/pid; echo started`)
	f.Checks = []string{"touch asked; for i in {1..500}; do test -e answered && exit; sleep 0.01; done; false"}
	result := run(t, f)
	equal(t, result.Checks[0].Passed(), true)
	equal(t, string(result.Output), "started\n")
	contains(t, strings.Join(result.Warnings, ""), "came too late")
	hasEnded(t, f)
}

func TestATailIsMaskedBeforeItIsCut(t *testing.T) {
	secret := strings.Repeat("line of a key\n", maxTail/10)
	mask := func(text string) string { return strings.ReplaceAll(text, secret, "***\n") }
	equal(t, (&capture{data: []byte(secret + "last\n")}).tail(mask), "***\nlast\n")

	long := &capture{data: []byte(strings.Repeat("s", maxTail) + "\nlast\n")}
	equal(t, long.tail(mask), "[the first 4097 bytes are left out]\nlast\n")
}

func TestACutAtTheLimitIsMarked(t *testing.T) {
	full := &capture{data: make([]byte, maxOutput-3)}
	equal(t, full.add([]byte("secret")), false)
	equal(t, full.add([]byte("more")), false)
	equal(t, string(full.bytes()[maxOutput-3:]), "sec…")
}

func TestStablePaths(t *testing.T) {
	result := run(t, newSpec(t, "", `echo "$PWD/a $TMPDIR"; basename "$(dirname "$PWD")"`))
	equal(t, string(result.WithStablePaths(result.Output)), "/workspace/a /tmp\ntrial\n")
}
