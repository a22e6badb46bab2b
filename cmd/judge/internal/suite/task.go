package suite

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"llmjudge/cmd/judge/internal/runs"
	"llmjudge/cmd/judge/internal/subject"
	"llmjudge/cmd/judge/internal/trial"
	"llmjudge/compat/engine"
	"llmjudge/compat/record"
	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// A Task is what a case has beside the rest when an agent must first make its subject.
// The case's Check holds the criteria, of which there may be none.
type Task struct {
	Workspace []byte
	Files     []trial.File
	Setup     string
	Checks    []string
	Variables []string // NAME=value, for each column of its row
	SkillRoot string   // for an entry of an evals.json
}

func taskKeys() []string {
	return []string{
		"name", "prompt", "prompt_file", "workspace", "setup", "checks", "criteria",
		"min_score", "reference", "reference_file", "exclude", "rows",
	}
}

// checkTask holds a task to the rules that need no file and no row.
func (s *Suite) checkTask(table *config.Node) error {
	if table.Kind != config.Table {
		return fmt.Errorf("%s: a task is a table with a prompt, and checks or criteria", table.Position())
	}
	if err := checkKeys(table, taskKeys()...); err != nil {
		return err
	}
	for _, field := range table.Children {
		mayBeEmpty := field.Key == "checks" || field.Key == "criteria"
		if mayBeEmpty && field.Kind == config.Array && len(field.Children) == 0 {
			continue
		}
		if err := checkKind(field); err != nil {
			return err
		}
	}
	for _, key := range []string{"prompt", "reference"} {
		if table.Get(key) != nil && table.Get(key+"_file") != nil {
			return fmt.Errorf("%s: the task has both %s and %[2]s_file; keep one", table.Get(key).Position(), key)
		}
	}
	hasCriteria := len(childrenOf(table, "criteria")) > 0
	if !hasCriteria && len(childrenOf(table, "checks")) == 0 {
		return fmt.Errorf("%s: the task has no checks and no criteria, so it could never fail; add some",
			table.Position())
	}
	if score := table.Get("min_score"); score != nil && !hasCriteria {
		return fmt.Errorf("%s: min_score applies only to criteria, and this task has none; remove it",
			score.Position())
	}
	return s.checkCommands(table)
}

func childrenOf(table *config.Node, key string) []*config.Node {
	return cmp.Or(table.Get(key), &config.Node{}).Children
}

// commandsOf returns a task's checks and its setup.
func commandsOf(table *config.Node) []*config.Node {
	commands := slices.Clone(childrenOf(table, "checks"))
	if setup := table.Get("setup"); setup != nil && strings.TrimSpace(setup.Text) != "" {
		commands = append(commands, setup)
	}
	return commands
}

func (s *Suite) checkCommands(table *config.Node) error {
	shell := s.eval.Shell
	for _, command := range commandsOf(table) {
		named := fmt.Sprintf("%s: %q", command.Position(), text.Excerpt(command.Text, 60))
		if err := shell.CheckSyntax(command.Text); err != nil {
			return fmt.Errorf("%s cannot be run: %w", named, err)
		}
		if doubt := shell.Doubt(command.Text); doubt != nil && s.eval.From == "" {
			s.warn(fmt.Sprintf("%s may get another status than in bash, since %v, and there is no bash on PATH; "+
				"install bash", named, doubt))
		}
		if why := trial.WhyALineCannotFail(command.Text); why != "" && command != table.Get("setup") {
			s.warn(named + " " + why)
		}
	}
	return nil
}

// addTask adds one task. The caller has filled in what its table does not say: its files and its variables.
func (s *Suite) addTask(table *config.Node, row origin, task Task) (err error) {
	if err := checkRowVariables(table, task.Variables); err != nil {
		return err
	}
	if err := s.checkTask(table); err != nil {
		return err
	}
	c := Case{Expect: drivers.Pass, Task: &task, Position: table.Position(), IsRow: row.mark != ""}
	if c.Prompt.Text, err = s.readPrompt(table); err != nil {
		return err
	}
	if c.Check, err = s.readTaskCriteria(table); err != nil {
		return err
	}
	if task.Workspace, err = s.readWorkspace(table); err != nil {
		return err
	}
	task.Setup = textOf(table, "setup")
	for _, command := range textsOf(table.Get("checks")) {
		if !slices.Contains(task.Checks, command) {
			task.Checks = append(task.Checks, command)
		}
	}

	described := description{table: table, row: row}
	// The flag --workspace is no part of this, so that runs with and without a skill can be compared.
	inputs := slices.Concat([]string{described.content()}, textsAt(table, "workspace", "setup"), task.Variables)
	c.Identity = described.identity(s.lastingPath)
	c.Content = record.CaseIdentity("", "", inputs...).Case
	c.Name = cmp.Or(text.Line(textOf(table, "name")), text.Excerpt(text.Line(c.Prompt.Text), 60))
	c.Marks = [2]string{row.mark, runs.Digest(c.Content)}
	s.cases++
	s.add(c)
	return nil
}

func (s *Suite) readPrompt(table *config.Node) (string, error) {
	prompt := textOf(table, "prompt")
	if file := table.Get("prompt_file"); file != nil {
		data, err := text.ReadFile(s.resolve(file.Text), engine.MaxInput)
		if err != nil {
			return "", fmt.Errorf("%s: prompt_file %s: %w; name a file, relative to the task file",
				file.Position(), s.resolve(file.Text), err)
		}
		prompt = text.Document(data)
	}
	switch {
	case strings.TrimSpace(prompt) == "":
		return "", fmt.Errorf("%s: the task has no prompt; write what the agent is to do in prompt or prompt_file",
			table.Position())
	case len(prompt) > engine.MaxInput:
		return "", fmt.Errorf("%s: prompt is larger than the limit of 16 MiB", table.Position())
	}
	return prompt, nil
}

func (s *Suite) readTaskCriteria(table *config.Node) (*Check, error) {
	if len(childrenOf(table, "criteria")) > 0 {
		check, err := s.readCheck(table, drivers.Pass)
		if err == nil && !slices.Contains(s.own.Files, string(check.Reference.Path)) {
			s.own.Files = append(s.own.Files, string(check.Reference.Path))
		}
		return check, err
	}
	check := &Check{Exclude: textsOf(table.Get("exclude"))}
	if err := subject.CheckExclude(check.Exclude); err != nil {
		return nil, fmt.Errorf("%s: exclude %w", table.Get("exclude").Position(), err)
	}
	return check, nil
}

func (s *Suite) readWorkspace(table *config.Node) ([]byte, error) {
	field := table.Get("workspace")
	switch {
	case field == nil:
		return []byte(s.eval.Workspace), nil
	case field.Text == "":
		return nil, fmt.Errorf("%s: workspace is empty; name a folder, or leave the key out", field.Position())
	}
	path := s.resolve(field.Text)
	if err := checkFolder(path); err != nil && s.eval.From == "" {
		return nil, fmt.Errorf("%s: workspace %w; name a folder, relative to the task file", field.Position(), err)
	}
	return []byte(path), nil
}

func checkFolder(path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	case !info.IsDir():
		return fmt.Errorf("%s is not a folder", path)
	}
	return nil
}

// taskAssertions lists the checks and then the criteria.
func (c Case) taskAssertions() []record.Record {
	var records []record.Record
	for i, statement := range slices.Concat(c.Task.Checks, c.Check.Criteria.Texts()) {
		r := record.Record{Name: c.Name + ": " + text.Line(statement), Criterion: statement, Expect: c.Expect}
		r.Identity = c.Identity.WithCriterion(statement)
		if i < len(c.Task.Checks) {
			// The prefix keeps a check apart from a criterion of the same words.
			r.Identity, r.Command = c.Identity.WithCriterion("\x00check\x00"+statement), true
		}
		records = append(records, r)
	}
	return records
}
