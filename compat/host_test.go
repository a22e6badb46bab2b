package compat

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
	"time"

	"llmjudge/config"
	"llmjudge/drivers"
)

type lockedBuffer struct {
	mu  sync.Mutex
	buf bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buf.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buf.String()
}

// newHost has a bare environment, and buffers for its output.
func newHost(tb testing.TB, environ ...string) *drivers.Host {
	tb.Helper()
	environ = append([]string{"PATH=" + os.Getenv("PATH"), "HOME=" + tb.TempDir()}, environ...)
	return &drivers.Host{
		Env: config.ParseEnv(environ), Environ: environ, Stdout: &lockedBuffer{}, Stderr: &lockedBuffer{},
		Now: time.Now, OS: runtime.GOOS, Secrets: &drivers.Secrets{},
	}
}

func newJudge(tb testing.TB, host *drivers.Host) *Judge {
	tb.Helper()
	s, err := config.Load(config.Sources{Env: host.Env})
	if err != nil {
		tb.Fatal(err)
	}
	j := New(s, host, Options{})
	tb.Cleanup(j.Close)
	return j
}

func writeFile(tb testing.TB, path, content string) {
	tb.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		tb.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		tb.Fatal(err)
	}
}

// needBash52 skips where bash is not the one that the contract names. CI may not skip.
func needBash52(t *testing.T) {
	t.Helper()
	cmd := exec.Command("bash", "-c", `v=é; [[ $OSTYPE == linux-gnu* && ${#v} == 1 ]] && ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 502))`)
	cmd.Env = []string{"LC_ALL=C.UTF-8"}
	if err := cmd.Run(); err != nil && os.Getenv("CI") != "" {
		t.Fatal("CI needs bash 5.2 or later on glibc, with the C.UTF-8 locale")
	} else if err != nil {
		t.Skip("needs bash 5.2 or later on glibc, with the C.UTF-8 locale")
	}
}
