package suite

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"llmjudge/cmd/judge/internal/subject"
	"llmjudge/compat/engine"
	"llmjudge/config"
	"llmjudge/config/text"
)

// A check is what a case has beside the rest when it is judged as `judge check` does it.
type check struct {
	criteria, files []string
	reference       source
	base            string // the suite's folder
	stem            string // the case's name before anything was added to tell it apart
}

func isCheck(table *config.Node) bool {
	return cmp.Or(table.Get("criteria"), table.Get("subject_files"), table.Get("reference"), table.Get("reference_file")) != nil
}

func textsOf(list *config.Node) (texts []string) {
	for _, item := range cmp.Or(list, &config.Node{}).Children {
		texts = append(texts, item.Text)
	}
	return texts
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (s *Suite) readCheck(table *config.Node) (*check, error) {
	c := &check{criteria: textsOf(table.Get("criteria")), base: filepath.Dir(s.Path)}
	if criterion := table.Get("criterion"); criterion != nil {
		c.criteria = []string{criterion.Text}
	}
	if err := engine.CheckCriteria(c.criteria); err != nil {
		return nil, fmt.Errorf("%s: %w", table.Position(), err)
	}
	if reference := table.Get("reference"); reference != nil {
		c.reference.text = reference.Text
	} else if file := table.Get("reference_file"); file != nil {
		c.reference.path = s.resolve(file.Text)
		if err := checkFile(file, c.reference.path); err != nil {
			return nil, err
		}
	}
	list := table.Get("subject_files")
	for _, pattern := range textsOf(list) {
		paths, _, err := s.expand(pattern)
		if err != nil {
			return nil, fmt.Errorf("%s: subject_files %q %w", list.Position(), pattern, err)
		}
		for _, path := range paths {
			if err := checkFile(list, path); err != nil && !isFolder(path) {
				return nil, err
			}
		}
		c.files = append(c.files, paths...)
	}
	return c, nil
}

func (c Case) asCheck() engine.Check {
	files := c.check.files
	if c.subject.path != "" {
		files = []string{c.subject.path}
	}
	check := engine.Check{
		Criteria: c.check.criteria, Expect: c.Expect, Prompt: c.prompt.input(), Reference: c.check.reference.input(),
		Path: text.Excerpt(strings.Join(files, " "), 1000), Base: c.check.base,
		Load: func() (engine.Subject, error) {
			if len(files) == 0 {
				return subject.FromText(c.subject.text)
			}
			return subject.Load(files, subject.Options{})
		},
	}
	for _, r := range c.assertions() {
		check.Names = append(check.Names, r.Name)
	}
	return check
}
