package main

import (
	"runtime/debug"

	"github.com/spf13/cobra"
)

// release is set by scripts/release.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  judge version",
		Args:    arguments(0, 0),
		RunE:    func(*cobra.Command, []string) error { return a.print("judge version " + version() + "\n") },
	}
}
