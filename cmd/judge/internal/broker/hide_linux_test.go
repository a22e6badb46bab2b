package broker

import (
	"testing"

	"golang.org/x/sys/unix"
)

// It asks the kernel for the flag, since root can read /proc/PID/environ either way.
func TestStartHidesTheProcess(t *testing.T) {
	if err := unix.Prctl(unix.PR_SET_DUMPABLE, 1, 0, 0, 0); err != nil {
		t.Fatal(err)
	}
	newRig(t, answer)
	if dumpable, err := unix.PrctlRetInt(unix.PR_GET_DUMPABLE, 0, 0, 0, 0); dumpable != 0 || err != nil {
		t.Errorf("dumpable is %d, %v; want 0", dumpable, err)
	}
}
