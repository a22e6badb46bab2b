package shell

import (
	"slices"
	"strconv"
	"strings"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"
)

// computed stands for an argument that is not static. No literal holds it.
const computed = "\x00"

const jumps words = "return exit break continue"

var (
	echoEscapes = onDemand(`^([^\\]|\\[abefnrtv\\]|\\x[[:xdigit:]]{2})*$`)
	simpleName  = onDemand(`^[\w.:+/-]+$`)
	// Both are matched against the arguments, each followed by a space.
	testForm = onDemand(`^(! )*(\S* |-[znefdrwxsLhpS] \S* |\S* (==?|!=|-eq|-ne|-[lg][te]) \S* )?$`)
	setForm  = onDemand(`^([-+][eEux]+ |[-+][eEux]*o (errexit|errtrace|nounset|xtrace|pipefail) )*(-- .*)?$`)
)

// arguments returns the words of a simple command. There is always a first one.
func arguments(node syntax.Node) (args []string) {
	call, ok := node.(*syntax.CallExpr)
	if !ok || len(call.Args) == 0 {
		return []string{""}
	}
	for _, word := range call.Args {
		arg, known := static(word)
		if !known {
			arg = computed
		}
		args = append(args, arg)
	}
	return args
}

func commandName(node syntax.Node) string { return arguments(node)[0] }

func (in *inspector) isFunction(name string) bool {
	return in.functions[name] != nil || slices.Contains(in.defined, name)
}

func (in *inspector) isProgram(node syntax.Node) bool {
	name := commandName(node)
	return name != "" && !interp.IsBuiltin(name) && !in.isFunction(name)
}

// mayLeave reports whether a command can jump, or end its shell.
func (in *inspector) mayLeave(node syntax.Node) bool {
	return jumps.has(commandName(node)) || in.isFunction(commandName(node))
}

// call accepts any program or function, and the builtins in the forms that are known to work.
func (in *inspector) call(n *syntax.CallExpr) {
	name, args := commandName(n), arguments(n)[1:]
	in.runs(name != computed, "a command whose name is computed")
	in.exact(len(n.Args) == 0 && !in.isRedirected() || simpleName().MatchString(name) && !syntax.IsKeyword(name) || name == "[", "this form of command")
	if !interp.IsBuiltin(name) {
		return
	}
	in.runs(in.functions[name] == nil, name+", which the caller has replaced with a function")
	first, line := append(args, "")[0], ""
	for _, arg := range args {
		line += strings.Join(strings.Fields(arg), "_") + " "
	}
	switch name {
	case ":", "true", "false":
	case "echo":
		isOption := strings.HasPrefix(first, "-") && (first != "-n" || len(args) > 2)
		in.exact(!isOption && first != computed || echoEscapes().MatchString(line) && (!isOption || !strings.Contains(line, computed)), "echo -e with unknown escapes")
	case "break", "continue":
		in.jump(n, name, args)
	case "return", "exit", "shift":
		in.runs(name != "return" || within[*syntax.FuncDecl](in) != nil, "return outside a function")
		in.exact(len(args) == 0 || len(args) == 1 && in.classOf(n.Args[1]) == number && (name != "shift" || isCount(n.Args[1])), name+" with what may be no number")
	case "printf":
		_, format, _ := printfArguments(args)
		in.runs(format != computed && knownFormat().MatchString(format) && (!strings.HasPrefix(format, "-") || slices.Contains(args, "--")), "this format of printf")
		for _, directive := range conversion().FindAllString(format, -1) {
			in.exact(directive == "%s" || directive == "%%", "printf "+directive)
		}
	case "test", "[":
		operands, closed := strings.CutSuffix(line, "] ")
		in.runs(name == "[" && closed && testForm().MatchString(operands) || name == "test" && testForm().MatchString(line), "this form of test")
		in.exact(!strings.Contains(operands, "! ! ") && !slices.ContainsFunc(n.Args, in.maySplit), "a test of words that may split")
	case "set":
		in.runs(line != "" && setForm().MatchString(line), strings.TrimSpace("set "+strings.ReplaceAll(line, computed, "…")))
	case "read", "unset":
		in.runs(name == "unset" || first == "-r" && len(args) > 1, "read without -r and a name")
		in.exact(name == "unset" && !slices.ContainsFunc(args, in.isFunction), name)
	case "command":
		in.runs(first == "-v" && len(args) == 2 || first != computed && !interp.IsBuiltin(first) && !strings.HasPrefix(first, "-"), "this form of command")
		// mvdan/sh spells a path in its own way, and knows no keyword.
		asked := append(args, "", "")[1]
		in.exact(first != "-v" || syntax.ValidName(asked) && !syntax.IsKeyword(asked) && slices.ContainsFunc(within[*syntax.Stmt](in).Redirs,
			func(r *syntax.Redirect) bool { return r.N == nil && r.Word.Lit() == "/dev/null" }), "the output of command -v")
	case "trap":
		in.runs(false, "trap … "+strings.ReplaceAll(strings.Join(args[min(1, len(args)):], " "), computed, "…"))
	default:
		in.runs(false, name)
	}
	for _, variable := range namesSetBy(n) {
		in.target(variable)
	}
}

// jump follows a break or a continue out to its loop. mvdan/sh notices one only between the
// statements of a loop's own body, so each list on the way is to become a loop too, and is counted.
func (in *inspector) jump(n *syntax.CallExpr, name string, args []string) {
	levels, _ := strconv.Atoi(append(args, "1")[0])
	in.runs(levels > 0 && len(args) <= 1, name+" with a computed count")
	var lists []*[]*syntax.Stmt
	for up, loops := 1, 0; loops < levels && up < len(in.path) && !is[*syntax.FuncDecl](in.above(up)); up++ {
		switch outer := in.above(up).(type) {
		case *syntax.ForClause, *syntax.WhileClause:
			loops++
			in.jumps[n] = loops + len(lists)
			for _, list := range lists {
				in.lists[list] = true
			}
		case *syntax.Block:
			lists = append(lists, &outer.Stmts)
		case *syntax.CaseItem:
			lists = append(lists, &outer.Stmts)
		case *syntax.IfClause:
			if stmt, _ := in.above(up - 1).(*syntax.Stmt); slices.Contains(outer.Then, stmt) {
				lists = append(lists, &outer.Then)
			}
		case *syntax.BinaryCmd:
			in.exact(in.above(up-1) == outer.Y && outer.Op != syntax.Pipe, name+" in this place")
		case *syntax.Subshell, *syntax.CmdSubst, *syntax.ProcSubst:
			in.exact(false, name+" in a subshell")
		}
	}
	in.exact(in.jumps[n] > 0, name+" outside a loop")
}

func (in *inspector) declaration(n *syntax.DeclClause) {
	variant := n.Variant.Value
	in.runs(words("local declare typeset export readonly").has(variant), variant)
	in.runs(variant != "local" || within[*syntax.FuncDecl](in) != nil, "local outside a function")
	in.runs(n.Args != nil && n.Args[len(n.Args)-1].Name != nil, variant+" with no name")
	// The left of a pipeline runs as a function, where a local would be a new one.
	pipe := within[*syntax.BinaryCmd](in)
	in.exact(len(n.Assigns) == 0 && (pipe == nil || pipe.Op != syntax.Pipe), "this form of "+variant)
	for i, arg := range n.Args {
		if arg.Name == nil {
			option, _ := static(arg.Value)
			in.runs(strings.HasPrefix(option, "-") && strings.Trim(option[1:], "arx") == "", strings.TrimSpace(variant+" "+option))
			in.exact(option == "-a" && i == 0 && variant != "export" && len(n.Args) == 2 && n.Args[1].Array != nil, variant+" "+option)
			continue
		}
		// bash expands every value before it sets any.
		for _, later := range n.Args[i+1:] {
			in.runs(!slices.Contains(namesReadBy(later), arg.Name.Value), variant+" that reads $"+arg.Name.Value+" as it sets it")
			in.exact(!holds(later, hasEffects), variant+" with a command or a sum after its first name")
		}
		in.exact(variant != "readonly" || len(in.writes[arg.Name.Value]) == 1 && !slices.Contains(in.hidden, arg.Name.Value), "readonly on a variable that changes")
		in.exact(!arg.Append && arg.Index == nil && (variant != "export" || arg.Array == nil), "this form of "+variant)
	}
}

func (in *inspector) assignment(n *syntax.Assign) {
	if n.Name == nil {
		return
	}
	name := n.Name.Value
	value, known := static(n.Value)
	in.runs(name != "IFS" || known && splitsAlike(value), "an IFS other than white space")
	// mvdan/sh has no locale, so only a program may be given one, as in `LC_ALL=C sort`.
	if call, ok := in.above(1).(*syntax.CallExpr); ok && len(call.Args) > 0 {
		in.exact((in.isProgram(call) || !slices.Contains(in.hidden, name) && len(in.writes[name]) == 1) && !n.Append && !holds(n, hasEffects), "an assignment for one command")
		if in.isProgram(call) && isLocaleVariable(name) {
			return
		}
	}
	in.target(name)
	in.exact(n.Index == nil || isCount(n.Index) && n.Array == nil, "an index that may be out of range")
	in.exact(slices.Contains(in.arrays, name) == (n.Array != nil || n.Index != nil), name+" both as an array and as text")
}

// target accepts a variable that is given a value, or loses it.
func (in *inspector) target(name string) {
	in.runs(syntax.ValidName(name), "an option or a computed name where a variable belongs")
	in.runs(!isLocaleVariable(name), "a change of locale")
	in.exact(!words("IFS PATH PWD").has(name) && (!slices.Contains(in.arrays, name) || is[*syntax.Assign](in.above(0))), "a change of "+name)
	in.variable(name)
}
