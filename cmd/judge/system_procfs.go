//go:build unix && !darwin

package main

import (
	"os"
	"strconv"
	"strings"
)

// ignoredBy is the mask of signals that a process ignores, or 0 where that cannot be read.
func ignoredBy(pid int) uint64 {
	status, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/status")
	_, rest, _ := strings.Cut(string(status), "\nSigIgn:\t")
	digits, _, _ := strings.Cut(rest, "\n")
	mask, err := strconv.ParseUint(digits, 16, 64)
	if err != nil {
		return 0
	}
	return mask
}
