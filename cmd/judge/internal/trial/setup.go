package trial

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"llmjudge/config/text"
)

// A setupRun is a setup that has succeeded. What it started in the background lives until the trial is closed.
type setupRun struct {
	*shellRun
	jobs    []int // the background jobs that it meant to leave running
	servers []int // the programs that had a socket at its end, whoever had started them
}

func (t *Trial) setUp(ctx context.Context) error {
	if strings.TrimSpace(t.spec.Setup) == "" {
		return nil
	}
	jobLog := filepath.Join(t.temp, "judge-jobs")
	setup := script{text: t.spec.Setup}
	if t.batch.shell.bash != "" {
		setup.text = withJobLog(setup.text, jobLog)
	} else if len(findJobEnds(setup.text)) > 0 {
		setup.doneFile = filepath.Join(t.temp, "judge-done")
	}
	shell, err := t.startShell(ctx, setup)
	if err != nil {
		return fmt.Errorf("cannot start setup: %w", err)
	}
	s := &setupRun{shellRun: shell}
	if setup.doneFile == "" || !s.waitForFile(setup.doneFile) {
		s.wait()
	}
	if s.result.Status != 0 || s.ctx.Err() != nil {
		return setupError(s.finish())
	}

	var hasKilled bool
	s.jobs, hasKilled = readJobLog(jobLog)
	if !hasKilled {
		s.servers = s.programs.servers() // One that was told to stop might still be among them.
	}
	// The built-in shell logs nothing, but it lives as long as its jobs.
	if setup.doneFile != "" && !callsWait(setup.text) {
		s.jobs = []int{s.programs.leader.Process.Pid}
	}
	t.setup = s
	return nil
}

// waitForFile reports whether the file came before the shell ended or was stopped.
func (s *setupRun) waitForFile(path string) bool {
	for {
		select {
		case <-s.programs.ended:
			return false
		case <-s.ctx.Done():
			return false
		case <-time.After(2 * time.Millisecond):
		}
		if !isMissing(path) {
			s.timer.Stop()
			return true
		}
	}
}

func setupError(result Check) error {
	why := cmp.Or(result.Failure, fmt.Sprintf("it exited with status %d", result.Status))
	if output := strings.TrimSpace(result.Output); output != "" {
		why += ": " + output
	}
	return fmt.Errorf("setup failed: %s", why)
}

// hasLostServer reports whether something that setup left running has ended. A nil setup has lost nothing.
func (s *setupRun) hasLostServer() bool {
	if s == nil {
		return false
	}
	hasEnded := func(pid int) bool { return !isRunning(pid) }
	// A server's workers come and go, so it has ended only when all its programs have.
	hasNoServerLeft := len(s.servers) > 0 && !slices.ContainsFunc(s.servers, isRunning)
	return slices.ContainsFunc(s.jobs, hasEnded) || hasNoServerLeft
}

func (s *setupRun) describeLoss() string {
	message := "a program that setup started in the background has ended, so the agent and the checks may have " +
		"reached no server, or another run's; have a server listen on $EVAL_PORT, and wait for any other job"
	if lines := text.Lines(s.output.tail(s.mask)); len(lines) > 0 {
		message += "; setup's output ends: " + text.Excerpt(lines[len(lines)-1], 200)
	}
	return message
}
