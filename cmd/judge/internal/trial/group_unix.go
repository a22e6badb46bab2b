//go:build unix

package trial

import (
	"os"
	"os/exec"
	"syscall"
	"time"
)

// A systemGroup gives its leader a session of its own. So that leads a process group,
// and it cannot hang on a question to the user's terminal.
type systemGroup struct {
	leader int // 0 once its process group is known to be empty
	first  *origin
}

func (g *systemGroup) start(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if err := cmd.Start(); err != nil {
		return err
	}
	g.leader = cmd.Process.Pid
	g.first = newOrigin(cmd.Process.Pid)
	return nil
}

// forgetIfEmpty drops a process group that is empty, since its number may be given to a stranger.
func (g *systemGroup) forgetIfEmpty() bool {
	if syscall.Kill(-g.leader, 0) != nil {
		g.leader = 0
	}
	return g.leader == 0
}

func (g *systemGroup) members(marker string) []int { return g.first.findMarked(marker) }

func (g *systemGroup) kill(marker string) {
	if g.leader != 0 {
		_ = syscall.Kill(-g.leader, syscall.SIGKILL) // It may have ended by now.
	}
	// A program may start another between the search and the signal, so search until none is left.
	for deadline := time.Now().Add(graceTime); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		strays := g.members(marker)
		if len(strays) == 0 {
			return
		}
		for _, pid := range strays {
			_ = syscall.Kill(-pid, syscall.SIGKILL) // This is its own group, if it leads one.
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	}
}

func askToEnd(leader *os.Process) {
	_ = syscall.Kill(-leader.Pid, syscall.SIGTERM) // It may have ended by now.
}

func isRunning(pid int) bool { return syscall.Kill(pid, 0) != syscall.ESRCH && !isZombie(pid) }
