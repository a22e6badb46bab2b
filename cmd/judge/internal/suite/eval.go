package suite

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"llmjudge/cmd/judge/internal/runs"
	"llmjudge/cmd/judge/internal/trial"
	"llmjudge/compat"
	"llmjudge/config"
	"llmjudge/drivers"
)

// EvalOptions make a plan read task files, and say how their runs come about.
type EvalOptions struct {
	Agent     []string // its command; empty with From, and in a dry run
	Timeout   time.Duration
	Workspace string // of a task that names none
	From      string // a report folder whose runs are judged again
	Shell     trial.Shell
	Logs      []fs.FileInfo // the files that our own output goes to
}

// An evaluation is what all the runs of a plan share.
type evaluation struct {
	EvalOptions
	reportDir    string
	batchOptions trial.Options
	batch        *trial.Batch // nil until the rehearsal, and with From

	secrets       *drivers.Secrets
	secretSources func() []secretSource
	warned        sync.Map // what [job.newWarnings] has given
}

// prepareEval finds the mistakes that can be found without running anything.
func (p *Plan) prepareEval(o EvalOptions, configFiles []string, host *drivers.Host) (err error) {
	e := &evaluation{EvalOptions: o, reportDir: host.Env.ReportDir(), secrets: host.Secrets}
	p.eval = e
	e.secretSources = sync.OnceValue(func() []secretSource { return findSecretSources(host.Environ, o.Agent) })
	batch := trial.Options{Logs: o.Logs, Warn: func(message string) { compat.Warn(host, message) }}
	var judges []config.Settings
	for i, s := range p.suites {
		judges = append(judges, p.judgeOf[i].Settings())
		batch.TaskFiles = append(batch.TaskFiles, s.Path)
		batch.Omit = append(batch.Omit, s.own.Files...)
		batch.Omit = append(batch.Omit, s.own.ReportDir, s.own.CacheDir)
	}
	batch.Omit = append(batch.Omit, slices.DeleteFunc(slices.Clone(configFiles), isFolder)...)
	batch.Environ = slices.DeleteFunc(host.AgentEnviron(judges, o.Agent), isOfOuterEval)
	e.batchOptions = batch

	if err := p.checkTasksDiffer(); err != nil {
		return err
	}
	if o.From != "" {
		warnOfUnfinished(o.From, host)
		return p.findKeptRuns(host)
	}
	p.warnOfEarlierRuns(host)
	if o.Workspace != "" {
		if err := checkFolder(o.Workspace); err != nil {
			return fmt.Errorf("--workspace %w; name the folder to copy", err)
		}
	}
	if len(o.Agent) > 0 {
		e.Agent, err = trial.FindAgent(o.Agent, batch.Environ)
	}
	return err
}

// isOfOuterEval finds the variables that we have when our own caller is a check of judge eval.
func isOfOuterEval(assignment string) bool {
	name, _, _ := strings.Cut(assignment, "=")
	return name == "EVAL_NAME" || name == "EVAL_RUN" || name == "EVAL_OUTPUT" || strings.HasPrefix(name, rowPrefix)
}

// checkTasksDiffer refuses two tasks with one identity, whose kept runs could not be told apart.
func (p *Plan) checkTasksDiffer() error {
	positions := make(map[string]string)
	for i := range p.cases.Len() {
		c := p.cases.At(i)
		id := p.twins.identity(c).Case
		if first, isTaken := positions[id]; isTaken {
			return fmt.Errorf("%s: the task cannot be told from the one at %s; give each its own name, or its row an id",
				c.Position, first)
		}
		positions[id] = c.Position
	}
	return p.cases.Err()
}

// Rehearse finds what would waste a run of the agent: a judge with no key, or a workspace that cannot be set up.
// So the batch has read every workspace before the first agent, which might change one, starts.
func (p *Plan) Rehearse(ctx context.Context, workers int) (err error) {
	if p.eval.From != "" {
		return nil
	}
	if p.eval.batch, err = trial.NewBatch(p.eval.batchOptions); err != nil {
		return err
	}
	var distinct []choice // one task for each way to make a workspace
	seen := make(map[runs.Hash]bool)
	for _, chosen := range p.chosen {
		j := p.jobOf(chosen)
		if len(j.Check.Criteria) > 0 {
			if err := j.judge.Ready(ctx); err != nil {
				return fmt.Errorf("no agent was run, since the criteria could not be judged: %w", err)
			}
		}
		recipe := runs.HashOf(string(j.Task.Workspace), fmt.Sprint(j.Task.Files))
		if j.Task.Setup != "" {
			recipe = runs.HashOf(j.Identity.Case) // It may read the task's name and its row.
		}
		if !seen[recipe] {
			seen[recipe] = true
			distinct = append(distinct, chosen)
		}
	}
	// Where all runs start alike, the first would fail before its agent starts.
	if len(distinct) < 2 {
		return nil
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, chosen := range distinct {
		j := p.jobOf(chosen)
		j.run = 1
		group.Go(func() error { return j.rehearse(ctx) })
	}
	return group.Wait()
}

func (j job) rehearse(ctx context.Context) error {
	prepared, err := j.eval.batch.Prepare(ctx, j.spec())
	if err != nil {
		return fmt.Errorf("no agent was run: %w", j.taskError(err))
	}
	prepared.Close()
	return nil
}

// WarnOfChangedWorkspaces names the user's files that changed while the agents ran.
func (p *Plan) WarnOfChangedWorkspaces(ctx context.Context) {
	if p.eval.batch != nil {
		p.eval.batch.WarnOfChanges(ctx)
	}
}

func (j job) taskError(err error) error {
	return fmt.Errorf("%s: the task %q: %w", j.Position, j.Name, err)
}

func (j job) spec() trial.Spec {
	own := []string{"EVAL_NAME=" + j.Name, "EVAL_RUN=" + strconv.Itoa(j.run)}
	variables := j.Task.Variables
	if j.Task.SkillRoot != "" {
		variables = []string{skillVariable + "=" + j.Task.SkillRoot}
	}
	return trial.Spec{
		Workspace: string(j.Task.Workspace), Files: j.Task.Files, Exclude: j.Check.Exclude,
		Setup: j.Task.Setup, Checks: j.Task.Checks,
		Agent: j.eval.Agent, Prompt: j.Prompt.Text, AgentTimeout: j.eval.Timeout,
		Env: own, ShellEnv: variables, Mask: j.eval.secrets.Mask,
	}
}

// A PlannedTask is a task as a dry run lists it.
type PlannedTask struct {
	Name             string
	Runs             int
	Checks, Criteria []string
}

// EachTask visits the tasks that would run.
func (p *Plan) EachTask(visit func(PlannedTask)) error {
	for _, chosen := range p.chosen {
		j := p.jobOf(chosen)
		visit(PlannedTask{j.Name, chosen.runs, j.Task.Checks, j.Check.Criteria.Texts()})
	}
	return p.cases.Err()
}

func isSameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
