package process

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
)

// A Group is the programs of one job, and the pipes that they read by name. It is safe for concurrent use.
type Group struct {
	mu      sync.Mutex
	started []*os.Process
	pipes   []*os.File // by descriptor
}

func pipePath(fd int) string { return fmt.Sprint("/dev/fd/", fd) }

// Pipe makes a pipe that is in no folder, so that no other user can open it.
// A program of the group can read it at path, until release is called.
func (g *Group) Pipe() (path string, w *os.File, release func(), err error) {
	r, w, err := os.Pipe()
	if err != nil {
		return "", nil, nil, err
	}
	fd := int(r.Fd())
	if _, err := os.Stat(pipePath(fd)); err != nil {
		return "", nil, nil, errors.Join(err, r.Close(), w.Close())
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.pipes = append(g.pipes, make([]*os.File, max(fd+1-len(g.pipes), 0))...)
	g.pipes[fd] = r
	return pipePath(fd), w, func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.pipes[fd] = nil
		r.Close()
	}, nil
}

// Start starts a [Command], under the lock, so that it cannot start just after the others were killed.
func (g *Group) Start(cmd *exec.Cmd) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	// It gets only the pipes that it is told of. A writer that held its own would never see it close.
	cmd.ExtraFiles = make([]*os.File, max(len(g.pipes)-3, 0))
	for fd, pipe := range g.pipes {
		if pipe != nil && slices.ContainsFunc(slices.Concat(cmd.Args, cmd.Env), func(s string) bool { return strings.Contains(s, pipePath(fd)) }) {
			cmd.ExtraFiles[fd-3] = pipe
		}
	}
	err := cmd.Start()
	if err == nil {
		g.started = append(g.started, cmd.Process)
	}
	return err
}

// Kill ends every program that was started, and all that they started.
func (g *Group) Kill() {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, p := range g.started {
		_ = KillGroup(p) // most have ended already
	}
}
