// Package trial does one run of an agent: its workspace, its process, its changes and its plain checks.
// It knows nothing of verdicts. A copy is not a sandbox: the agent may do all that its user may.
package trial

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"llmjudge/config/text"
)

// The limits that docs/eval.md states.
const (
	maxEntries       = 200_000         // files, folders and links in a workspace
	maxWorkspace     = 2048 * text.MiB // bytes in a workspace
	maxOutput        = 32 * text.MiB   // the agent's stdout, its stderr, or all that a check prints
	maxTail          = 4096            // the end of stderr or of a check's output that is kept
	maxTextFile      = 16 * text.MiB   // a changed text file, which is compared in memory
	maxDiff          = 8 * text.MiB
	maxDocuments     = 100
	maxDocumentBytes = 24 * text.MiB
	maxNamed         = 100 // files that are named to the judge in place of being shown
	defaultTimeout   = 600 * time.Second
)

// tempPrefix starts the name of each run's temporary folder.
const tempPrefix = "judge-trial-"

// A Spec describes one run.
type Spec struct {
	Workspace string   // the folder to copy, or "" for an empty one
	Files     []File   // put into the copy after the workspace
	Exclude   []string // globs that are left out of the changes

	Setup  string
	Checks []string

	Agent  []string // the program, as [FindAgent] returns it, and its arguments
	Prompt string

	Env      []string // NAME=value: added to the batch's for the agent, setup and the checks
	ShellEnv []string // added for setup and the checks only, such as EVAL_ROW_CITY

	AgentTimeout time.Duration // 600 s if zero
	ShellTimeout time.Duration // for setup and for each check; 600 s if zero

	// Mask hides the secrets in a text that is about to be shortened, after which nobody would know them.
	Mask func(string) string
}

// A File is put into the copy by itself.
type File struct {
	Path    string // inside the copy, with slashes
	Source  string // a file or folder to copy, or "" for Content
	Content string
}

// A Result is what a run did.
type Result struct {
	// Failure says in a sentence why the run earns nothing, and is empty if it may be judged.
	Failure  string
	Status   int // the agent's exit status, or -1 if it was ended
	Duration time.Duration
	Stderr   string // the end of it

	Output    []byte // the agent's stdout
	Diff      []byte
	Documents []Document
	Checks    []Check // in the order of the Spec; none are run after a failure

	Unread  []string // changed files whose content is neither in Diff nor among the Documents
	Ignored []string // new files that a .gitignore names; a folder stands for many, and ends in a slash

	// Interrupted means that the agent had ended, but that some of the checks had not.
	Interrupted bool
	Warnings    []string
	Folder      string // where the run took place; the copy was in it
}

// WithStablePaths returns a text of the run with the same paths as any other run would have printed.
func (r *Result) WithStablePaths(data []byte) []byte {
	if r.Folder == "" {
		return data
	}
	// The name alone is also found where a program has escaped the slashes, or has put dashes in their place.
	name := r.Folder[strings.LastIndexAny(r.Folder, `/\`)+1:]
	if name == "" || !bytes.Contains(data, []byte(name)) {
		return data
	}
	stable := strings.NewReplacer(r.Folder+"/", "/", r.Folder, "/", name, "trial")
	return []byte(stable.Replace(string(data)))
}

// A Document is a picture, PDF or office document that the agent made or changed.
type Document struct {
	Path string // inside the copy, with slashes
	Data []byte
}

// A Check is the result of a shell command.
type Check struct {
	Command  string
	Status   int    // -1 if it was ended
	Failure  string // why it was ended, if it was
	Output   string // the end of its stdout and stderr
	Duration time.Duration
}

// Passed reports whether the check ended by itself with status 0.
func (c Check) Passed() bool { return c.Status == 0 && c.Failure == "" }

// A Trial is a copy that is set up, and waits for its agent.
type Trial struct {
	spec  Spec
	batch *Batch

	temp  string // holds the copy and the run's own files
	dir   string // the copy
	roots []root // what was copied, and where it is now
	port  int    // 0 if none was free

	hasSubmodules bool

	setup  *setupRun // nil if the task has none
	store  *store
	before *snapshot
}

// Run is [Batch.Prepare], [Trial.Run] and [Trial.Close].
func (b *Batch) Run(ctx context.Context, spec Spec) (*Result, error) {
	t, err := b.Prepare(ctx, spec)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	return t.Run(ctx)
}

// Prepare copies the workspace and runs setup. No agent is paid for yet.
func (b *Batch) Prepare(ctx context.Context, spec Spec) (*Trial, error) {
	temp, err := os.MkdirTemp(b.TempDir, tempPrefix)
	if err != nil {
		return nil, errNoRoom(err)
	}
	spec.AgentTimeout = cmp.Or(spec.AgentTimeout, defaultTimeout)
	spec.ShellTimeout = cmp.Or(spec.ShellTimeout, defaultTimeout)
	t := &Trial{spec: spec, batch: b, temp: temp, port: b.takePort()}
	t.dir = filepath.Join(t.temp, "workspace")
	b.watchdog.tell(duty{Folder: t.temp})
	if err := t.prepare(ctx); err != nil {
		t.Close()
		return nil, cmp.Or(ctx.Err(), err)
	}
	return t, nil
}

func errNoRoom(err error) error {
	return fmt.Errorf("cannot make room for the copy: %w; set TMPDIR to a folder with room", err)
}

func (t *Trial) prepare(ctx context.Context) (err error) {
	if err := os.Mkdir(t.ownTempDir(), 0o700); err != nil {
		return errNoRoom(err)
	}
	if t.store, err = newStore(t.temp); err != nil {
		return errNoRoom(err)
	}
	if err := t.copyWorkspace(ctx); err != nil {
		return fmt.Errorf("cannot copy the workspace: %w", err)
	}
	if err := t.refuseWaysBack(); err != nil {
		return err
	}
	if err := t.setUp(ctx); err != nil {
		return err
	}
	if t.before, err = takeSnapshot(ctx, t.dir, t.store, t.spec.Exclude); err != nil {
		return fmt.Errorf("cannot read the copy: %w", err)
	}
	return nil
}

// Run runs the agent, finds its changes, and runs the checks. It may be called once.
// An agent that fails or passes a limit is a Result with a Failure.
// An error means that a program could not be started, or that the context ended before the agent did.
func (t *Trial) Run(ctx context.Context) (*Result, error) {
	agent, err := t.runAgent(ctx)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	// What the agent left running, such as a server, lives until the checks are done.
	defer agent.finish()
	result := agent.result

	// The changes are read first, so that what a check leaves behind is no part of them.
	// The agent has been paid for by now, so an interruption does not lose them.
	err = t.before.findChanges(context.WithoutCancel(ctx), result)
	if err != nil && result.Failure == "" {
		result.Failure = fmt.Sprintf("the agent's changes cannot be judged: %v", err)
	}
	serverHadEnded := t.setup.hasLostServer()
	if result.Failure == "" {
		if err := t.runChecks(ctx, result); err != nil {
			return nil, err
		}
	}
	// A check may stop a server on purpose, so one that ends this late matters only if a check failed.
	hasFailedCheck := slices.ContainsFunc(result.Checks, func(c Check) bool { return !c.Passed() })
	if serverHadEnded || hasFailedCheck && t.setup.hasLostServer() {
		result.Warnings = append(result.Warnings, t.setup.describeLoss())
	}
	return result, nil
}

func (t *Trial) runChecks(ctx context.Context, result *Result) error {
	for _, command := range t.spec.Checks {
		check, err := t.check(ctx, command, result.Output)
		if ctx.Err() != nil {
			result.Interrupted = true
			return nil //nolint:nilerr // The result says so, and is worth keeping.
		}
		if err != nil {
			return err
		}
		result.Checks = append(result.Checks, check)
	}
	return nil
}

// Close ends what setup left running, and removes the copy.
func (t *Trial) Close() {
	if t.setup != nil {
		t.setup.finish()
	}
	t.store.close()
	t.batch.releasePort(t.port)
	if err := removeAll(t.temp); err != nil {
		t.batch.Warn(leftBehind(t.temp, err))
	}
	t.batch.watchdog.tell(duty{Folder: t.temp, IsDone: true})
}

func leftBehind(folder string, err error) string {
	return fmt.Sprintf("the copy in %s is left behind: %v; remove it yourself", folder, err)
}

// ownTempDir is the run's TMPDIR.
func (t *Trial) ownTempDir() string { return filepath.Join(t.temp, "tmp") }

// writeOwnFile replaces whatever a program of the run has put in the file's place, and returns its path.
func (t *Trial) writeOwnFile(name string, data []byte) (string, error) {
	path := filepath.Join(t.temp, "judge-"+name)
	if err := removeAll(path); err != nil {
		return "", err
	}
	if err := os.WriteFile(path, data, 0o600); err != nil {
		return "", errNoRoom(err)
	}
	return path, nil
}
