package trial

import (
	"fmt"
	"net"
	"strings"
	"testing"
)

// withSocket starts a program with a connection to a port of the test's own.
func withSocket(t *testing.T, program string) string {
	t.Helper()
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	port := listener.Addr().(*net.TCPAddr).Port
	return fmt.Sprintf("bash -c 'exec 3<>/dev/tcp/127.0.0.1/%d; %s & echo $! >$OUTSIDE/pid'", port, program)
}

func TestADaemonThatDiedIsNamed(t *testing.T) {
	need(t, "ps")
	f := newSpec(t, "", `p=$(cat $OUTSIDE/pid); kill $p; while ps -o stat= -p $p | grep -qv Z; do sleep 0.01; done`)
	f.Setup = withSocket(t, "sleep 60")
	contains(t, strings.Join(run(t, f).Warnings, ""), "has ended")
	// This signal stands for one that the daemon heeds only after setup has ended.
	f.Setup += "; kill -CONT $(cat $OUTSIDE/pid)"
	equal(t, len(run(t, f).Warnings), 0)
}

func TestAServerIsNotTakenForALogger(t *testing.T) {
	f := newSpec(t, "", "")
	f.Setup = "true | " + withSocket(t, "sleep 60 <&0")
	trial, err := f.newBatch(t).Prepare(t.Context(), f.Spec)
	if err != nil {
		t.Fatal(err)
	}
	defer trial.Close()
	equal(t, hasClosedPipeAsInput(trial.setup.servers[0]), true)
	equal(t, trial.setup.programs.hasBusyFilter(), false)
}

func TestOutputThatAFilterHeldBackIsWarnedOf(t *testing.T) {
	t.Parallel()
	result := run(t, newSpec(t, "", "exec > >(sort); sleep 60 & echo ERROR"))
	contains(t, strings.Join(result.Warnings, ""), "came too late")
}
