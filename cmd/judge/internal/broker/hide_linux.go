package broker

import "golang.org/x/sys/unix"

// hideFromOtherProcesses keeps the command from reading the credential in /proc/PID/environ or /proc/PID/mem.
func hideFromOtherProcesses() {
	_ = unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0) // a second fence only; the sandbox is the first
}
