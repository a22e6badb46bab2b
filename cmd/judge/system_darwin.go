package main

import "golang.org/x/sys/unix"

// ignoredBy is the mask of signals that a process ignores, or 0 where that cannot be read.
func ignoredBy(pid int) uint64 {
	info, err := unix.SysctlKinfoProc("kern.proc.pid", pid)
	if err != nil {
		return 0
	}
	return uint64(info.Proc.P_sigignore)
}
