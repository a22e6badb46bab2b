package trial

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"
)

// refuseWaysBack finds the programs outside the copy that would test the user's own files in its place.
// It looks at the Pythons that are active, and at the programs and paths that setup and the checks name.
func (t *Trial) refuseWaysBack() error {
	programs, paths := namesInCommands(append([]string{t.spec.Setup}, t.spec.Checks...))
	environ := t.environ()
	for _, name := range programs {
		program, err := interp.LookPathDir(t.dir, expand.ListEnviron(environ...), name)
		if err != nil {
			continue // It is a builtin, or setup makes it.
		}
		program = absoluteFrom(t.dir, program)
		target := resolve(program)
		if _, isOriginal := t.copyOf(target); isOriginal && !isWithin(target, t.temp) {
			return fmt.Errorf("the command %s leads to %s, so it would run your own files and not the copy; "+
				"write its path from the top of the workspace, or that whole path if you mean it", name, target)
		}
		paths = append(paths, program, target)
	}

	var environments []string
	for _, path := range paths {
		environments = append(environments, path, filepath.Dir(filepath.Dir(path))) // Its programs are in bin.
	}
	for _, assignment := range environ {
		if name, value, _ := strings.Cut(assignment, "="); name == "VIRTUAL_ENV" || name == "CONDA_PREFIX" {
			environments = append(environments, value)
		}
	}
	for _, root := range t.roots {
		if err := t.refuseEditableInstall(root.original, environments); err != nil {
			return err
		}
	}
	return nil
}

// namesInCommands returns the programs that are looked for on PATH, and the absolute paths.
func namesInCommands(commands []string) (programs, paths []string) {
	for _, command := range commands {
		file, err := parse(command)
		if err != nil {
			continue // Only bash can read it.
		}
		for node := range syntax.Preorder(file) {
			switch n := node.(type) {
			case *syntax.CallExpr:
				if len(n.Args) > 0 && n.Args[0].Lit() != "" && !strings.Contains(n.Args[0].Lit(), "/") {
					programs = append(programs, n.Args[0].Lit())
				}
			case *syntax.Lit:
				paths = append(paths, n.Value)
			case *syntax.SglQuoted:
				paths = append(paths, n.Value)
			}
		}
	}
	slices.Sort(programs)
	return slices.Compact(programs), slices.DeleteFunc(paths, func(path string) bool { return !filepath.IsAbs(path) })
}
