package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const benchDriver = `_llm_judge_driver_own_preflight() { echo "AUTH_TOKEN=$ANTHROPIC_JUDGE_API_KEY"; }
_llm_judge_driver_own_call() {
  curl -sS --fail "$2" -H @<(printf 'x-api-key: %s\n' "$3") -H 'anthropic-version: 2023-06-01' -H 'content-type: application/json' \
    -d '{"model": "m", "max_tokens": 9, "messages": [{"role": "user", "content": "Is it polite?"}]}' | grep -o 'VERDICT=PASS CONF=0.90'
}
`

// BenchmarkDriverJobs runs 32 cases through a shell driver and a 200 ms server, one at a time and then eight.
func BenchmarkDriverJobs(b *testing.B) {
	for _, driver := range []string{"mvdan", "bash"} {
		b.Run(driver, func(b *testing.B) {
			w := newBench(b, 0.2)
			if err := os.Mkdir(filepath.Join(w.dir, "llm_judge_drivers"), 0o777); err != nil {
				b.Fatal(err)
			}
			w.write("llm_judge_drivers/own.sh", benchDriver)
			var suite strings.Builder
			for i := range 32 {
				fmt.Fprintf(&suite, "[[case]]\nsubject_file = 'subject.txt'\ncriterion = 'Is it polite? (%d)'\n", i)
			}
			w.write("suite.toml", suite.String())
			run := func(jobs string) time.Duration {
				cmd := exec.Command(*benchBinary, "test", "--strict", "--jobs", "16", "--backend", "own", "--driver", driver, "--driver-jobs", jobs, "suite.toml")
				cmd.Dir, cmd.Env = w.dir, append([]string{"E2E_LIB_DIR=" + w.dir}, w.environ...)
				start := time.Now()
				if out, err := cmd.CombinedOutput(); err != nil {
					b.Fatalf("%v: %s", err, out)
				}
				return time.Since(start)
			}
			var one, eight []time.Duration
			for b.Loop() {
				one, eight = append(one, run("1")), append(eight, run("8"))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(medianMS(one), "ms/1-job")
			b.ReportMetric(medianMS(eight), "ms/8-jobs")
			b.ReportMetric(medianMS(one)/medianMS(eight), "times-faster")
		})
	}
}
