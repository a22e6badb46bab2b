package trial

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

// refuseWaysBack finds the programs outside the copy that would test the user's own files in its place.
// It looks at the Pythons that are active, and at the programs and paths that setup and the checks name.
func (t *Trial) refuseWaysBack() error {
	environ := expand.ListEnviron(t.environ(t.spec.ShellEnv...)...)
	var programs, paths []string
	for _, command := range append([]string{t.spec.Setup}, t.spec.Checks...) {
		morePrograms, morePaths := namesInCommand(command, environ)
		programs, paths = append(programs, morePrograms...), append(paths, morePaths...)
	}
	for _, name := range programs {
		program, err := findProgramFrom(t.dir, name, environ)
		if err != nil {
			continue // It is a builtin, or setup makes it.
		}
		target := resolve(program)
		if _, isOriginal := t.copyOf(target); isOriginal && !isWithin(target, t.temp) {
			return fmt.Errorf("the command %s leads to %s, so it would run your own files and not the copy; "+
				"write its path from the top of the workspace, or that whole path if you mean it", name, target)
		}
		paths = append(paths, program, target)
	}

	var environments []string
	for _, path := range paths {
		// The path may be that of an environment, of its folder bin, or of a program there.
		environments = append(environments, path, filepath.Dir(path), filepath.Dir(filepath.Dir(path)))
	}
	for _, name := range []string{"VIRTUAL_ENV", "CONDA_PREFIX"} {
		if active := environ.Get(name); active.IsSet() {
			environments = append(environments, active.String())
		}
	}
	for _, root := range t.roots {
		if err := t.refuseEditableInstall(root.original, environments); err != nil {
			return err
		}
	}
	return nil
}

// These programs run the one that an argument names.
var launchers = []string{"command", "env", "exec", "nice", "nohup", "timeout", "xargs"}

// namesInCommand returns the programs that a command looks for on PATH, and the absolute paths in its words.
func namesInCommand(command string, environ expand.Environ) (programs, paths []string) {
	file, err := parse(command)
	if err != nil {
		return nil, nil // Only bash can read it.
	}
	for node := range syntax.Preorder(file) {
		switch n := node.(type) {
		case *syntax.CallExpr:
			programs = append(programs, programsOf(n)...)
		case *syntax.Word:
			paths = append(paths, filepath.SplitList(valueOf(n, environ))...)
		}
	}
	return programs, slices.DeleteFunc(paths, func(path string) bool { return !filepath.IsAbs(path) })
}

func programsOf(call *syntax.CallExpr) []string {
	var names []string
	for _, word := range call.Args {
		if name := word.Lit(); name != "" && !strings.Contains(name, "/") {
			names = append(names, name)
		}
		if !slices.Contains(launchers, call.Args[0].Lit()) {
			break
		}
	}
	return names
}

// valueOf expands a word's ~ and variables. It returns "" for one whose value only running the command can tell.
func valueOf(word *syntax.Word, environ expand.Environ) string {
	refuse := func(*syntax.ProcSubst) (string, error) { return "", errors.ErrUnsupported }
	value, _ := expand.Literal(&expand.Config{Env: environ, ProcSubst: refuse}, word)
	return value
}
