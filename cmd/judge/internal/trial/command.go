package trial

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"llmjudge/drivers"
)

// A Shell runs setup and the checks: bash, or else the built-in shell, which is the zero value.
type Shell struct {
	bash string
}

// FindShell looks for bash on the PATH of environ.
func FindShell(environ []string) Shell {
	bash, err := findProgram("bash", environ)
	if err != nil || isWSLLauncher(bash) {
		return Shell{}
	}
	return Shell{bash}
}

// isWSLLauncher knows the bash.exe that comes with Windows. It would run a check on another system.
func isWSLLauncher(path string) bool {
	return runtime.GOOS == "windows" &&
		(isWithin(path, os.Getenv("SystemRoot")) || filepath.Base(filepath.Dir(path)) == "WindowsApps")
}

// CheckSyntax returns an error if a setup or check is not a shell command.
func (s Shell) CheckSyntax(command string) error {
	file, err := parse(command)
	switch {
	case err == nil && len(file.Stmts) == 0:
		return errors.New("it holds no command, so it could never fail")
	case err == nil, s.bashParses(command):
		return nil
	}
	return fmt.Errorf("it is not a valid shell command: %w", err)
}

// bashParses tells a syntax error from a gap in our parser. It runs none of the command.
func (s Shell) bashParses(command string) bool {
	cmd := &exec.Cmd{Path: s.bash, Args: []string{"bash", "-n"}, Env: []string{}, Stdin: strings.NewReader(command)}
	complaints, err := cmd.CombinedOutput()
	return err == nil && len(complaints) == 0
}

// Doubt returns why a valid command may get another status than bash would give it, or nil.
func (s Shell) Doubt(command string) error {
	if s.bash != "" {
		return nil
	}
	return drivers.InspectCommand(command)
}

// OnlyLastLineCounts reports whether a command has several lines, of which an earlier one can fail unnoticed.
func OnlyLastLineCounts(command string) bool {
	file, err := parse(command)
	if err != nil {
		return false
	}
	hasSeveralLines := spansLines(file.Stmts)
	for node := range syntax.Preorder(file) {
		switch n := node.(type) {
		case *syntax.CallExpr:
			if setsErrexit(n) {
				return false
			}
		case *syntax.Block:
			hasSeveralLines = hasSeveralLines || spansLines(n.Stmts)
		case *syntax.Subshell:
			hasSeveralLines = hasSeveralLines || spansLines(n.Stmts)
		case *syntax.IfClause:
			hasSeveralLines = hasSeveralLines || spansLines(n.Then)
		case *syntax.ForClause, *syntax.WhileClause:
			hasSeveralLines = hasSeveralLines || n.Pos().Line() < n.End().Line() // Only its last round counts.
		}
	}
	return hasSeveralLines
}

// spansLines is false of one statement, such as lines that && joins, or a here-document.
func spansLines(list []*syntax.Stmt) bool {
	return len(list) > 1 && list[0].Pos().Line() < list[len(list)-1].Pos().Line()
}

func setsErrexit(call *syntax.CallExpr) bool {
	if len(call.Args) == 0 || call.Args[0].Lit() != "set" {
		return false
	}
	return slices.ContainsFunc(call.Args[1:], func(arg *syntax.Word) bool {
		option := arg.Lit()
		return option == "errexit" || strings.HasPrefix(option, "-") && strings.Contains(option, "e")
	})
}

// VariablesRead lists the variables that a valid command expands with no value to fall back on.
func VariablesRead(command string) []string {
	file, err := parse(command)
	if err != nil {
		return nil
	}
	var names []string
	for node := range syntax.Preorder(file) {
		if expansion, ok := node.(*syntax.ParamExp); ok && expansion.Param != nil && expansion.Exp == nil {
			names = append(names, expansion.Param.Value)
		}
	}
	return names
}

func parse(command string) (*syntax.File, error) {
	return syntax.NewParser().Parse(strings.NewReader(command), "")
}
