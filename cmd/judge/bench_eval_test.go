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

const benchTask = "[[task]]\nname = \"edit\"\nprompt = \"Edit it.\"\nworkspace = \"w\"\nchecks = [\"test -e edited\"]\n"

// newEvalBench has a task whose workspace holds files of 4 KB, 50 to a folder.
func newEvalBench(b *testing.B, files int) bench {
	w := newBench(b, 0)
	w.write("tasks.toml", benchTask)
	for n := range files {
		folder := fmt.Sprintf("w/%d", n/50)
		if err := os.MkdirAll(filepath.Join(w.dir, folder), 0o777); err != nil {
			b.Fatal(err)
		}
		w.write(fmt.Sprintf("%s/%d.txt", folder, n), strings.Repeat(fmt.Sprintf("line of file %06d\n", n), 200))
	}
	return w
}

// timeOf times one run of a program, which must succeed.
func (w bench) timeOf(args ...string) time.Duration {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env = w.dir, w.environ
	start := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		w.Fatalf("%v: %v\n%s", args, err, out)
	}
	return time.Since(start)
}

// BenchmarkEvalCost times the whole command around an agent that takes no time, in turns with cp -a and diff -r.
// The aims are under 30 ms on 100 files, and at most twice those two on 10,000. Only ours removes its copy.
func BenchmarkEvalCost(b *testing.B) {
	for _, files := range []int{100, 10_000} {
		b.Run(fmt.Sprint(files, "_files"), func(b *testing.B) {
			w := newEvalBench(b, files)
			var ours, tools []time.Duration
			for b.Loop() {
				ours = append(ours, w.timeOf(*benchBinary, "eval", "tasks.toml", "--", "cp", "0/0.txt", "edited"))
				tools = append(tools, w.timeOf("cp", "-a", "w", "copy")+w.timeOf("diff", "-r", "w", "copy"))
				w.timeOf("rm", "-r", "copy")
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(medianMS(ours), "ms/run")
			b.ReportMetric(medianMS(tools), "cp+diff-ms")
			b.ReportMetric(medianMS(ours)/medianMS(tools), "times-cp+diff")
		})
	}
}

// BenchmarkEvalCostOfARun leaves out the start of the command, and aims at under 30 ms.
func BenchmarkEvalCostOfARun(b *testing.B) {
	const runs = 50
	for _, row := range []struct{ name, prepare string }{
		{"100_files", "true"},
		{"100_files_in_git", "cd w && git init -q && git add . && git -c user.name=t -c user.email=t@t commit -qm a"},
	} {
		b.Run(row.name, func(b *testing.B) {
			w := newEvalBench(b, 100)
			w.timeOf("sh", "-c", row.prepare)
			var times []time.Duration
			for b.Loop() {
				times = append(times, w.timeOf(*benchBinary, "eval", "tasks.toml", "--repeat", fmt.Sprint(runs),
					"--jobs", "1", "--", "cp", "0/0.txt", "edited")/runs)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(medianMS(times), "ms/run")
		})
	}
}

// BenchmarkEvalCostOfALargeFile changes a line near each end of 15 MB, and aims at under 250 MiB.
func BenchmarkEvalCostOfALargeFile(b *testing.B) {
	w := newEvalBench(b, 1)
	w.timeOf("sh", "-c", "seq 2000000 >w/large")
	const agent = "sed '9s/^/a/; 1999990s/^/b/' large >edited; mv edited large; touch edited"
	w.command("eval", "tasks.toml", "--", "sh", "-c", agent)
}

// BenchmarkEvalRuns aims at under 8 s for the first row, and at the same memory for the other two.
func BenchmarkEvalRuns(b *testing.B) {
	for _, row := range []struct{ name, runs, agent string }{
		{"100_runs_of_1s_16_jobs", "100", "sleep 1; echo done >edited"},
		{"100_runs_of_200KB_output", "100", "cat 0/*.txt{,,,,} | tee edited"},
		{"1000_runs_of_200KB_output", "1000", "cat 0/*.txt{,,,,} | tee edited"},
	} {
		b.Run(row.name, func(b *testing.B) {
			w := newEvalBench(b, 10)
			w.command("eval", "tasks.toml", "--repeat", row.runs, "--jobs", "16", "--", "bash", "-c", row.agent)
		})
	}
}
