package trial

import (
	"context"
	"fmt"
	"os"

	"llmjudge/drivers"
)

// HelperCommand is the first argument with which a [Batch] starts this same program again.
// The program must then give the other arguments to [RunHelper].
const HelperCommand = "__trial"

const (
	helperWatch = "watch"
	helperShell = "shell"
)

// RunHelper does one of the jobs that need a process of their own, and returns the exit status.
func RunHelper(args []string) int {
	switch {
	case len(args) > 0 && args[0] == FileContains:
		return fileContains(args[1:])
	case len(args) == 2 && args[0] == helperWatch:
		watch(args[1])
		return 0
	case len(args) == 4 && args[0] == helperShell:
		return interpret(args[1], args[2], args[3])
	}
	fmt.Fprintln(os.Stderr, "judge: error:", HelperCommand, "is only for judge eval itself")
	return 2
}

// interpret runs a script on the built-in shell. Its background jobs are part of this process. So with a path for
// doneFile, a script that succeeds says so by making that file, and the process lives on until the jobs have ended.
func interpret(prelude, scriptFile, doneFile string) int {
	script, err := os.ReadFile(scriptFile)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 2
	}
	status, wait, err := drivers.InterpretCommand(context.Background(), prelude, string(script))
	if err != nil {
		fmt.Fprintf(os.Stderr, "the built-in shell cannot run it: %v; install bash\n", err)
		return 2
	}
	if status == 0 && doneFile != "" && os.WriteFile(doneFile, nil, 0o600) == nil {
		wait()
	}
	return status
}
