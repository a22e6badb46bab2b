//go:build unix

package trial

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCopyKeepsModesTimesAndLinks(t *testing.T) {
	const list = `ls -ld run locked locked/a | cut -c1-10; readlink in; readlink out; readlink none; [[ old -ot run ]]`
	spec := newSpec(t, `mkdir locked; touch run locked/a ../far; touch -t 200001010000 old; chmod 750 run
		chmod 444 locked/a; chmod 555 locked; ln -s ./run in; ln -s $OUTSIDE/far out; ln -s ../../none none`, list)
	result := run(t, spec)
	equal(t, string(result.Output)+result.Failure+string(result.Diff), sh(t, spec.Workspace, list))
}

func TestNoLinkLeadsBack(t *testing.T) {
	spec := newSpec(t, `echo original >a; mkdir d; ln -s $PWD/a absolute; ln -s $PWD/new dangling; ln -s $PWD d/top
		ln -s ../w/a around; ln -s $PWD ../alias; ln -s $OUTSIDE/alias/a aliased
		ln -s absolute 0chain; ln -s loop loop`,
		`for f in absolute dangling d/top/a around aliased 0chain; do echo $f >>$f; done; cat a new; readlink 0chain`)
	equal(t, string(run(t, spec).Output), "original\nabsolute\nd/top/a\naround\naliased\n0chain\ndangling\nabsolute\n")
	equal(t, sh(t, spec.Workspace, "cat a; test ! -e new"), "original\n")

	refused(t, newSpec(t, "ln -s $OUTSIDE up", ""), "through which the agent would change")
}

func TestOmittedPathsAreNotCopied(t *testing.T) {
	spec := newSpec(t, `mkdir report tmp tmp/judge-trial-other; touch a tasks report/x ../rubric
		ln tasks hard; ln -s tasks soft; ln -s $OUTSIDE/rubric far`, "find . | sort")
	for _, name := range []string{"tasks", "report", "../rubric", "missing"} {
		spec.Omit = append(spec.Omit, filepath.Join(spec.Workspace, name))
	}
	spec.TempDir = filepath.Join(spec.Workspace, "tmp")
	equal(t, printed(t, spec), ".\n./a\n./tmp\n")

	spec.Files = []File{{Path: "x", Source: spec.Omit[0]}}
	refused(t, spec, "which the agent may not see")
}

func TestFiles(t *testing.T) {
	spec := newSpec(t, `echo far >../far; ln -s $OUTSIDE/far a
		mkdir ../data; echo 1 >../data/n; ln -s $OUTSIDE/data d`,
		"cat a x/y/n")
	spec.Files = []File{{Path: "a", Content: "inline\n"}, {Path: "x/y", Source: spec.Workspace + "/../data"}}
	equal(t, string(run(t, spec).Output), "inline\n1\n")

	spec.Files = []File{{Path: "d/n", Content: "through a link"}}
	refused(t, spec, "cannot copy the workspace")
	equal(t, sh(t, spec.Workspace, "cat ../far ../data/n"), "far\n1\n")
	spec.Files = []File{{Path: "../a"}}
	refused(t, spec, "is outside the workspace")
}

func TestWorkspaceThatCannotBeCopied(t *testing.T) {
	refused(t, newSpec(t, "mkfifo p", ""), "is a named pipe")
	refused(t, newSpec(t, "dd of=big bs=1 seek=3000000000 </dev/null", ""), "larger than the limit of 2 GiB")
	info, err := os.Stat(".")
	if err != nil {
		t.Fatal(err)
	}
	full := usage{entries: maxEntries}
	contains(t, fmt.Sprint(full.add("a", info)), "limit of 200000 files")
}

func TestEveryRunStartsFromTheOriginalAsItWas(t *testing.T) {
	for change, named := range map[string]string{
		"touch new":      "w/new changed",
		"echo more >>a":  "w/a changed",
		"rm a":           "w/a changed",
		"echo x >>log":   "",
		"touch .git/new": "",
		"mkdir -p r/.judge.lock r/judge.runs; touch r/.judge.lock/a r/judge.runs/a r/judge.running.1": "",
		"mkdir r; touch r/judge.jsonl r/judge.count":                                                  "",
	} {
		spec := newSpec(t, "echo a >a; touch log; mkdir -p .git/{objects,refs}; touch .git/HEAD",
			"ls; cat a; cd $OUTSIDE/w; test -e ../done || { "+change+"; touch ../done; }")
		log, _ := os.Stat(spec.Workspace + "/log")
		spec.Logs = append(spec.Logs, log)
		batch := spec.newBatch(t)
		for range 2 {
			result, err := batch.Run(t.Context(), spec.Spec)
			if err != nil {
				t.Fatal(err)
			}
			equal(t, string(result.Output), "a\nlog\na\n")
		}
		batch.WarnOfChanges(t.Context())
		contains(t, strings.Join(spec.warnings, ""), named)
		equal(t, len(spec.warnings) == 0, named == "")
	}
}

func TestAnotherRunsReportIsNotCopied(t *testing.T) {
	spec := newSpec(t, `mkdir -p begun/.judge.lock ended/judge.runs data
		touch begun/{judge.running.1,judge.jsonl,notes} ended/judge.count data/judge.jsonl`, "find . -type f | sort")
	equal(t, printed(t, spec), "./begun/notes\n./data/judge.jsonl\n")
}

func TestAFileThatVanishesIsPassedOver(t *testing.T) {
	r := &reader{original: &original{}}
	equal(t, r.readChild(t.Context(), originalFile{from: t.TempDir()}, "lock"), nil)
}

func TestACopyOfTheTaskFileIsWarnedOf(t *testing.T) {
	for copy, warnings := range map[string]int{
		"cp tasks d/old; cp tasks e": 2,
		"sed 1d tasks >d/tasks.bak":  1,
		"seq 50 150 >d/tasks":        0,
	} {
		spec := newSpec(t, "mkdir d; seq 100 >tasks; "+copy, "")
		spec.Omit = []string{spec.Workspace + "/tasks"}
		spec.TaskFiles = spec.Omit
		run(t, spec)
		equal(t, strings.Count(strings.Join(spec.warnings, ""), "most of the task file"), warnings)
	}
}
