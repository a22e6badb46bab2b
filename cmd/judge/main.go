// Judge is an LLM-as-judge assertion for shell tests. Run `judge help` for its commands.
package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"time"

	"llmjudge/cmd/judge/internal/trial"
	"llmjudge/compat"
	"llmjudge/config"
	"llmjudge/drivers"
)

// What llm_judge.sh and the binary agree on. Saved shims depend on both.
const (
	shimCommand      = "__shim"
	shimStatusOffset = 100
)

func main() {
	environ := systemEnviron()
	a := &app{stdin: os.Stdin, host: drivers.Host{
		Env: config.ParseEnv(environ), Environ: environ, Stdout: os.Stdout, Stderr: os.Stderr,
		Now: time.Now, OS: runtime.GOOS, Secrets: &drivers.Secrets{},
	}}
	os.Exit(a.run(os.Args[1:]))
}

func (a *app) run(args []string) int {
	if len(args) > 0 && args[0] == trial.HelperCommand {
		return trial.RunHelper(args[1:])
	}
	// Every sourced call comes this way, so it skips building the command tree.
	if len(args) == 3 && args[0] == shimCommand {
		if a.host.OS == "windows" {
			return a.refuseShim()
		}
		if args[1] != "1" {
			fmt.Fprintln(a.host.Stderr, "judge: error: this llm_judge.sh is newer than the binary; upgrade judge")
			return 1
		}
		return shimStatusOffset + interruptible(func(ctx context.Context) int {
			defer reapShim()
			return compat.Serve(ctx, inheritedPipe(args[2]), a.host)
		})
	}
	// Before any file is read, since a mistake on the command line is printed too.
	env := a.host.Env
	a.host = *a.host.Guarded(config.Settings{APIKeyEnv: cmp.Or(env["E2E_JUDGE_API_KEY_ENV"], config.StockKeyEnv), Endpoint: env["E2E_JUDGE_ENDPOINT"]})
	root := a.rootCommand()
	root.SetArgs(args)
	defer a.printSuggestion()
	cmd, err := root.ExecuteC()
	if err != nil {
		a.reportError(cmd, err)
		a.leaveGap(cmd, err)
		return max(a.status, 1)
	}
	return a.status
}
