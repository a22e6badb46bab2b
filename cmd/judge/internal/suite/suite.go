// Package suite reads files of cases and judges them, many at once.
package suite

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"llmjudge/config"
	"llmjudge/config/text"
)

const maxFileSize = 64 * text.MiB

// A Suite is one file of cases.
type Suite struct {
	Path    string
	Judge   *config.Node // its [judge] table, or nil
	Cases   []Case
	Warning string // about its encoding, or empty
}

// Load reads a suite in TOML or JSON Lines, and checks all of it. It reads no subject.
func Load(path string) (*Suite, error) {
	data, err := text.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, fmt.Errorf("cannot read the suite %s: %w; name a TOML or JSON Lines file", path, err)
	}
	s, src := &Suite{Path: path, Warning: text.EncodingWarning(path, data)}, text.Document(data)
	read := s.readTOML
	if slices.Contains([]string{".jsonl", ".ndjson", ".json"}, filepath.Ext(path)) || strings.HasPrefix(strings.TrimSpace(src), "{") {
		read = s.readJSONLines
	}
	if err := read(src); err != nil {
		return nil, err
	}
	if len(s.Cases) == 0 {
		return nil, fmt.Errorf("%s has no cases; add a [[case]] with a subject and a criterion", path)
	}
	if s.Judge != nil && s.Judge.Kind != config.Table {
		return nil, fmt.Errorf("%s: judge is not a table; put the settings under [judge]", s.Judge.Position())
	}
	if cache := s.Judge.Get("cache"); cache != nil && cache.Kind == config.String && cache.Text != "" {
		cache.Text = s.resolve(cache.Text)
	}
	s.nameCases()
	return s, nil
}

func (s *Suite) readTOML(src string) error {
	doc, err := config.ParseTOML(s.Path, src)
	if err != nil {
		return err
	}
	if err := checkKeys(doc, "case", "judge"); err != nil {
		return err
	}
	s.Judge = doc.Get("judge")
	cases := doc.Get("case")
	if cases == nil {
		return nil
	}
	if cases.Kind != config.Array {
		return fmt.Errorf("%s: write [[case]], with two brackets", cases.Position())
	}
	for _, table := range cases.Children {
		if err := s.addCases(table); err != nil {
			return err
		}
	}
	return nil
}

func (s *Suite) readJSONLines(src string) error {
	number := 0
	for line := range strings.Lines(src) {
		if number++; strings.TrimSpace(line) == "" {
			continue
		}
		object, err := config.ParseJSON(s.Path, number, strings.TrimSpace(line))
		if err != nil {
			return fmt.Errorf("%w; write one object on each line", err)
		}
		if judge := object.Get("judge"); judge != nil && len(object.Children) == 1 && s.Judge == nil {
			s.Judge = judge
		} else if err := s.addCases(object); err != nil {
			return err
		}
	}
	return nil
}

// checkKeys refuses an unknown key: a misspelled expect would silently turn a case around.
func checkKeys(table *config.Node, known ...string) error {
	for _, field := range table.Children {
		if !slices.Contains(known, field.Key) {
			return fmt.Errorf("%s: unknown key %q; the nearest known one is %q", field.Position(), field.Key, config.Nearest(field.Key, known))
		}
	}
	return nil
}

func (s *Suite) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(s.Path), path)
}
