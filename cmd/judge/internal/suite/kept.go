package suite

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"llmjudge/cmd/judge/internal/runs"
	"llmjudge/cmd/judge/internal/trial"
	"llmjudge/compat"
	"llmjudge/compat/engine"
	"llmjudge/compat/record"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// promptFile stands beside the files of a kept run, and says what the agent was asked.
const promptFile = "prompt.txt"

// A task's runs are kept in judge.runs/NAME-CASE/NUMBER. The name is for people, and only the identity is looked for.
func (j job) keptFolder() string {
	const longest = 40
	isOther := func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') }
	name := strings.Join(strings.FieldsFunc(strings.ToLower(j.eval.secrets.Mask(j.Name)), isOther), "-")
	if name == "" {
		name = "task"
	}
	return path.Join(record.TrialsFolder, name[:min(len(name), longest)]+"-"+j.Identity.Case)
}

// keep stores a run and returns its folder, from the report folder. It never replaces an earlier command's run.
func (j job) keep(result *trial.Result) (string, error) {
	parent := j.keptFolder()
	if err := os.MkdirAll(filepath.Join(j.eval.reportDir, parent), 0o700); err != nil {
		return "", fmt.Errorf("cannot keep the run: %w", err)
	}
	for number := j.run; ; number += j.runs {
		folder := path.Join(parent, strconv.Itoa(number))
		dir := filepath.Join(j.eval.reportDir, folder)
		err := os.Mkdir(dir, 0o700)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, promptFile), []byte(j.eval.secrets.Mask(j.Prompt.Text)), 0o600)
		}
		if err != nil {
			return "", fmt.Errorf("cannot keep the run: %w", err)
		}
		return folder, result.Keep(dir, j.eval.secrets)
	}
}

// warnOfEarlierRuns is for a report folder that is used again, perhaps for another agent.
func (p *Plan) warnOfEarlierRuns(host *drivers.Host) {
	for _, chosen := range p.chosen {
		j := p.jobOf(chosen)
		if p.eval.reportDir != "" && isFolder(filepath.Join(p.eval.reportDir, j.keptFolder())) {
			compat.Warn(host, fmt.Sprintf("%s already holds runs of %q, which judge report and --from will count "+
				"with the new ones; give each agent a report folder of its own", p.eval.reportDir, j.Name))
			return
		}
	}
}

// warnOfUnfinished says that --from may lack runs. Those that were cut off are often the slow or the stuck ones.
func warnOfUnfinished(from string, host *drivers.Host) {
	if name, found := runs.FirstUnfinished(from); found {
		compat.Warn(host, fmt.Sprintf("%q did not finish in %s, so runs may be missing, and only the kept ones count",
			name, from))
	}
}

// findKeptRuns gives each chosen task the runs that --from holds of it, and checks that they can be judged.
func (p *Plan) findKeptRuns(host *drivers.Host) error {
	from := p.eval.From
	folders, err := os.ReadDir(filepath.Join(from, record.TrialsFolder))
	if err != nil {
		return fmt.Errorf("--from %s holds no runs: %w; name the report folder of an earlier judge eval",
			from, errors.Unwrap(err))
	}
	byCase := make(map[string][]string)
	for _, folder := range folders {
		id := folder.Name()[strings.LastIndex(folder.Name(), "-")+1:]
		byCase[id] = append(byCase[id], finishedRuns(from, path.Join(record.TrialsFolder, folder.Name()))...)
	}
	p.assertions = 0
	for i := range p.chosen {
		chosen := &p.chosen[i]
		j := p.jobOf(*chosen)
		for _, folder := range byCase[j.Identity.Case] {
			switch err := j.checkKept(filepath.Join(from, folder)); {
			case errors.Is(err, errChecksCutOff):
				compat.Warn(host, fmt.Sprintf("the run in %s is left out, since %v", path.Join(from, folder), err))
			case err != nil:
				return j.taskError(err)
			default:
				chosen.kept = append(chosen.kept, folder)
			}
		}
		chosen.runs = len(chosen.kept)
		if chosen.runs == 0 {
			return j.taskError(fmt.Errorf("%s holds no run of it; a task is known by its file and its name, "+
				"so run the agent on it, or choose the others with --run", from))
		}
		p.assertions += chosen.runs * len(j.assertions())
	}
	return nil
}

// finishedRuns lists a task's runs by their numbers. One that was cut off while it was kept has no run file.
func finishedRuns(reportDir, parent string) []string {
	entries, _ := os.ReadDir(filepath.Join(reportDir, parent)) // The caller reports a task that has no runs.
	var numbers []int
	for _, entry := range entries {
		number, err := strconv.Atoi(entry.Name())
		_, statErr := os.Lstat(filepath.Join(reportDir, parent, entry.Name(), trial.RunFile))
		if err == nil && !errors.Is(statErr, fs.ErrNotExist) {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	var folders []string
	for _, number := range numbers {
		folders = append(folders, path.Join(parent, strconv.Itoa(number)))
	}
	return folders
}

var errChecksCutOff = errors.New("it was interrupted before its checks were done")

func (j job) checkKept(dir string) error {
	result, err := trial.Load(dir)
	if err != nil {
		return err
	}
	asked, err := text.ReadFile(filepath.Join(dir, promptFile), 2*engine.MaxInput)
	if err != nil {
		return fmt.Errorf("cannot read the %s in %s: %w; copy the whole folder", promptFile, dir, err)
	}
	if mask := j.eval.secrets.Mask; mask(string(asked)) != mask(j.Prompt.Text) {
		return fmt.Errorf("the run in %s answered another prompt; run the agent again, or put the prompt back", dir)
	}
	_, err = j.checksOf(result)
	if err != nil && result.Interrupted {
		return errChecksCutOff
	}
	return err
}

// checksOf returns the results of today's checks. A failed run has none.
// With an error, it returns those before the first that was not run.
func (j job) checksOf(result *trial.Result) ([]trial.Check, error) {
	if result.Failure != "" {
		return nil, nil
	}
	var checks []trial.Check
	mask := j.eval.secrets.Mask
	for _, command := range j.Task.Checks {
		i := slices.IndexFunc(result.Checks, func(c trial.Check) bool { return mask(c.Command) == mask(command) })
		if i < 0 {
			return checks, fmt.Errorf("the check %q was not run then, and --from runs nothing; "+
				"run the agent again, or remove the check", text.Excerpt(command, 60))
		}
		checks = append(checks, result.Checks[i])
	}
	return checks, nil
}
