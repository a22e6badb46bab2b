package ledger

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

func TestAddReadsWhatEditorsWrite(t *testing.T) {
	for _, old := range []string{"7", "007\r\n", "\xef\xbb\xbf 7 \n\n", "\xff\xfe7\x00\r\x00\n\x00"} {
		l := New(t.TempDir())
		if err := os.WriteFile(l.path(), []byte(old), 0o666); err != nil {
			t.Fatal(err)
		}
		err := l.Add()
		if got, _ := os.ReadFile(l.path()); err != nil || string(got) != "8\n" {
			t.Errorf("after %q: got %q, %v", old, got, err)
		}
	}
}

// The test binary doubles as the process to kill.
func TestKilledWhileCounting(t *testing.T) {
	if dir := os.Getenv("COUNT_FOR_EVER_IN"); dir != "" {
		for l := New(dir); l.Add() == nil; {
			fmt.Println("counted")
		}
		t.Fatal("a count failed")
	}
	l, confirmed := New(t.TempDir()), 0
	for kills := 1; kills <= 10; kills++ {
		cmd := exec.Command(os.Args[0], "-test.run=^TestKilledWhileCounting$")
		cmd.Env = []string{"COUNT_FOR_EVER_IN=" + l.dir}
		stdout, _ := cmd.StdoutPipe()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		for lines, seen := bufio.NewScanner(stdout), 0; lines.Scan(); confirmed++ {
			if seen++; seen == kills {
				_ = cmd.Process.Kill()
			}
		}
		_ = cmd.Wait()
		// Each kill may fall between a count and its confirmation.
		if count, err := l.Read(); err != nil || count < confirmed || count > confirmed+kills {
			t.Fatalf("after %d kills and %d confirmed counts: got %d, %v", kills, confirmed, count, err)
		}
	}
}

func TestSeatsShrinkAfterAWideRun(t *testing.T) {
	l := New(t.TempDir())
	admit := func() func() {
		release, err := l.Admit(t.Context(), 1000, 3, time.Second)
		if err != nil {
			t.Fatal(err)
		}
		return release
	}
	for _, release := range []func(){admit(), admit(), admit(), admit()} {
		release()
	}
	defer admit()()
	if seats, _ := filepath.Glob(l.lockPath("[0-9]*")); len(seats) != 1 {
		t.Errorf("the seats are %q", seats)
	}
}
