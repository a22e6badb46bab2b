// Package shell runs a user's driver file: on mvdan/sh where that is known to
// behave as bash does, and in real bash otherwise. Either way the driver has
// the user's rights; neither engine is a sandbox.
package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"strings"
	"sync"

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
	Stdout  string // without trailing newlines, as $(…) gives it
	Status  int
	Trace   string // what `set -x` printed; it may hold secrets
	Calls   int    // that the function counted
	Stubbed bool   // curl was a function
}

// A Script is a driver file that is ready to run. It is safe for concurrent use.
type Script struct {
	Engine, Why string
	Caveat      string // why its results may not be bash's, unless the user chose that

	config  Config
	bash    string
	program *program // nil when bash must run it

	mu          sync.Mutex
	interpreter *interpreter
	idle        []*bash // each runs one function at a time, so there are as many as have run at once
}

// Open inspects a driver and picks its engine. It runs none of it.
func Open(ctx context.Context, c Config) (*Script, error) {
	c.Env = maps.Clone(c.Env)
	maps.Copy(c.Env, c.Own)
	s := &Script{Engine: Interpreter, config: c, bash: findBash(c.Env)}
	file, parseErr := parse(c.Path, c.Text)
	gap := parseErr
	if c.Engine == Bash {
		gap = errors.New("the driver setting is bash")
	} else if parseErr == nil {
		s.program, gap = inspect(file, c)
	}
	lack := "there is no bash on PATH"
	if s.bash != "" {
		lack = "bash cannot read a byte-order mark, CRLF or UTF-16"
	}
	switch {
	case gap == nil && s.program.doubt == nil:
		s.Why = "it uses only what mvdan/sh runs as bash does"
	case gap == nil:
		s.Why = s.program.doubt.Error() + ", where mvdan/sh is only close to bash"
		if c.Engine == "" && s.hasBash() {
			s.Engine = Bash
		} else if c.Engine == "" {
			s.Why += "; it runs on mvdan/sh since " + lack
			s.Caveat = s.Why + "; mend that, or accept it with driver = \"mvdan\""
		}
	case s.bash == "":
		return nil, fmt.Errorf("%w; that needs bash, and there is none on PATH", cmp.Or(parseErr, gap))
	case c.Recoded:
		return nil, fmt.Errorf("%w; that needs bash, which cannot read a byte-order mark, CRLF or UTF-16: save %s as UTF-8 with LF", gap, c.Path)
	default:
		if s.Engine, s.Why = Bash, gap.Error(); parseErr != nil {
			// Only bash can tell a syntax error from a gap in the parser.
			return s, checkSyntax(ctx, s.bash, c.Path)
		}
	}
	return s, nil
}

func (s *Script) hasBash() bool { return s.bash != "" && !s.config.Recoded }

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
	run, size := s.runInBash, 0
	for _, arg := range args {
		size += len(arg)
	}
	if ctx.Err() != nil {
		return Result{}, context.Cause(ctx)
	} else if s.Engine == Interpreter && (size <= maxInterpreted || !s.hasBash() || s.config.Engine != "") {
		run = s.interpret
	}
	result, err := run(ctx, args)
	return result, cmp.Or(context.Cause(ctx), err)
}

func (s *Script) interpret(ctx context.Context, args []string) (result Result, err error) {
	s.mu.Lock()
	if s.interpreter == nil {
		s.interpreter, err = startInterpreter(ctx, s.program, s.bash, s.config)
	}
	in := s.interpreter
	if s.mu.Unlock(); err != nil {
		return Result{}, err
	}
	return in.run(ctx, args)
}

func (s *Script) runInBash(ctx context.Context, args []string) (result Result, err error) {
	var b *bash
	if s.mu.Lock(); len(s.idle) > 0 {
		b, s.idle = s.idle[0], s.idle[1:]
	}
	if s.mu.Unlock(); b == nil {
		if b, err = startBash(ctx, s.bash, s.config); err != nil {
			return Result{}, err
		}
	}
	if result, err = b.exchange(ctx, args); err != nil || ctx.Err() != nil {
		b.close()
		return result, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.idle = append(s.idle, b)
	return result, nil
}

// Close ends the shells that sourced the file. No function may be running.
func (s *Script) Close() {
	for _, b := range s.idle {
		b.close()
	}
	s.idle = nil
}
