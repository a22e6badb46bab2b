//go:build !unix

package process

import (
	"os"
	"os/exec"
)

func ownGroup(*exec.Cmd) {}

// KillGroup ends a program that [Command] started. Without process groups, its children live on.
func KillGroup(p *os.Process) error { return p.Kill() }
