//go:build unix

package trial

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"

	"llmjudge/config/text"
)

func startWatchdog(self, marker string) (*watchdog, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	// In a session of its own, it is spared by a signal that is sent to our whole process group.
	cmd := &exec.Cmd{Path: self, Args: []string{self, HelperCommand, helperWatch, marker}, Env: []string{},
		Stdin: reader, Stderr: os.Stderr, SysProcAttr: &syscall.SysProcAttr{Setsid: true}}
	if err := cmd.Start(); err != nil {
		writer.Close()
		return nil, err
	}
	return &watchdog{process: cmd, pipe: writer}, nil
}

// watch is the watchdog's own process. It reads duties until its parent has died, and then does those that are left.
func watch(marker string) {
	leaders, folders := make(map[int]bool), make(map[string]bool)
	for decoder := json.NewDecoder(os.Stdin); ; {
		var d duty
		if decoder.Decode(&d) != nil {
			break
		}
		switch {
		case d.IsDone:
			delete(leaders, d.Leader)
			delete(folders, d.Folder)
		case d.Leader != 0:
			leaders[d.Leader] = true
		default:
			folders[d.Folder] = true
		}
	}
	endGroups(leaders, marker)
	for folder := range folders {
		if err := removeAll(folder); err != nil {
			fmt.Fprintln(os.Stderr, "# WARN judge:", text.Line(leftBehind(folder, err)))
		}
	}
}

// endGroups asks the leaders to end, and then kills whatever is left.
func endGroups(leaders map[int]bool, marker string) {
	for leader := range leaders {
		_ = syscall.Kill(-leader, syscall.SIGTERM) // It may have ended by now.
	}
	deadline := time.Now().Add(graceTime)
	for leader := range leaders {
		for isRunning(leader) && time.Now().Before(deadline) {
			time.Sleep(10 * time.Millisecond)
		}
		_ = syscall.Kill(-leader, syscall.SIGKILL)
	}
	strays := systemGroup{first: &origin{}}
	strays.kill(marker)
}
