package trial

import (
	"bytes"
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// statFields returns the fields of /proc/PID/stat from the third on, or none if there is no such process.
func statFields(pid int) [][]byte {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	// The program's name is in brackets and may hold anything, so the fields are counted from its end.
	return bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
}

// isZombie matters in a container with no init, where a program that has ended keeps its number.
func isZombie(pid int) bool {
	fields := statFields(pid)
	return len(fields) > 0 && string(fields[0]) == "Z"
}

func stdinOf(pid int) string { return fmt.Sprintf("/proc/%d/fd/0", pid) }

func hasPipeAsInput(pid int) bool {
	target, _ := os.Readlink(stdinOf(pid)) // A process that has ended has no input.
	return strings.HasPrefix(target, "pipe:")
}

// hasClosedPipeAsInput reports whether a process reads from a pipe that has no writer left.
func hasClosedPipeAsInput(pid int) bool {
	if !hasPipeAsInput(pid) {
		return false
	}
	pipe, err := unix.Open(stdinOf(pid), unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	defer unix.Close(pipe)
	polled := []unix.PollFd{{Fd: int32(pipe)}}
	_, err = unix.Poll(polled, 0)
	return err == nil && polled[0].Revents&unix.POLLHUP != 0
}

func hasSocket(pid int) bool {
	folder := fmt.Sprintf("/proc/%d/fd/", pid)
	descriptors, _ := os.ReadDir(folder) // A process that has ended has none.
	for _, descriptor := range descriptors {
		if target, _ := os.Readlink(folder + descriptor.Name()); strings.HasPrefix(target, "socket:") {
			return true
		}
	}
	return false
}
