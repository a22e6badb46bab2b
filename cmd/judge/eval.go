package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"llmjudge/cmd/judge/internal/gate"
	"llmjudge/cmd/judge/internal/report"
	"llmjudge/cmd/judge/internal/runs"
	"llmjudge/cmd/judge/internal/suite"
	"llmjudge/cmd/judge/internal/trial"
	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// agentCleanUpTime lets an agent that ignores the request to end be killed, before we end ourselves.
const agentCleanUpTime = 5 * time.Second

const evalHelp = `Run an agent on each task, in a fresh copy of the task's workspace. The task's checks then run in
that copy, and a model judges the agent's output and changes against the task's criteria.
The agent is the command after --. It gets the prompt on stdin, or in place of an argument {{prompt}}.

The status is 0 only if every run passes. Use --min-pass-rate to accept a share of the runs.

The copy is not a sandbox: the agent and the checks run with your rights, so use only task files
that you trust. A skill's evals.json works as a task file. In TOML, a task looks like this:

  [[task]]
  name = "mends the slug"
  prompt = "One test fails. Fix it."
  workspace = "fixtures/slug"    # relative to the task file
  checks = ["npm test"]          # shell commands, which need no key
  criteria = ["It changed no test to make it pass"]`

func (a *app) evalCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "eval TASKS... -- AGENT [ARG...]",
		Short: "Run an agent on tasks, and judge what it did",
		Long:  evalHelp,
		Example: `  judge eval tasks.toml --report-dir reports/monday -- ./agent
  judge eval tasks.toml --repeat 3 -- claude -p --output-format stream-json --verbose
  judge eval tasks.toml --from reports/monday`,
		Args:        arguments(1, -1),
		Annotations: judges,
	}
	var o evalOptions
	o.addFlags(cmd)
	flags := a.addSettingFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		a.recorded = o.dryRun
		if err := o.read(cmd, args); err != nil {
			return usageError{err}
		}
		sources := flags.sources(true)
		sources.Defaults = map[string]string{"explain": "true"}
		sources.Flags["strict"] = "true"
		sources.Flags["keep"] = "true"
		o.eval.Shell, o.eval.Logs = trial.FindShell(a.host.Environ), a.logFiles()
		stops := append(stopSignals(), syscall.SIGQUIT)
		a.status = interruptibleAfter(agentCleanUpTime, stops, func(ctx context.Context) int {
			var passed bool
			passed, err = a.eval(ctx, cmd, o, sources)
			switch {
			case errors.Is(err, errBrokenPipe):
				err = nil
				return 128 + int(syscall.SIGPIPE) // The shell gives any other program this status, and no message.
			case !passed:
				return 1
			}
			return 0
		})
		return err
	}
	return cmd
}

// logFiles returns the files that our streams lead to.
func (a *app) logFiles() []fs.FileInfo {
	var logs []fs.FileInfo
	for _, stream := range []io.Writer{a.host.Stdout, a.host.Stderr} {
		if file, isFile := drivers.Unmasked(stream).(*os.File); isFile {
			if info, err := file.Stat(); err == nil {
				logs = append(logs, info)
			}
		}
	}
	return logs
}

func (a *app) eval(ctx context.Context, cmd *cobra.Command, o evalOptions, sources config.Sources) (bool, error) {
	isTemporary := a.host.Env.ReportDir() == "" && !o.dryRun
	if isTemporary {
		if err := a.useTemporaryReportDir(); err != nil {
			return false, err
		}
	}
	if !o.dryRun {
		a.markRunning(cmd, o.paths)
	}
	plan, err := a.planEval(ctx, &o, sources)
	if err != nil {
		if isTemporary {
			a.dropReportDir()
		}
		return false, err
	}
	defer plan.Close()
	if o.dryRun {
		err := a.listTasks(plan, o)
		return err == nil, err
	}
	return a.runTasks(ctx, plan, o)
}

func (a *app) useTemporaryReportDir() error {
	dir, err := os.MkdirTemp("", "judge-eval-")
	if err != nil {
		return fmt.Errorf("cannot make a folder for the runs: %w; name one with --report-dir", err)
	}
	return reportDirFlag{a}.Set(dir)
}

// dropReportDir removes the temporary folder of a command that ran nothing. No gate will look for a gap there.
func (a *app) dropReportDir() {
	a.mark.Finish()
	a.recorded = true
	os.RemoveAll(a.host.Env.ReportDir())
}

// planEval returns a plan only if nothing is known that would waste a run of the agent.
func (a *app) planEval(ctx context.Context, o *evalOptions, sources config.Sources) (*suite.Plan, error) {
	host := a.host
	host.Stdout = host.Stderr // A driver's stray output must not get into the TAP.
	options := suite.Options{Selection: o.chosen, Repeat: o.repeat, DryRun: o.dryRun, Stdin: a.stdin, Eval: &o.eval}
	plan, err := suite.NewPlan(ctx, o.paths, options, sources, &host)
	if err != nil || o.dryRun {
		return plan, err
	}
	if !o.jobsGiven {
		o.jobs = plan.Workers(ctx, o.jobs)
	}
	if err := plan.Rehearse(ctx, o.jobs); err != nil {
		a.suggestion = plan.Suggestion()
		plan.Close()
		return nil, err
	}
	return plan, nil
}

func (a *app) runTasks(ctx context.Context, plan *suite.Plan, o evalOptions) (bool, error) {
	out := a.printer(o.format)
	out.Tasks, out.ReportDir = &gate.Tasks{}, a.host.Env.ReportDir()
	out.NumberRuns = o.repeat > 1 || o.eval.From != ""
	ctx, pipe := watchPipe(ctx, out.Out)
	out.Out = pipe
	stopped := plan.Run(ctx, o.jobs, out)
	plan.WarnOfChangedWorkspaces(context.WithoutCancel(ctx))
	a.suggestion = plan.Suggestion()
	if out.Report.Summary.NotRun == 0 || !plan.Records() {
		a.mark.Finish()
	} else {
		a.mark.Abandon(stopped.Error())
	}
	err := errors.Join(out.Finish(stopped), stopped)
	if pipe.isBroken {
		return false, errBrokenPipe
	}
	if o.format != "text" && o.format != "tap" { // The others have no place for these lines.
		fmt.Fprintln(a.host.Stderr, strings.Join(report.TaskLines(out.Tasks, out.ReportDir), "\n"))
	}
	if err != nil || !out.Tasks.Meet(o.minPassRate) {
		return false, err
	}
	if name := out.Tasks.WithGap(); name != "" && out.Report.Summary.Failures() > 0 {
		return false, fmt.Errorf("the judge left a run of %q unanswered, so its pass rate is not known; "+
			"see the cause, and judge it again with --from", name)
	}
	return true, nil
}

func (a *app) listTasks(plan *suite.Plan, o evalOptions) error {
	var list strings.Builder
	var tasks, total, checks, criteria int
	err := plan.EachTask(func(task suite.PlannedTask) {
		fmt.Fprintf(&list, "task %s: %d runs\n", runs.Title(task.Name), task.Runs)
		for _, check := range task.Checks {
			fmt.Fprintf(&list, "  check  %s\n", text.Line(check))
		}
		for _, criterion := range task.Criteria {
			fmt.Fprintf(&list, "  ask    %s\n", text.Line(criterion))
		}
		tasks++
		total += task.Runs
		checks += task.Runs * len(task.Checks)
		criteria += task.Runs * len(task.Criteria)
	})
	if err != nil {
		return err
	}
	kind := "runs of the agent"
	if o.eval.From != "" {
		kind = "kept runs"
	}
	fmt.Fprintf(&list, "\n%d tasks: %d %s, with %d checks and %d criteria; nothing was run, and no model was asked\n",
		tasks, total, kind, checks, criteria)
	return a.print(list.String())
}
