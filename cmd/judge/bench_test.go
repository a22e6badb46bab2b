package main

import (
	"bufio"
	"encoding/pem"
	"flag"
	"fmt"
	"io"
	"log"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"llmjudge/cmd/judge/internal/fake"
	"llmjudge/compat"
)

var (
	benchBinary = flag.String("binary", "", "the judge binary to time; scripts/bench builds one")
	baseline    = flag.String("baseline", "", "a folder with a copy of the original library to time beside it")
)

const benchSettings = `{"judge":{"endpoint":"%s/v1/messages","max_calls":100000000}}`

// A bench is a scratch folder with a provider, and a bare environment that leads to both.
type bench struct {
	*testing.B
	dir      string
	environ  []string
	provider *fake.Provider
	refusal  string // what command must fail with, if anything
}

func newBench(b *testing.B, delay float64) bench {
	b.Helper()
	if *benchBinary == "" {
		b.Skip("run scripts/bench")
	}
	provider := fake.Start(fake.Script{Key: "bench-key", Replies: []fake.Reply{{Text: "VERDICT=PASS CONF=0.90", Delay: delay}}})
	b.Cleanup(provider.Close)
	dir := b.TempDir()
	w := bench{b, dir, []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "LANG=C.UTF-8", "E2E_REPORT_DIR=" + dir,
		"E2E_JUDGE_BIN=" + *benchBinary, "ANTHROPIC_JUDGE_API_KEY=bench-key",
	}, provider, ""}
	w.write("effective.json", fmt.Sprintf(benchSettings, provider.URL))
	w.write("prompt.txt", "Greet the customer.\n")
	w.write("subject.txt", "Hello, and welcome.\n")
	w.write("llm_judge.sh", compat.Shim())
	return w
}

func (w bench) write(name, content string) {
	if err := os.WriteFile(filepath.Join(w.dir, name), []byte(content), 0o666); err != nil {
		w.Fatal(err)
	}
}

// overHTTPS puts the provider behind TLS, with its certificate last in a copy of the system's bundle.
func (w bench) overHTTPS() bench {
	system, err := os.ReadFile("/etc/ssl/certs/ca-certificates.crt")
	if err != nil {
		w.Skip(err)
	}
	server := httptest.NewUnstartedServer(w.provider)
	server.EnableHTTP2, server.Config.ErrorLog = true, log.New(io.Discard, "", 0) // a call may end before its spare connection is made
	server.StartTLS()
	w.Cleanup(server.Close)
	w.write("bundle.pem", string(system)+string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})))
	w.write("effective.json", fmt.Sprintf(benchSettings, server.URL))
	w.environ = append(w.environ, "SSL_CERT_FILE="+w.dir+"/bundle.pem")
	return w
}

// shell keeps a bash with the library sourced, and returns a function that times one run of call in it.
func (w bench) shell(library, call, want string) func() time.Duration {
	cmd := exec.Command("bash", "-c", `source "$1/llm_judge.sh"; while read -r; do `+call+`; echo end; done`, "bash", library)
	cmd.Dir, cmd.Env, cmd.Stderr = w.dir, w.environ, os.Stderr
	stdin, _ := cmd.StdinPipe()
	stdout, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		w.Fatal(err)
	}
	w.Cleanup(func() {
		stdin.Close()
		_ = cmd.Wait() // every call has been checked
	})
	lines := bufio.NewScanner(stdout)
	return func() time.Duration {
		start, seen := time.Now(), false
		fmt.Fprintln(stdin)
		for lines.Scan() && lines.Text() != "end" {
			seen = seen || lines.Text() == want
		}
		if !seen {
			w.Fatalf("%s did not print %s", call, want)
		}
		return time.Since(start)
	}
}

func medianMS(times []time.Duration) float64 {
	slices.Sort(times)
	return times[len(times)/2].Seconds() * 1000
}

// BenchmarkCall times whole calls of the sourced function. With a baseline, the two take turns.
func BenchmarkCall(b *testing.B) {
	const (
		judgment = "llm_judge prompt.txt subject.txt 'Is it polite?'"
		verdict  = "VERDICT=PASS confidence=0.90"
	)
	for _, tc := range []struct {
		name, call, want string
		delay            float64
	}{
		{"https_instant_server", judgment, verdict, 0},
		{"https_300ms_server", judgment, verdict, 0.3},
		{"load_config", "_llm_judge_load_config", "JUDGE_MAX_TOKENS=256", 0},
		{"mocked", "E2E_JUDGE_MOCK=1 E2E_JUDGE_MOCK_RESPONSE='VERDICT=PASS CONF=0.90' " + judgment, verdict, 0},
		{"http_instant_server", judgment, verdict, 0},
	} {
		b.Run(tc.name, func(b *testing.B) {
			w := newBench(b, tc.delay)
			if strings.HasPrefix(tc.name, "https") {
				w = w.overHTTPS()
			}
			ours, theirs := w.shell(w.dir, tc.call, tc.want), func() time.Duration { return 0 }
			if *baseline != "" {
				theirs = w.shell(*baseline, tc.call, tc.want)
			}
			var ourTimes, theirTimes []time.Duration
			for b.Loop() {
				ourTimes, theirTimes = append(ourTimes, ours()), append(theirTimes, theirs())
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(medianMS(ourTimes), "ms/call")
			if *baseline != "" {
				b.ReportMetric(medianMS(theirTimes), "original-ms/call")
				b.ReportMetric(medianMS(theirTimes)/medianMS(ourTimes), "times-faster")
			}
		})
	}
}

// peakOf is the most memory that a process has held, in KiB, or 0 if it has ended.
func peakOf(cmd *exec.Cmd) (kiB int) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(line, &kiB)
	return kiB
}

// command times the binary, and reports its peak memory where /proc shows it.
func (w bench) command(args ...string) {
	var times []time.Duration
	peakKiB := 0
	for w.Loop() {
		cmd := exec.Command(*benchBinary, args...)
		var stderr strings.Builder
		cmd.Dir, cmd.Env, cmd.Stderr = w.dir, w.environ, &stderr
		start := time.Now()
		if err := cmd.Start(); err != nil {
			w.Fatal(err)
		}
		// The rusage of a child includes the peak of the process that started it.
		watched := make(chan struct{})
		go func() {
			defer close(watched)
			for ; ; time.Sleep(time.Millisecond + time.Since(start)/50) {
				kiB := peakOf(cmd)
				if kiB == 0 {
					return
				}
				peakKiB = max(peakKiB, kiB)
			}
		}()
		if err := cmd.Wait(); (err != nil) != (w.refusal != "") || !strings.Contains(stderr.String(), w.refusal) {
			w.Fatalf("%v: %s", err, &stderr)
		}
		times = append(times, time.Since(start))
		<-watched
	}
	w.ReportMetric(0, "ns/op")
	w.ReportMetric(medianMS(times), "ms/run")
	w.ReportMetric(float64(peakKiB)/1024, "peak-MiB")
}

func BenchmarkSubject(b *testing.B) {
	const line = "The agent answered the customer\n"
	for _, kiB := range []int{1, 100, 1 << 10, 4 << 10, 16 << 10} {
		b.Run(fmt.Sprint(kiB, "KiB"), func(b *testing.B) {
			w := newBench(b, 0)
			w.write("subject.txt", strings.Repeat(line, kiB<<10/len(line)))
			w.command("run", "--strict", "prompt.txt", "subject.txt", "Is it polite?")
		})
	}
}

func BenchmarkSuite(b *testing.B) {
	for _, tc := range []struct {
		cases int
		delay float64
	}{{200, 0.2}, {1000, 0}, {10000, 0}} {
		b.Run(fmt.Sprintf("%d_cases_%.0fms_server", tc.cases, tc.delay*1000), func(b *testing.B) {
			w := newBench(b, tc.delay)
			var suite strings.Builder
			for i := range tc.cases {
				fmt.Fprintf(&suite, "[[case]]\nsubject_file = 'subject.txt'\ncriterion = 'Is it polite? (%d)'\n", i)
			}
			w.write("suite.toml", suite.String())
			w.command("test", "--jobs", "16", "suite.toml")
		})
	}
}

// BenchmarkRows runs a data set through the mock, so that the time is all our own.
func BenchmarkRows(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(rows, "_rows"), func(b *testing.B) {
			w := newBench(b, 0)
			var data strings.Builder
			data.WriteString("question,answer,acceptable\n")
			for i := range rows {
				fmt.Fprintf(&data, "Question %d?,\"%s\",yes\n", i, strings.Repeat("An answer, of some length. ", 20))
			}
			w.write("data.csv", data.String())
			w.write("suite.toml", "[[case]]\nrows = 'data.csv'\nprompt = '{{question}}'\nsubject = '{{answer}}'\ncriterion = 'Right?'\nexpect = '{{acceptable}}'\n")
			w.environ = append(w.environ, "E2E_JUDGE_MOCK=1", "E2E_JUDGE_MOCK_RESPONSE=VERDICT=PASS CONF=0.90")
			w.command("test", "--format", "junit", "suite.toml")
		})
	}
}
