package main

import (
	"context"

	"github.com/spf13/cobra"

	"llmjudge/cmd/judge/internal/doctor"
	"llmjudge/config"
)

func (a *app) doctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Say whether a judgment could run, and why not",
		Long: `Show each setting with its source, the driver in effect, the state of the credential
and the budget left, with the next step for each problem. It prints no secret.
The status is 1 if a judgment could not run. It sees only exported variables, and
finds shell drivers through E2E_LIB_DIR.`,
		Example: `  judge doctor
  E2E_LIB_DIR=tests/e2e/lib judge doctor --config tests/e2e --live`,
		Args: arguments(0, 0),
	}
	live := cmd.Flags().Bool("live", false, "also make one real call")
	flags := a.addSettingFlags(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		s, err := config.Load(flags.sources(false))
		if err != nil {
			return err
		}
		a.status = interruptible(func(ctx context.Context) int {
			findings, healthy := doctor.Examine(ctx, s, a.host, *live)
			if err = a.print(findings); !healthy {
				return 1
			}
			return 0
		})
		return err
	}
	return cmd
}
