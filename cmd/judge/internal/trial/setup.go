package trial

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config/text"
)

// A setupRun is a setup that has succeeded. What it started in the background lives until the trial is closed.
type setupRun struct {
	*shellRun
	jobs         []int // the background jobs that were running at its end
	servers      []int // the programs that had a socket then, whoever had started them
	hasFailedJob bool
}

// noteJob follows each & in a setup, since bash forgets a job as soon as it has ended.
const noteJob = ` __judge_jobs[$!]=$!;`

// reportJobs ends a setup. For each job it writes the number if that is running, and "failed" if it has failed.
// The statuses 130 and 143 are those of a job that setup has stopped. Of one that setup has waited for,
// bash complains, and gives the status 127 of a program that was not found.
const reportJobs = `__judge_status=$?; set +eux
for __judge_job in "${__judge_jobs[@]}"; do
	if kill -0 "$__judge_job"; then echo "$__judge_job"; continue; fi
	wait "$__judge_job" 2>|%[1]s.complaint
	case $? in
	0 | 130 | 143) ;;
	127) test -s %[1]s.complaint || echo failed ;;
	*) echo failed ;;
	esac
done >|%[1]s 2>/dev/null
exit "$__judge_status"`

func (t *Trial) setUp(ctx context.Context) error {
	if strings.TrimSpace(t.spec.Setup) == "" {
		return nil
	}
	report := filepath.Join(t.temp, "judge-jobs")
	setup := script{text: t.spec.Setup}
	jobEnds := findJobEnds(setup.text)
	if t.batch.shell.bash != "" {
		for _, end := range slices.Backward(jobEnds) {
			setup.text = setup.text[:end] + noteJob + setup.text[end:]
		}
		setup.epilogue = fmt.Sprintf(reportJobs, quotePath(report))
	} else if len(jobEnds) > 0 {
		setup.doneFile = report
	}
	shell, err := t.startShell(ctx, setup)
	if err != nil {
		return fmt.Errorf("cannot start setup: %w", err)
	}
	s := &setupRun{shellRun: shell}
	if setup.doneFile != "" && s.waitForFile(report) {
		s.jobs = []int{s.programs.leader.Process.Pid}
	} else {
		s.wait()
		s.readJobs(report)
	}
	if s.result.Status != 0 || s.ctx.Err() != nil {
		return setupError(s.finish())
	}
	s.servers = s.programs.servers()
	t.setup = s
	return nil
}

// findJobEnds returns the offset after each & that starts a background job, in rising order.
func findJobEnds(command string) []int {
	file, err := parse(command)
	if err != nil {
		return nil // Only bash can read it, and runs it as it is.
	}
	var ends []int
	for node := range syntax.Preorder(file) {
		if statement, ok := node.(*syntax.Stmt); ok && statement.Background {
			end := int(statement.Semicolon.Offset()) + 1
			if strings.HasPrefix(command[end-1:], "&") {
				ends = append(ends, end)
			}
		}
	}
	slices.Sort(ends)
	return ends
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
		if _, err := os.Stat(path); err == nil {
			s.timer.Stop()
			return true
		}
	}
}

func (s *setupRun) readJobs(report string) {
	listing, _ := os.ReadFile(report) // A setup that calls exit writes none.
	for word := range strings.FieldsSeq(string(listing)) {
		if pid, err := strconv.Atoi(word); err == nil {
			s.jobs = append(s.jobs, pid)
		} else {
			s.hasFailedJob = true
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
	return s.hasFailedJob || slices.ContainsFunc(s.jobs, hasEnded) || hasNoServerLeft
}

func (s *setupRun) describeLoss() string {
	message := "a program that setup started in the background has ended, so the agent and the checks may have " +
		"reached no server, or another run's; have a server listen on $EVAL_PORT, and wait for any other job"
	if lines := text.Lines(s.output.tail(s.mask)); len(lines) > 0 {
		message += "; setup's output ends: " + text.Excerpt(lines[len(lines)-1], 200)
	}
	return message
}
