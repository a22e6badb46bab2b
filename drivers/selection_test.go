package drivers

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"llmjudge/config"
	"llmjudge/drivers/internal/api"
)

func newHost(t *testing.T, environ ...string) (*Host, config.Settings) {
	t.Helper()
	environ = append([]string{"HOME=" + t.TempDir()}, environ...)
	host := &Host{Env: config.ParseEnv(environ), Environ: environ, Now: time.Now, OS: "linux", Secrets: &Secrets{}}
	s, err := config.Load(config.Sources{Env: host.Env})
	if err != nil {
		t.Fatal(err)
	}
	return host, s
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		t.Fatal(err)
	}
}

func TestWhichDriverRuns(t *testing.T) {
	const (
		stock = "# stands for a stock driver\n"
		// As the first release sealed it. Later ones must still know it.
		sealed = "# body\n# judge built-in driver, sha256 3e9d7e28929d3ce959dc989bfa36417532f800f7c2811db6416c38bc1f96a025\n"
	)
	for _, tc := range []struct {
		name, file, driver string
		stubsCurl, runsIt  bool
	}{
		{name: "stock", file: stock},
		{name: "stock, checked out on Windows", file: strings.ReplaceAll(stock, "\n", "\r\n")},
		{name: "stock, with curl stubbed", file: stock, stubsCurl: true, runsIt: true},
		{name: "stock, with driver=shell", file: stock, driver: "shell", runsIt: true},
		{name: "edited", file: stock + ":\n", runsIt: true},
		{name: "edited, with driver=native", file: stock + ":\n", driver: "native"},
		{name: "printed", file: sealed},
		{name: "printed, then edited", file: ":\n" + sealed, runsIt: true},
		{name: "printed, then added to", file: sealed + ":\n", runsIt: true},
		{name: "printed for another backend", file: Seal("gemini", "# body\n"), runsIt: true},
	} {
		t.Run(tc.name, func(t *testing.T) {
			dir := t.TempDir()
			writeFile(t, dir+"/llm_judge_drivers/anthropic.sh", tc.file)
			host, s := newHost(t, "E2E_JUDGE_DRIVER="+tc.driver)
			host.Caller = &Caller{Dir: dir, AbsDir: dir, StubsCurl: tc.stubsCurl}
			if file, why, err := chooseFile(s, host, &api.Backend{StockFiles: []string{digest(stock)}}); err != nil || (file != nil) != tc.runsIt {
				t.Errorf("runs the file: got %v (%s, %v), want %v", file != nil, why, err, tc.runsIt)
			}
		})
	}
}
