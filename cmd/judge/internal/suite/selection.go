package suite

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"llmjudge/cmd/judge/internal/report"
	"llmjudge/drivers"
)

// A Selection picks cases by name, and then a share of those.
type Selection struct {
	Name          *regexp.Regexp // nil for all
	Shard, Shards int            // the first shard is 1
}

func (s Selection) part() string {
	switch {
	case s.Name != nil:
		return "some"
	case s.Shards > 1:
		return fmt.Sprint(s.Shard, "/", s.Shards)
	}
	return ""
}

// ParseShard reads I/N.
func (s *Selection) ParseShard(spelled string) error {
	shard, shards, _ := strings.Cut(spelled, "/")
	s.Shard, _ = strconv.Atoi(shard)
	s.Shards, _ = strconv.Atoi(shards)
	if s.Shard < 1 || s.Shard > s.Shards {
		return fmt.Errorf("--shard is %q; write I/N with I from 1 to N, such as 2/4", spelled)
	}
	return nil
}

func (c Case) name() report.Name {
	return report.Name{Scope: strconv.Itoa(c.Suite), Text: c.Name, Marks: c.Marks}
}

// choose names every case, so that no selection changes a name, and reports whether any matched.
func (p *Plan) choose(s Selection, names *report.Namer, byFullName bool) bool {
	spell, matched := names.Names(), 0
	var first drivers.Verdict
	for i := range p.cases.Len() {
		c := p.cases.At(i)
		full := spell(i, c.name())
		if s.Name != nil && !s.Name.MatchString(map[bool]string{true: full, false: c.Name}[byFullName]) {
			continue
		}
		first = cmp.Or(first, c.Expect)
		p.calibrates = p.calibrates || c.Expect != first
		if matched%s.Shards == s.Shard-1 {
			p.chosen = append(p.chosen, choice{i, c.Suite, strings.Clone(full[len(c.Name):])})
			p.assertions += len(c.assertions()) * p.repeat
		}
		matched++
	}
	return matched > 0
}
