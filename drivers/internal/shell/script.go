// Package shell runs a user's driver file: on mvdan/sh where that is known to
// behave as bash does, and in real bash otherwise. Either way the driver has
// the user's rights; neither engine is a sandbox.
package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers/internal/process"
)

// The engines, as `judge doctor` and the records name them.
const (
	Interpreter = "mvdan/sh"
	Bash        = "bash"
)

const (
	maxOutput = 8 * text.MiB
	// mvdan/sh refuses a word over 16 MiB, and a driver may join or escape its arguments.
	maxInterpreted = 4 * text.MiB
)

// A Result is what one function did.
type Result struct {
	Stdout string // without trailing newlines, as $(…) gives it
	Status int
	Trace  string // what `set -x` printed; it may hold secrets
}

// An engine has sourced the file, and runs each function in a subshell.
type engine interface {
	run(ctx context.Context, args []string) (Result, error)
	close()
}

// A Script is a driver file that is ready to run. It runs one function at a time.
type Script struct {
	Engine, Why string

	config  Config
	program *program // nil when bash must run it
	bash    string
	turn    chan struct{}
	running map[string]engine
}

// Open inspects a driver and picks its engine. It runs none of it.
func Open(ctx context.Context, c Config) (*Script, error) {
	s := &Script{config: c, bash: findBash(c.Env), turn: make(chan struct{}, 1), running: map[string]engine{}}
	file, parseErr := parse(c.Path, c.Text)
	gap := parseErr
	if c.ForceBash {
		gap = errors.New("the driver setting is bash")
	} else if parseErr == nil {
		s.program, gap = inspect(file, c)
	}
	if gap == nil {
		s.Engine, s.Why = Interpreter, "it uses only what mvdan/sh runs as bash does"
		return s, nil
	}

	s.Engine, s.Why = Bash, gap.Error()
	switch {
	case s.bash == "":
		return nil, fmt.Errorf("%w; that needs bash, and there is none on PATH", cmp.Or(parseErr, gap))
	case c.Recoded:
		return nil, fmt.Errorf("%w; that needs bash, which cannot read a byte-order mark, CRLF or UTF-16: save %s as UTF-8 with LF", gap, c.Path)
	case parseErr != nil:
		// Only bash can tell a syntax error from a gap in the parser.
		if err := checkSyntax(ctx, s.bash, c.Path); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func parse(name, src string) (*syntax.File, error) {
	return syntax.NewParser().Parse(strings.NewReader(src), name)
}

// findBash prefers the caller's own bash, which is the one that ran the driver before.
func findBash(env config.Env) string {
	if info, err := os.Stat(env["BASH"]); err == nil && info.Mode().IsRegular() {
		return env["BASH"]
	}
	path, _ := process.Find("bash", env)
	return path
}

// Run calls one function. An error means that the driver is broken, unless ctx has ended.
func (s *Script) Run(ctx context.Context, args ...string) (Result, error) {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return Result{}, context.Cause(ctx)
	}
	name, size := s.Engine, 0
	for _, arg := range args {
		size += len(arg)
	}
	if size > maxInterpreted && s.bash != "" && !s.config.Recoded {
		name = Bash
	}

	var result Result
	e, err := s.start(ctx, name)
	if err == nil {
		result, err = e.run(ctx, args)
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if err != nil && e != nil {
		e.close()
		delete(s.running, name)
	}
	return result, err
}

func (s *Script) start(ctx context.Context, name string) (e engine, err error) {
	if e = s.running[name]; e != nil {
		return e, nil
	}
	if name == Bash {
		e, err = startBash(ctx, s.bash, s.config)
	} else {
		e, err = startInterpreter(ctx, s.program, s.bash, s.config)
	}
	if err == nil {
		s.running[name] = e
	}
	return e, err
}

// Close ends the shell that sourced the file.
func (s *Script) Close() {
	s.turn <- struct{}{}
	defer func() { <-s.turn }()
	for _, e := range s.running {
		e.close()
	}
	clear(s.running)
}
