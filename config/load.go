package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Sources are the places that settings come from, the lowest first.
type Sources struct {
	Defaults map[string]string // by key, where a command has its own default
	Files    []string          // from --config; without any, Env names the config source
	Table    *Node             // a [judge] table from elsewhere, such as a suite
	Env      Env
	AsDriver bool              // also honour the JUDGE_* variables, as a driver function does
	Flags    map[string]string // by key
}

// Load merges the sources. It fails only for a file that the user named: a
// broken effective.json means the defaults and a warning, as it meant the
// defaults to the original.
func Load(from Sources) (Settings, error) {
	l := loader{Settings: Settings{values: make(map[string]Value, len(keys))}}
	for _, key := range keys {
		l.values[key.Name] = Value{Text: key.Default}
	}
	for name, value := range from.Defaults {
		l.values[name] = Value{Text: value}
	}
	if err := l.applySource(from.Env, from.Files); err != nil {
		return Settings{}, err
	}
	l.applyTable(from.Table, untrusted)
	l.applyEnv(from.Env, from.AsDriver)
	if from.Flags["api_key_env"] != "" {
		l.values["key_command"] = Value{} // the flag names the key, unless another gives the command
	}
	for name, value := range from.Flags {
		l.values[name] = Value{value, "--" + Key{Name: name}.Flag()}
	}
	l.interpret()
	l.checkHeaders()
	l.seatPanel()
	if l.Offline && l.Cache == "" {
		l.Notes = append(l.Notes, "offline is on with no cache, so every judgment fails; set cache to a folder")
	}
	return l.Settings, nil
}

type loader struct {
	Settings
	panel *Node
}

func (l *loader) warn(message string) { l.Warnings = append(l.Warnings, message) }

func (l *loader) applySource(env Env, files []string) error {
	if files = namedFiles(env, files); len(files) > 0 {
		doc, err := mergeFiles(files, l.warn, (*Node).merge)
		if err != nil {
			return err
		}
		table := doc.Get("judge")
		switch {
		case table == nil:
			l.warn(strings.Join(files, ", ") + ": no [judge] table, so the defaults apply; put the settings under one")
		case table.Kind != Table:
			return fmt.Errorf("%s: judge is not a table; put the settings under [judge]", table.Position())
		}
		l.applyTable(table, trusted)
		return nil
	}

	path := effectivePath(env)
	if path == "" {
		return nil
	}
	doc, err := readEffective(path, l.warn)
	switch {
	case errors.Is(err, errEmptyFile):
		// jq prints nothing for an empty file, and the empty backend then fails every judgment.
		for _, key := range keys[:OriginalKeys] {
			l.values[key.Name] = Value{Origin: path}
		}
		l.warn(err.Error() + "; write it again with `judge config`")
	case err != nil:
		l.warn(err.Error() + "; the defaults apply until it is mended")
	case doc.Kind != Table:
		l.warn(doc.Position() + ": not an object; the defaults apply until it is mended")
	default:
		l.applyTable(doc.Get("judge"), untrusted)
	}
	return nil
}

func (l *loader) applyTable(table *Node, from trust) {
	if table == nil || table.Kind == Null {
		return
	}
	if table.Kind != Table {
		l.warn(table.Position() + ": judge is not a table, so it is ignored")
		return
	}
	table = l.vetted(table, from)
	maps.Copy(l.values, l.readTable(table, tableKeys()))
	l.Settings = l.WithExtras(table)
	if panel := table.Get("panel"); panel != nil {
		l.panel = panel
	}
}

func (l *loader) readTable(table *Node, known []string) map[string]Value {
	values := make(map[string]Value)
	for _, field := range table.Children {
		if !slices.Contains(known, field.Key) {
			l.Notes = append(l.Notes, fmt.Sprintf("%s: unknown key %q is ignored; the nearest known one is %q",
				field.Position(), field.Key, Nearest(field.Key, known)))
			continue
		}
		i := keyIndex(field.Key)
		if i < 0 {
			continue
		}
		switch {
		case field.Kind == Null:
		case field.Kind == Bool && field.Text == "false" && keys[i].Kind != Bool:
			values[field.Key] = Value{Text: keys[i].Default}
		case field.Kind >= Array:
			l.warn(fmt.Sprintf("%s: %s holds a list or a table; write one value", field.Position(), field.Key))
			values[field.Key] = Value{field.JSON(), field.Position()}
		case field.Kind == Number:
			values[field.Key] = Value{asJQPrints(field.Text), field.Position()}
		default:
			// The original read values through $(…), which drops both.
			spelled := strings.TrimRight(strings.ReplaceAll(field.Text, "\x00", ""), "\n")
			values[field.Key] = Value{spelled, field.Position()}
		}
	}
	return values
}

func (l *loader) applyEnv(env Env, asDriver bool) {
	for i, key := range keys {
		name := key.Variable()
		switch value := env[name]; {
		case value == "":
		case key.Name != "strict":
			l.values[key.Name] = Value{value, name}
		case value == "1":
			l.values[key.Name] = Value{"true", name}
		case value != "0":
			l.Notes = append(l.Notes, fmt.Sprintf("%s=%s is ignored; only 1 turns strict on", name, value))
		}
		if value, set := env[key.ShellName()]; set && asDriver && i < OriginalKeys {
			l.values[key.Name] = Value{value, key.ShellName()}
		}
	}
}

func (l *loader) seatPanel() {
	const seats = 3
	if l.panel == nil || l.panel.Kind == Null || l.panel.Text == "false" {
		return
	}
	notTable := func(n *Node) bool { return n.Kind != Table }
	if l.panel.Kind != Array || len(l.panel.Children) != seats || slices.ContainsFunc(l.panel.Children, notTable) {
		l.invalidate(fmt.Errorf("%s: panel has %d entries; write exactly three [[judge.panel]] tables",
			l.panel.Position(), len(l.panel.Children)))
		return
	}
	if l.Votes != seats {
		l.reject("votes", "a panel casts three, so leave votes out")
	}
	for i, table := range l.panel.Children {
		values := l.readTable(table, panelKeys)
		// A member that names its own key must not be sent the shared one.
		if _, ownCommand := values["key_command"]; values["api_key_env"].Text != "" && !ownCommand {
			values["key_command"] = Value{}
		}
		member := l.With(values)
		if l.goesElsewhere(member) {
			member = member.With(map[string]Value{"key_command": values["key_command"], "key_header": values["key_header"]})
			member.Headers, member.HeaderEnv = nil, nil
		}
		member = member.WithExtras(table)
		member.Seat = i + 1
		member.checkHeaders()
		l.invalidate(member.Invalid)
		l.Panel = append(l.Panel, member)
	}
}
