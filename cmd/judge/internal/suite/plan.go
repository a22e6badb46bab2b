package suite

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"llmjudge/compat"
	"llmjudge/compat/engine"
	"llmjudge/config"
	"llmjudge/drivers"
)

// A Selection picks cases by name, and then a share of those.
type Selection struct {
	Name          *regexp.Regexp // nil for all
	Shard, Shards int            // the first shard is 1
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

// A Plan is the cases to run, each with its judge. Making one pays for no call.
type Plan struct {
	jobs       []job
	judges     map[string]*compat.Judge // by [judge] table, so that suites with the same one share a preflight
	countDir   string
	secrets    *drivers.Secrets
	calibrates bool
}

type job struct {
	Case
	suite string
	judge *compat.Judge
}

// NewPlan loads suites and checks their settings and drivers. The caller must close the plan.
func NewPlan(ctx context.Context, paths []string, selection Selection, sources config.Sources, host *drivers.Host) (*Plan, error) {
	p := &Plan{secrets: host.Secrets, judges: make(map[string]*compat.Judge)}
	var all []job
	for _, path := range paths {
		s, err := Load(path)
		var judge *compat.Judge
		if err == nil {
			judge, err = p.judgeFor(ctx, s, sources, host)
		}
		if err != nil {
			p.Close()
			return nil, err
		}
		if s.Warning != "" {
			compat.Warn(host, s.Warning)
		}
		for _, c := range s.Cases {
			all = append(all, job{c, path, judge})
		}
	}
	matched := selection.match(all)
	if len(matched) == 0 {
		p.Close()
		return nil, fmt.Errorf("--run %q matches the name of no case; run without it to see the names", selection.Name)
	}
	for i, j := range matched {
		p.calibrates = p.calibrates || j.Expect != matched[0].Expect
		if i%selection.Shards == selection.Shard-1 {
			p.jobs = append(p.jobs, j)
		}
	}
	return p, nil
}

// match tries the names as written first, so that no pattern gains a case by the digits of a digest.
func (s Selection) match(jobs []job) []job {
	if s.Name == nil {
		return jobs
	}
	matched := slices.DeleteFunc(slices.Clone(jobs), func(j job) bool { return !s.Name.MatchString(j.written) })
	if len(matched) > 0 {
		return matched
	}
	return slices.DeleteFunc(jobs, func(j job) bool { return !s.Name.MatchString(j.Name) })
}

func (p *Plan) judgeFor(ctx context.Context, s *Suite, sources config.Sources, host *drivers.Host) (*compat.Judge, error) {
	table := ""
	if s.Judge != nil {
		table = s.Judge.JSON()
	}
	if judge := p.judges[table]; judge != nil {
		return judge, nil
	}
	sources.Table = s.Judge
	settings, err := config.Load(sources)
	if err != nil {
		return nil, err
	}
	// The default cap suits a script, and would stop any real suite.
	capped := settings.Value("max_calls").Origin != ""
	if capped && host.Env.ReportDir() == "" && p.countDir == "" {
		if p.countDir, err = os.MkdirTemp("", "judge-count-"); err != nil {
			return nil, fmt.Errorf("max_calls needs a folder to count in: %w; set E2E_REPORT_DIR", err)
		}
	}
	judge := compat.New(settings, host, engine.Options{CountDir: p.countDir, Uncapped: !capped})
	p.judges[table] = judge
	_, err = judge.Drivers(ctx)
	return judge, err
}

// Calibrates reports whether both expectations occur, in all the shards together.
func (p *Plan) Calibrates() bool { return p.calibrates }

// Positions gives the file and line of each case whose name is not the one written, and "" for the others.
func (p *Plan) Positions() []string {
	var positions []string
	for _, j := range p.jobs {
		position := ""
		if j.Name != j.written {
			position = j.position
		}
		positions = append(positions, slices.Repeat([]string{position}, len(j.assertions()))...)
	}
	return positions
}

// Close ends the judges.
func (p *Plan) Close() {
	for _, judge := range p.judges {
		judge.Close()
	}
	if p.countDir != "" {
		os.RemoveAll(p.countDir)
	}
}

// IsSerial reports whether many cases will queue for a shell driver that takes one at a time.
func (p *Plan) IsSerial(ctx context.Context) bool {
	const many = 8
	queued := 0
	for _, j := range p.jobs {
		voters, _ := j.judge.Drivers(ctx) // NewPlan has checked them
		if j.judge.Settings().Value("driver_jobs").Origin == "" && slices.ContainsFunc(voters, func(v *drivers.Selection) bool { return v.Engine != drivers.Native }) {
			queued++
		}
	}
	return queued >= many
}

// Workers lowers the usual number of cases at once to what the plan's drivers should take.
func (p *Plan) Workers(ctx context.Context, usual int) int {
	for _, judge := range p.judges {
		voters, _ := judge.Drivers(ctx) // NewPlan has checked them
		for _, v := range voters {
			usual = min(usual, cmp.Or(v.Jobs(), usual))
		}
	}
	return usual
}
