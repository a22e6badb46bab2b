package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"

	"llmjudge/cmd/judge/internal/runs"
	"llmjudge/cmd/judge/internal/spool"
	"llmjudge/compat"
	"llmjudge/compat/engine"
	"llmjudge/config"
	"llmjudge/drivers"
)

// Options say which cases a plan has, and how they are judged.
type Options struct {
	Selection
	Repeat int // from 1
	DryRun bool
	Stdin  io.Reader
	Eval   *EvalOptions // nil unless the files hold tasks
}

// A Plan is the cases to run, each with its judge. Making one pays for no call.
type Plan struct {
	cases    spool.List[Case]
	chosen   []choice
	suites   []*Suite
	judgeOf  []*compat.Judge          // by suite
	judges   map[string]*compat.Judge // by [judge] table, so that suites with the same one share a preflight
	twins    twins
	countDir string
	secrets  *drivers.Secrets
	eval     *evaluation // nil unless the cases are tasks

	repeat, assertions int
	calibrates         bool
	part               string // for the records
}

// A choice is a case that will run, with what its name needs to be distinct.
type choice struct {
	index, suite int
	suffix       string
	runs         int
	kept         []string // under --from, the folder of each run
}

type job struct {
	Case
	number int
	at     string // its position, where its name does not lead to it
	suite  *Suite
	judge  *compat.Judge
	part   string

	run, runs int // this is the run of so many, from 1
	eval      *evaluation
	kept      string // under --from, the run's folder
}

// NewPlan loads suites and checks their settings and drivers. The caller must close the plan.
func NewPlan(ctx context.Context, paths []string, o Options, sources config.Sources, host *drivers.Host) (*Plan, error) {
	p := &Plan{secrets: host.Secrets, judges: make(map[string]*compat.Judge), repeat: o.Repeat, twins: newTwins()}
	var names runs.Namer
	for i, path := range paths {
		s, err := load(path, o.Stdin, o.Eval, o.Rewording.only(func(c Case) {
			c.Suite = i
			p.cases.Append(c)
			p.twins.add(c)
			names.Add(c.name())
		}))
		if err != nil {
			learnSecrets(host, sources, s, paths[i+1:])
			p.Close()
			return nil, err
		}
		judge, err := p.judgeFor(ctx, s, sources, host, o)
		if err != nil {
			p.Close()
			return nil, err
		}
		for _, warning := range s.Warnings {
			compat.Warn(host, warning)
		}
		p.suites, p.judgeOf = append(p.suites, s), append(p.judgeOf, judge)
	}
	if err := o.Rewording.check(); err != nil {
		p.Close()
		return nil, err
	}
	p.twins.contents = nil
	// The names as written come first, so that no pattern gains a case by the digits of a digest.
	if !p.choose(o.Selection, &names, false) && !p.choose(o.Selection, &names, true) {
		p.Close()
		return nil, cmp.Or(p.cases.Err(), fmt.Errorf("--run %q matches the name of no case; run without it to see the names", o.Name))
	}
	if o.Eval != nil {
		if err := p.prepareEval(*o.Eval, sources.Files, host); err != nil {
			p.Close()
			return nil, err
		}
	}
	return p, nil
}

// jobOf returns what all the runs of a case share.
func (p *Plan) jobOf(chosen choice) job {
	j := job{Case: p.cases.At(chosen.index), runs: chosen.runs, part: p.part, eval: p.eval}
	j.suite, j.judge = p.suites[chosen.suite], p.judgeOf[chosen.suite]
	j.Identity = p.twins.identity(j.Case)
	j.Name += chosen.suffix
	if chosen.suffix != "" || j.IsRow {
		j.at = j.Position
	}
	if j.Task != nil {
		j.Identity.CaseName = j.Name
	}
	return j
}

func (p *Plan) jobs() iter.Seq[job] {
	return func(yield func(job) bool) {
		number := 0
		for _, chosen := range p.chosen {
			j := p.jobOf(chosen)
			for i := range chosen.runs {
				j.number, j.run = number, i+1
				if chosen.kept != nil {
					j.kept = chosen.kept[i]
				}
				if !yield(j) {
					return
				}
				number++
			}
		}
	}
}

// Records reports whether any case leaves a record.
func (p *Plan) Records() bool {
	return slices.ContainsFunc(p.judgeOf, func(j *compat.Judge) bool { return !j.Settings().NoRecord })
}

func (p *Plan) judgeFor(ctx context.Context, s *Suite, sources config.Sources, host *drivers.Host, o Options) (*compat.Judge, error) {
	table := ""
	if s.Judge != nil {
		table = s.Judge.JSON()
	}
	s.own.ReportDir = host.Env.ReportDir()
	if judge := p.judges[table]; judge != nil {
		s.own.CacheDir = judge.CacheDir()
		return judge, nil
	}
	sources.Table = s.Judge
	settings, err := config.Load(sources)
	if err != nil {
		return nil, err
	}
	if settings.Offline && p.repeat > 1 && o.Eval == nil {
		return nil, errors.New("--repeat asks the model each time, and offline forbids that; turn one of them off")
	}
	// The default cap suits a script, and would stop any real suite.
	capped := settings.Value("max_calls").Origin != ""
	if capped && host.Env.ReportDir() == "" && p.countDir == "" {
		if p.countDir, err = os.MkdirTemp("", "judge-count-"); err != nil {
			return nil, fmt.Errorf("max_calls needs a folder to count in: %w; set E2E_REPORT_DIR", err)
		}
	}
	judge := compat.New(settings, host, engine.Options{CountDir: p.countDir, Uncapped: !capped, DryRun: o.DryRun})
	p.judges[table] = judge
	s.own.CacheDir = judge.CacheDir()
	_, err = judge.Drivers(ctx)
	return judge, err
}

// Calibrates reports whether both expectations occur, in all the shards together.
func (p *Plan) Calibrates() bool { return p.calibrates }

// Suggestion returns another way to reach a model, after a run in which a suite had no credential.
func (p *Plan) Suggestion() *drivers.Suggestion {
	for _, judge := range p.judgeOf {
		if suggestion := judge.Suggestion(); suggestion != nil {
			return suggestion
		}
	}
	return nil
}

// Close ends the judges.
func (p *Plan) Close() {
	for _, judge := range p.judges {
		judge.Close()
	}
	if p.eval != nil && p.eval.batch != nil {
		p.eval.batch.Close()
	}
	p.cases.Close()
	if p.countDir != "" {
		os.RemoveAll(p.countDir)
	}
}

// IsSerial reports whether many cases will queue for a shell driver that takes one at a time.
func (p *Plan) IsSerial(ctx context.Context) bool {
	const many = 8
	queued := 0
	for _, chosen := range p.chosen {
		judge := p.judgeOf[chosen.suite]
		voters, _ := judge.Drivers(ctx) // NewPlan has checked them
		if judge.Settings().Value("driver_jobs").Origin == "" && slices.ContainsFunc(voters, func(v *drivers.Selection) bool { return v.Engine != drivers.Native }) {
			queued += p.repeat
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
