//go:build unix

package trial

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// bareEnviron has no setting of the user who runs the tests. $OUTSIDE is also the home folder.
func bareEnviron(outside string) []string {
	return []string{
		"PATH=" + os.Getenv("PATH"), "OUTSIDE=" + outside, "HOME=" + outside, "GIT_CONFIG_NOSYSTEM=1",
		"GIT_AUTHOR_NAME=t", "GIT_AUTHOR_EMAIL=t@example.invalid",
		"GIT_COMMITTER_NAME=t", "GIT_COMMITTER_EMAIL=t@example.invalid",
		"GORACE=atexit_sleep_ms=0", // Each helper process would otherwise take a second under -race.
	}
}

// sh runs a script in dir, and returns what it printed.
func sh(t *testing.T, dir, script string) string {
	t.Helper()
	cmd := exec.Command("bash", "-ec", script)
	cmd.Dir, cmd.Env = dir, bareEnviron(filepath.Dir(dir))
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

// need skips a test where a program is missing. In CI it fails instead.
func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

// A fixture is one run, and the batch that it is in.
type fixture struct {
	Spec
	Options
	usesBuiltInShell bool
	warnings         []string // of the batch
}

// newSpec has a workspace that one script has filled, and another script as its agent.
// $OUTSIDE is the folder above the workspace.
func newSpec(t *testing.T, fill, agent string) *fixture {
	t.Helper()
	outside := resolve(t.TempDir())
	t.Cleanup(func() { equal(t, removeAll(outside), nil) })
	f := &fixture{}
	f.Workspace = filepath.Join(outside, "w")
	equal(t, os.Mkdir(f.Workspace, 0o755), nil)
	sh(t, f.Workspace, "umask 022; "+fill)
	f.Agent = []string{"bash", "-c", "umask 022; " + agent, "agent"}
	f.Mask = func(text string) string { return text }
	f.Environ, f.TempDir = bareEnviron(outside), t.TempDir()
	f.Warn = func(message string) { f.warnings = append(f.warnings, message) }
	return f
}

func (f *fixture) newBatch(t *testing.T) *Batch {
	t.Helper()
	batch, err := NewBatch(f.Options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(batch.Close)
	if f.usesBuiltInShell {
		batch.shell = Shell{}
	}
	return batch
}

func (f *fixture) try(ctx context.Context, t *testing.T) (*Result, error) {
	t.Helper()
	return f.newBatch(t).Run(ctx, f.Spec)
}

// run also holds that nothing is left behind.
func run(t *testing.T, f *fixture) *Result {
	t.Helper()
	result, err := f.try(t.Context(), t)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(result.Folder); err == nil {
		t.Errorf("left behind: %s", result.Folder)
	}
	return result
}

// printed returns the output of an agent that must succeed.
func printed(t *testing.T, f *fixture) string {
	t.Helper()
	result := run(t, f)
	if result.Failure != "" {
		t.Errorf("%s: %s", result.Failure, result.Stderr)
	}
	return string(result.Output)
}

// onBothShells runs a test with bash, and with the built-in shell.
func onBothShells(t *testing.T, fill, agent string, test func(*testing.T, *fixture)) {
	t.Helper()
	for name, isBuiltIn := range map[string]bool{"bash": false, "built-in": true} {
		t.Run(name, func(t *testing.T) {
			f := newSpec(t, fill, agent)
			f.usesBuiltInShell = isBuiltIn
			test(t, f)
		})
	}
}

// cancelOnReady returns a context that ends when $OUTSIDE/ready exists.
func cancelOnReady(t *testing.T, f *fixture) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for ctx.Err() == nil && isMissing(f.Workspace+"/../ready") {
			time.Sleep(5 * time.Millisecond)
		}
	}()
	return ctx
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got:\n%v\nwant:\n%v", got, want)
	}
}

func contains(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("%q lacks %q", got, want)
	}
}

func refused(t *testing.T, f *fixture, want string) {
	t.Helper()
	_, err := f.try(t.Context(), t)
	contains(t, fmt.Sprint(err), want)
}

// hasEnded waits for the process whose number is in $OUTSIDE/pid. One that nobody has reaped counts as ended.
func hasEnded(t *testing.T, f *fixture) {
	t.Helper()
	pid, err := strconv.Atoi(strings.TrimSpace(sh(t, f.Workspace, "cat ../pid")))
	if err != nil {
		t.Fatal(err)
	}
	need(t, "ps")
	for range 200 {
		state, _ := exec.Command("ps", "-o", "stat=", "-p", strconv.Itoa(pid)).Output()
		if len(state) == 0 || strings.Contains(string(state), "Z") {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Errorf("process %d still runs", pid)
}
