package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"llmjudge/cmd/judge/internal/report"
	"llmjudge/compat"
	"llmjudge/compat/engine"
	"llmjudge/compat/record"
	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// A Case is one assertion of a suite.
type Case struct {
	Name, Criterion string
	Expect          drivers.Verdict
	prompt, subject source
	check           *check // nil unless the case is judged as `judge check` does it

	written   string // Name before it was made distinct
	position  string
	file, sum string // what can tell it from a case of the same name
}

// A source is a file, or with no path the text itself.
type source struct{ path, text string }

func (s source) input() engine.Input {
	if s.path != "" {
		return engine.Input{Path: s.path}
	}
	return engine.Input{Reader: strings.NewReader(s.text)}
}

// assertions are the records that the case will have, as far as they are known before it runs.
func (c Case) assertions() []record.Record {
	r := record.Record{Name: c.Name, Criterion: c.Criterion, Expect: c.Expect, Subject: record.File{Path: c.subject.path}}
	if c.check == nil || len(c.check.criteria) == 1 {
		return []record.Record{r}
	}
	var records []record.Record
	for _, criterion := range c.check.criteria {
		if r.Criterion, r.Name = criterion, c.Name+": "+text.Line(criterion); c.check.stem == text.Line(c.Criterion) {
			r.Name = text.Line(criterion) + strings.TrimPrefix(c.Name, c.check.stem)
		}
		records = append(records, r)
	}
	return records
}

func (c Case) decide(ctx context.Context, judge *compat.Judge) []engine.Outcome {
	if c.check != nil {
		return judge.Check(ctx, c.asCheck())
	}
	return []engine.Outcome{judge.Decide(ctx, engine.Case{Name: c.Name, Criterion: c.Criterion, Expect: c.Expect, Prompt: c.prompt.input(), Subject: c.subject.input()})}
}

// addCases adds one case, or one for each file of its glob.
func (s *Suite) addCases(table *config.Node) error {
	if err := checkCase(table); err != nil {
		return err
	}
	field := func(key string) string { return cmp.Or(table.Get(key), &config.Node{}).Text }
	c := Case{
		Name:      cmp.Or(field("name"), text.Line(field("criterion"))),
		Criterion: field("criterion"),
		Expect:    drivers.Verdict(strings.ToUpper(cmp.Or(field("expect"), "pass"))),
		prompt:    source{text: field("prompt")},
		subject:   source{text: field("subject")},
	}
	if isCheck(table) {
		var err error
		if c.check, err = s.readCheck(table); err != nil {
			return err
		}
		c.Criterion = strings.Join(c.check.criteria, "; ")
		c.Name = cmp.Or(field("name"), text.Line(c.Criterion))
		c.check.stem, c.file = c.Name, strings.Join(textsOf(table.Get("subject_files")), " ")
	}
	c.position = table.Position()
	c.sum = report.Digest(fmt.Sprintf("%q", []string{c.Criterion, field("prompt"), field("prompt_file"), field("subject"), field("subject_file") + c.file}))
	if c.Expect != drivers.Pass && c.Expect != drivers.Fail {
		return fmt.Errorf(`%s: expect is %q; write "pass" or "fail"`, table.Get("expect").Position(), field("expect"))
	}
	if file := table.Get("prompt_file"); file != nil {
		c.prompt.path = s.resolve(file.Text)
		if err := checkFile(file, c.prompt.path); err != nil {
			return err
		}
	}
	file := table.Get("subject_file")
	if file == nil {
		s.Cases = append(s.Cases, c)
		return nil
	}

	paths, isGlob, err := s.expand(file.Text)
	if err != nil {
		return fmt.Errorf("%s: subject_file %q %w", file.Position(), file.Text, err)
	}
	for _, path := range paths {
		if err := checkFile(file, path); err != nil && (c.check == nil || !isFolder(path)) {
			return err
		}
		one := c
		one.subject.path = path
		if isGlob {
			// Relative to the suite, so that --run and the reports agree from any folder.
			relative, _ := filepath.Rel(filepath.Dir(s.Path), path)
			one.Name += " [" + filepath.ToSlash(cmp.Or(relative, path)) + "]"
		} else {
			one.file = file.Text
		}
		s.Cases = append(s.Cases, one)
	}
	return nil
}

// nameCases looks at the whole suite, so that no selection of cases changes a name.
func (s *Suite) nameCases() {
	names := make([]string, len(s.Cases))
	for i, c := range s.Cases {
		names[i] = c.Name
	}
	for i, name := range report.Distinct(names, func(i int) string { return s.Cases[i].file }, func(i int) string { return s.Cases[i].sum }) {
		s.Cases[i].written, s.Cases[i].Name = names[i], name
	}
}

func checkCase(table *config.Node) error {
	if table.Kind != config.Table {
		return fmt.Errorf("%s: a case is a table with a subject and a criterion", table.Position())
	}
	if err := checkKeys(table, "name", "prompt", "prompt_file", "subject", "subject_file", "criterion", "expect",
		"criteria", "subject_files", "reference", "reference_file"); err != nil {
		return err
	}
	for _, field := range table.Children {
		if field.Key == "criteria" || field.Key == "subject_files" {
			if field.Kind != config.Array || len(field.Children) == 0 || slices.ContainsFunc(field.Children, func(n *config.Node) bool { return n.Kind != config.String }) {
				return fmt.Errorf(`%s: %s is not a list of texts; write it as ["one", "two"]`, field.Position(), field.Key)
			}
		} else if field.Kind != config.String {
			return fmt.Errorf("%s: %s is not text; put it in quotes", field.Position(), field.Key)
		}
		if len(field.Text) > engine.MaxInput {
			return fmt.Errorf("%s: %s is larger than the limit of 16 MiB", field.Position(), field.Key)
		}
	}
	for _, pair := range [][2]string{
		{"prompt", "prompt_file"}, {"subject", "subject_file"}, {"subject", "subject_files"}, {"subject_file", "subject_files"},
		{"reference", "reference_file"}, {"criterion", "criteria"},
	} {
		if table.Get(pair[0]) != nil && table.Get(pair[1]) != nil {
			return fmt.Errorf("%s: the case has both %s and %s; keep one", table.Get(pair[0]).Position(), pair[0], pair[1])
		}
	}
	if cmp.Or(table.Get("subject"), table.Get("subject_file"), table.Get("subject_files")) == nil {
		return fmt.Errorf("%s: the case has no subject; add subject or subject_file", table.Position())
	}
	if criterion := table.Get("criterion"); table.Get("criteria") == nil && (criterion == nil || strings.TrimSpace(criterion.Text) == "") {
		return fmt.Errorf("%s: the case has no criterion; add the question to ask", table.Position())
	}
	return nil
}

func checkFile(field *config.Node, path string) error {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		err = errors.Unwrap(err)
	case info.IsDir():
		err = errors.New("is a directory")
	case info.Size() > engine.MaxInput:
		err = errors.New("larger than the limit of 16 MiB")
	default:
		return nil
	}
	return fmt.Errorf("%s: %s %s: %w; name a file, relative to the suite", field.Position(), field.Key, path, err)
}
