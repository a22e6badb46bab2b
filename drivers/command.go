package drivers

import (
	"context"

	"llmjudge/drivers/internal/shell"
)

// InspectCommand returns why [InterpretCommand] may give a shell command another status than bash would,
// or nil if it uses only what the two run alike.
func InspectCommand(command string) error { return shell.CommandDoubt(command) }

// InterpretCommand runs a shell command on the built-in shell with pipefail, in the folder and on the streams of
// this process. The prelude defines functions for it. The command's background jobs go on, and wait waits for them.
func InterpretCommand(ctx context.Context, prelude, command string) (status int, wait func(), err error) {
	return shell.RunCommand(ctx, prelude, command)
}
