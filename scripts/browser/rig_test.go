// Package browser tries the pages of judge in headless Chromium.
package browser

import (
	"bufio"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

var (
	judgeBinary   = flag.String("judge", "", "the judge binary")
	browserBinary = flag.String("browser", "chromium", "the browser")
	screenshots   = flag.String("screenshots", "", "a folder to save screenshots in")
)

// A rig is a scratch folder, a provider on loopback and one tab.
type rig struct {
	*testing.T
	dir     string
	environ []string
	tab     context.Context
}

// newRig plays a provider that answers each request's body with reply. MARK stands for the id that a check asks for.
func newRig(t *testing.T, reply func(body string) string) *rig {
	t.Helper()
	if *judgeBinary == "" {
		t.Skip("name the binary with -judge")
	}
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		body, _ := io.ReadAll(req.Body)
		mark := regexp.MustCompile(`\b[0-9a-f]{32}\b`).Find(body)
		text, _ := json.Marshal(strings.ReplaceAll(reply(string(body)), "MARK", string(mark)))
		fmt.Fprintf(w, `{"content":[{"type":"text","text":%s}],"stop_reason":"end_turn","usage":{"input_tokens":900,"output_tokens":60}}`, text)
	}))
	t.Cleanup(provider.Close)
	r := &rig{T: t, dir: t.TempDir()}
	r.environ = []string{
		"HOME=" + r.dir, "E2E_JUDGE_KEEP=1", "E2E_REPORT_DIR=reports/run", "ANTHROPIC_JUDGE_API_KEY=a-dummy-key", "E2E_JUDGE_ENDPOINT=" + provider.URL + "/v1/messages",
		"E2E_JUDGE_PRICE_INPUT=3", "E2E_JUDGE_PRICE_OUTPUT=15", "GORACE=atexit_sleep_ms=0",
	}

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(*browserBinary), chromedp.WindowSize(1000, 800),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("no-sandbox", true)) // containers have none, and it opens only our own pages
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
	tab, closeTab := chromedp.NewContext(ctx)
	r.tab = tab
	t.Cleanup(func() {
		closeTab()
		closeBrowser()
		cancel()
	})
	return r
}

func (r *rig) check(err error) {
	if r.Helper(); err != nil {
		r.Fatal(err)
	}
}

func (r *rig) write(name, content string) {
	path := filepath.Join(r.dir, name)
	r.check(os.MkdirAll(filepath.Dir(path), 0o777))
	r.check(os.WriteFile(path, []byte(content), 0o666))
}

func (r *rig) judge(args ...string) *exec.Cmd {
	cmd := exec.Command(*judgeBinary, args...)
	cmd.Dir, cmd.Env = r.dir, r.environ
	return cmd
}

// view starts a server, and returns its link and a function that stops it.
func (r *rig) view(args ...string) (link string, stop func()) {
	cmd := r.judge(append([]string{"view", "reports", "--no-browser", "--labels", "labels.jsonl"}, args...)...)
	stdout, _ := cmd.StdoutPipe()
	r.check(cmd.Start())
	stop = func() {
		_ = cmd.Process.Signal(os.Interrupt) // it may have been stopped before
		_ = cmd.Wait()
	}
	r.Cleanup(stop)
	link, err := bufio.NewReader(stdout).ReadString('\n')
	r.check(err)
	return strings.TrimSpace(link), stop
}

func (r *rig) open(address string) { r.check(chromedp.Do(r.tab, chromedp.Navigate(address))) }

func (r *rig) press(keys string) { r.check(chromedp.Do(r.tab, chromedp.KeyEvent(keys))) }

// until waits for a JavaScript expression to give want. In it, $ is querySelector.
func (r *rig) until(expression, want string) {
	r.Helper()
	var got string
	var err error
	for end := time.Now().Add(15 * time.Second); time.Now().Before(end); time.Sleep(20 * time.Millisecond) {
		if got, err = chromedp.Run(r.tab, chromedp.Evaluate[string]("(($) => String("+expression+"))((s) => document.querySelector(s))")); got == want {
			return
		}
	}
	r.Fatalf("%s is %q (%v), want %q", expression, got, err, want)
}
