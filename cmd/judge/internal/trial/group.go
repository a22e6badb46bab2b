package trial

import (
	"context"
	"crypto/rand"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"time"
)

// graceTime is how long a program has to end once it is asked to. `docker run` needs it to stop its container.
const graceTime = 2 * time.Second

// A group is an agent or a shell, which is its leader, and all that this starts.
type group struct {
	leader *exec.Cmd
	// Every program inherits this variable, so one that leaves its process group can still be found.
	marker   string
	system   systemGroup
	watchdog *watchdog

	ended    chan struct{} // closed when the leader has ended
	wasEnded bool          // whether wait had to end the leader
	killed   bool
}

func (b *Batch) start(cmd *exec.Cmd) (*group, error) {
	g := &group{leader: cmd, marker: b.marker + rand.Text() + "=1", watchdog: b.watchdog, ended: make(chan struct{})}
	cmd.Env = append(cmd.Env, g.marker)
	if err := g.system.start(cmd); err != nil {
		return nil, err
	}
	g.watchdog.tell(duty{Leader: cmd.Process.Pid})
	go func() {
		_ = cmd.Wait() // wait reads the status.
		close(g.ended)
	}()
	return g, nil
}

// wait returns the leader's status as a shell gives it. If ctx ends first, so does the leader.
func (g *group) wait(ctx context.Context) int {
	select {
	case <-g.ended:
	case <-ctx.Done():
		g.wasEnded = true
		askToEnd(g.leader.Process)
		select {
		case <-g.ended:
		case <-time.After(graceTime):
			g.kill()
			<-g.ended
		}
	}
	if g.system.forgetIfEmpty() {
		g.watchdog.tell(duty{Leader: g.leader.Process.Pid, IsDone: true})
	}
	state := g.leader.ProcessState
	if state == nil {
		return -1
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal())
	}
	return state.ExitCode()
}

// kill ends every program of the group.
func (g *group) kill() {
	if !g.killed {
		g.killed = true
		g.system.kill(g.marker)
		g.watchdog.tell(duty{Leader: g.leader.Process.Pid, IsDone: true})
	}
}

// hasBusyFilter reports whether a program such as tee has been given all its input, and has not yet ended.
func (g *group) hasBusyFilter() bool {
	return slices.ContainsFunc(g.system.members(g.marker), func(pid int) bool {
		return hasClosedPipeAsInput(pid) && !hasSocket(pid)
	})
}

// killAllButFilters spares the programs that read from a pipe. It does nothing, and returns false, if there are none.
func (g *group) killAllButFilters() bool {
	members := g.system.members(g.marker)
	isFilter := func(pid int) bool { return hasPipeAsInput(pid) && !hasSocket(pid) }
	if !slices.ContainsFunc(members, isFilter) {
		return false
	}
	for _, pid := range slices.DeleteFunc(members, isFilter) {
		if process, err := os.FindProcess(pid); err == nil {
			_ = process.Kill() // It may have ended by now.
			_ = process.Release()
		}
	}
	return true
}

// servers returns the programs of the group that are known to have a socket.
func (g *group) servers() []int {
	return slices.DeleteFunc(g.system.members(g.marker), func(pid int) bool { return !hasSocket(pid) })
}
