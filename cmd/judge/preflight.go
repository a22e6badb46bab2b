package main

import (
	"context"

	"github.com/spf13/cobra"

	"llmjudge/compat"
)

func (a *app) preflightCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "preflight",
		Short: "Print the credential, as a driver's _preflight does",
		Long: `Print AUTH_TOKEN=<value>, as a driver's _preflight function does. It prints the
secret unmasked, so keep it from logs. The status is 0 when ready, 2 for no credential, and
1 for any other failure. JUDGE_* variables override the settings.`,
		Example: `  judge preflight >/dev/null || echo "status $?"`,
		Args:    arguments(0, 0),
	}
	flags := a.addSettingFlags(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		s, err := flags.loadAsDriver()
		if err == nil {
			a.status = interruptible(func(ctx context.Context) int { return compat.Preflight(ctx, s, &a.host) })
		}
		return err
	}
	return cmd
}
