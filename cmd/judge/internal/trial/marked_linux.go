package trial

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"time"
)

// An origin is the first program of a group. No process that is older can belong to the group.
type origin struct {
	pid   int
	ticks int64
	began time.Time
}

func newOrigin(pid int) *origin {
	return &origin{pid, startTime(pid), time.Now()}
}

// lowestPID spares a quick command a look at every process of the machine. Numbers are given out
// in rising order until they wrap around, and they cannot go all the way round in a second.
func (o *origin) lowestPID() int {
	load, _ := os.ReadFile("/proc/loadavg") // its last field is the latest number
	latest, _ := strconv.Atoi(string(bytes.TrimSpace(load[bytes.LastIndexByte(load, ' ')+1:])))
	if latest < o.pid || time.Since(o.began) > time.Second {
		return 0
	}
	return o.pid
}

// startTime returns when a process started, in ticks since boot, or 0 if that is not known.
func startTime(pid int) int64 {
	const startField = 19
	fields := statFields(pid)
	if len(fields) <= startField {
		return 0
	}
	ticks, _ := strconv.ParseInt(string(fields[startField]), 10, 64)
	return ticks
}

// findMarked returns the processes that have the marker in their environment.
func (o *origin) findMarked(marker string) []int {
	var found []int
	entries, _ := os.ReadDir("/proc") // without it, only the process groups are ended
	lowest := o.lowestPID()
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil || pid < lowest || startTime(pid) < o.ticks {
			continue
		}
		environ, err := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid))
		if err == nil && bytes.Contains(environ, []byte(marker)) {
			found = append(found, pid)
		}
	}
	return found
}
