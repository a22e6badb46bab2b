package shell

import (
	"slices"
	"strings"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"
)

func isBuiltin(name string) bool { return interp.IsBuiltin(name) }

// call accepts any program or function, and the builtins in the forms that are known to work.
func (in *inspector) call(n *syntax.CallExpr) {
	if len(n.Args) == 0 {
		return
	}
	name, known := static(n.Args[0])
	in.require(known, n, "a command whose name is computed")
	if !isBuiltin(name) {
		in.reach(name)
		return
	}
	in.require(in.inherited[name] == nil, n, name+", which the caller has replaced with a function")

	// An argument that is computed stands as a character that no literal holds.
	const computed = "\x00"
	args := make([]string, len(n.Args)-1)
	for i, word := range n.Args[1:] {
		if args[i], known = static(word); !known {
			args[i] = computed
		}
	}
	first := append(args, "")[0]
	switch name {
	case ":", "true", "false", "echo", "shift", "exit":
	case "break", "continue":
		_, ok := jumpLevels(n)
		in.require(ok, n, name+" with a computed count")
	case "return":
		in.require(in.inFunction, n, "return outside a function")
	case "printf":
		if first == "-v" && len(args) > 1 {
			in.names(n, "printf -v", args[1:2])
			args = args[2:]
		}
		if len(args) > 0 && args[0] == "--" {
			args = args[1:]
		} else if len(args) > 0 {
			in.require(!strings.HasPrefix(args[0], "-"), n, "printf "+args[0])
		}
		in.require(len(args) > 0 && args[0] != computed, n, "printf with a computed format")
		if in.gap == nil {
			_, err := parseFormat(args[0])
			if err != nil {
				in.require(false, n, err.Error())
			}
		}
	case "test", "[":
		in.require(name == "test" || len(args) > 0 && args[len(args)-1] == "]", n, "[ without ]")
		args = slices.DeleteFunc(args, func(arg string) bool { return arg == "]" || arg == "!" })
		in.require(len(args) <= 1 || len(args) == 2 && unaryTests.has(args[0]) ||
			len(args) == 3 && (integerTests.has(args[1]) || words("= == !=").has(args[1])), n, "this form of test")
	case "set":
		if end := slices.Index(args, "--"); end >= 0 {
			args = args[:end]
		} else {
			in.require(len(args) > 0, n, "set with no option")
		}
		_, ok := readSet(args)
		in.require(ok, n, "set "+strings.ReplaceAll(strings.Join(args, " "), computed, "…"))
	case "read":
		in.require(first == "-r" && len(args) > 1, n, "read without -r and a name")
		in.names(n, "read", args[min(1, len(args)):])
	case "unset":
		in.names(n, "unset", args)
	case "command":
		in.require(first == "-v" && len(args) == 2 || first != computed && !isBuiltin(first) && !strings.HasPrefix(first, "-"), n, "this form of command")
	default:
		in.require(false, n, strings.TrimSpace(name+" "+signalsOf(name, args)))
	}
}

// isForProgram reports whether the assignment stands before a command that is no builtin and no function.
func (in *inspector) isForProgram(assign *syntax.Assign) bool {
	var command string
	var functions []string
	for node := range syntax.Preorder(in.file) {
		if call, ok := node.(*syntax.CallExpr); ok && len(call.Args) > 0 && slices.Contains(call.Assigns, assign) {
			command, _ = static(call.Args[0])
		} else if decl, ok := node.(*syntax.FuncDecl); ok && decl.Name != nil {
			functions = append(functions, decl.Name.Value)
		}
	}
	return command != "" && !isBuiltin(command) && in.inherited[command] == nil && !slices.Contains(functions, command)
}

// signalsOf names what a trap is for, which says more than "trap" alone.
func signalsOf(name string, args []string) string {
	if name != "trap" || len(args) < 2 {
		return ""
	}
	return "… " + strings.Join(args[1:], " ")
}

func (in *inspector) names(at syntax.Node, builtin string, names []string) {
	for _, name := range names {
		in.require(syntax.ValidName(name), at, builtin+" with an option or a computed name")
		in.variable(at, name)
		in.require(!isLocaleVariable(name), at, "a change of locale")
		in.assigned[name] = builtin != "unset"
	}
}

func (in *inspector) declaration(n *syntax.DeclClause) {
	variant := n.Variant.Value
	in.require(words("local declare typeset export readonly").has(variant), n, variant)
	in.require(variant != "local" || in.inFunction, n, "local outside a function")
	named := false
	for i, arg := range n.Args {
		if arg.Name != nil {
			named = true
			// bash expands every value before it sets any.
			in.require(!slices.ContainsFunc(n.Args[i+1:], func(later *syntax.Assign) bool { return reads(later, arg.Name.Value) }),
				n, variant+" that reads $"+arg.Name.Value+" as it sets it")
			continue
		}
		option, _ := static(arg.Value)
		in.require(strings.HasPrefix(option, "-") && strings.Trim(option[1:], "arx") == "", n, strings.TrimSpace(variant+" "+option))
	}
	in.require(named, n, variant+" with no name")
}

// readSet reads the options of set, and reports whether it knows them all. Each comes back as "-name" or "+name".
func readSet(args []string) (options []string, ok bool) {
	letters := map[rune]string{'e': "errexit", 'E': "errtrace", 'u': "nounset", 'x': "xtrace"}
	for ; len(args) > 0; args = args[1:] {
		arg := args[0]
		if len(arg) < 2 || arg[0] != '-' && arg[0] != '+' {
			return nil, false
		}
		for _, letter := range arg[1:] {
			name := letters[letter]
			if letter == 'o' && len(args) > 1 {
				args = args[1:]
				name = args[0]
			}
			if !words("errexit errtrace nounset xtrace pipefail").has(name) {
				return nil, false
			}
			options = append(options, arg[:1]+name)
		}
	}
	return options, true
}
