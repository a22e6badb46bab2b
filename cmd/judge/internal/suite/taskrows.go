package suite

import (
	"fmt"
	"slices"
	"strings"

	"llmjudge/cmd/judge/internal/rows"
	"llmjudge/cmd/judge/internal/trial"
	"llmjudge/config"
	"llmjudge/config/text"
)

const (
	rowPrefix = "EVAL_ROW_"
	// Linux starts no program that has a variable of 128 KiB.
	maxVariable = 100 << 10
)

// addTaskTable adds the tasks of one table as it is written, which with rows is one for each row.
func (s *Suite) addTaskTable(table *config.Node) error {
	if table.Get("rows") == nil {
		return s.addTask(table, origin{}, Task{})
	}
	// Commands are kept out of the template, so that no cell can become part of one.
	texts := &config.Node{Kind: table.Kind, File: table.File, Line: table.Line}
	var shell []*config.Node
	for _, field := range table.Children {
		if field.Key == "setup" || field.Key == "checks" {
			shell = append(shell, field)
		} else {
			texts.Children = append(texts.Children, field)
		}
	}
	t := newTemplate(texts)
	shape := t.shape()
	shape.Children = append(shape.Children, shell...)
	if err := s.checkTask(shape); err != nil {
		return err
	}
	commands := commandsOf(table)
	return s.eachRow(t, func(filled, row *config.Node, from origin) error {
		filled.Children = append(filled.Children, shell...)
		if len(commands) == 0 {
			return s.addTask(filled, from, Task{})
		}
		if err := t.refuseColumnsIn(commands, row); err != nil {
			return err
		}
		variables, err := rowVariables(row)
		if err != nil {
			return err
		}
		return s.addTask(filled, from, Task{Variables: variables})
	})
}

// refuseColumnsIn leaves other braces alone, such as those of docker inspect -f.
func (t template) refuseColumnsIn(commands []*config.Node, row *config.Node) error {
	for _, command := range commands {
		for _, placeholder := range t.placeholder.FindAllString(command.Text, -1) {
			column := columnName(placeholder)
			if cell, _ := rows.Field(row, column); cell != nil {
				outer, _, _ := strings.Cut(column, ".")
				return fmt.Errorf(`%s: a cell never becomes part of a command; write "$%s" in place of %s`,
					command.Position(), variableName(outer), placeholder)
			}
		}
	}
	return nil
}

// checkRowVariables refuses a command that reads a column which the row lacks. The value would be empty, and
// `grep -q "$EVAL_ROW_CTY"` matches anything. A default, as in ${EVAL_ROW_CITY-}, says that it may be missing.
func checkRowVariables(table *config.Node, variables []string) error {
	for _, command := range commandsOf(table) {
		for _, name := range trial.VariablesRead(command.Text) {
			isSet := slices.ContainsFunc(variables, func(entry string) bool { return strings.HasPrefix(entry, name+"=") })
			if strings.HasPrefix(name, rowPrefix) && !isSet {
				return fmt.Errorf("%s: no column gives $%s a value; correct its name, or write ${%[2]s-} if it may be missing",
					command.Position(), name)
			}
		}
	}
	return nil
}

func variableName(column string) string {
	return rowPrefix + strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, strings.ToUpper(strings.TrimSpace(column)))
}

// rowVariables gives a list or an object as JSON. A column with no ASCII letter or digit in its name has no variable.
func rowVariables(row *config.Node) ([]string, error) {
	var variables []string
	columns := make(map[string]string) // by variable
	for _, cell := range row.Children {
		name, value := variableName(cell.Key), cell.Text
		if cell.Kind >= config.Array {
			value = cell.JSON()
		}
		column := text.Excerpt(cell.Key, 60)
		other, isTaken := columns[name]
		switch {
		case strings.Trim(name[len(rowPrefix):], "_") == "":
			continue
		case isTaken:
			return nil, fmt.Errorf("%s: the columns %q and %q would both be %s; rename one",
				row.Position(), other, column, name)
		case len(value) > maxVariable || strings.Contains(value, "\x00"):
			return nil, fmt.Errorf("%s: the cell in the column %q is over %d KiB or holds a NUL, so it cannot be "+
				"a variable; put it into a file", row.Position(), column, maxVariable>>10)
		}
		columns[name] = column
		variables = append(variables, name+"="+value)
	}
	slices.Sort(variables)
	return variables, nil
}
