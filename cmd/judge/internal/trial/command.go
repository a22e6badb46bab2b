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

// WhyALineCannotFail says why an earlier line of a check can fail unnoticed, and what to do. It returns "" if none can.
func WhyALineCannotFail(command string) string {
	file, err := parse(command)
	if err != nil {
		return ""
	}
	setLine, hasErrexit := errexitLine(file)
	if !hasErrexit && hasSeveralLines(file) {
		return "has several lines, and its status is only that of the last; " +
			"start it with set -e, or make each line a check of its own"
	}
	for _, statement := range file.Stmts[:max(len(file.Stmts)-1, 0)] {
		line := statement.Pos().Line()
		switch {
		case !hasErrexit, isSet(statement.Cmd):
		case line < setLine:
			return fmt.Sprintf("goes on if its line %d fails, since set -e comes later; put that first", line)
		case statement.Negated:
			return fmt.Sprintf("goes on if its line %d fails, since set -e passes over a line that starts with !; "+
				"end that line with || exit 1", line)
		}
	}
	return ""
}

func errexitLine(file *syntax.File) (line uint, found bool) {
	for node := range syntax.Preorder(file) {
		if call, ok := node.(*syntax.CallExpr); ok && isSet(call) && slices.ContainsFunc(call.Args[1:], isErrexit) {
			return call.Pos().Line(), true
		}
	}
	return 0, false
}

func isSet(command syntax.Command) bool {
	call, isCall := command.(*syntax.CallExpr)
	return isCall && len(call.Args) > 0 && call.Args[0].Lit() == "set"
}

func isErrexit(arg *syntax.Word) bool {
	option := arg.Lit()
	return option == "errexit" || strings.HasPrefix(option, "-") && strings.Contains(option, "e")
}

func hasSeveralLines(file *syntax.File) bool {
	found := spansLines(file.Stmts)
	for node := range syntax.Preorder(file) {
		switch n := node.(type) {
		case *syntax.Block:
			found = found || spansLines(n.Stmts)
		case *syntax.Subshell:
			found = found || spansLines(n.Stmts)
		case *syntax.IfClause:
			found = found || spansLines(n.Then)
		case *syntax.ForClause, *syntax.WhileClause:
			found = found || n.Pos().Line() < n.End().Line() // Only its last round counts.
		}
	}
	return found
}

// spansLines is false of one statement, such as lines that && joins, or a here-document.
func spansLines(list []*syntax.Stmt) bool {
	return len(list) > 1 && list[0].Pos().Line() < list[len(list)-1].Pos().Line()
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
