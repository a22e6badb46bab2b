package main

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"llmjudge/compat/record"
)

// judges annotates the commands that owe the report folder a record.
var judges = map[string]string{"judges": "true"}

// markRunning shows in the report folder that a command has begun, until a.mark is finished.
func (a *app) markRunning(cmd *cobra.Command, args []string) {
	if on, err := strconv.ParseBool(a.host.Env["E2E_JUDGE_RECORD"]); err == nil && !on || cmd.Flags().Changed("record") && cmd.Flag("record").Value.String() == "false" {
		return
	}
	name := strings.Join(append([]string{cmd.CommandPath()}, args...), " ")
	a.mark = record.Begin(a.host.Env.ReportDir(), record.Running{Time: a.host.Now().UTC(), Name: name}, a.host.Secrets)
}

// leaveGap keeps a later gate from passing over a command that failed before it had judged.
func (a *app) leaveGap(cmd *cobra.Command, err error) {
	if cmd.Annotations["judges"] == "" || a.recorded {
		return
	}
	if a.mark == nil {
		a.markRunning(cmd, nil)
	}
	a.mark.Abandon(err.Error())
}
