//go:build unix

package trial

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

const commitAll = "git init -q; git symbolic-ref HEAD refs/heads/main; git add .; git commit -qm first --allow-empty; "

// leavesUntouched runs an agent, and holds that it changed no file in or around the workspace.
func leavesUntouched(t *testing.T, f *fixture) *Result {
	t.Helper()
	const list = `cd ..; find . -type f -exec cksum {} + | sort; find . | sort`
	before := sh(t, f.Workspace, list)
	result := run(t, f)
	equal(t, sh(t, f.Workspace, list), before)
	return result
}

func TestGitStopsAtTheCopy(t *testing.T) {
	need(t, "git")
	f := newSpec(t, "cd ..; mkdir tmp; echo old >notes; "+commitAll+"echo new >notes",
		`git rev-parse 2>/dev/null || echo none; (cd "$TMPDIR"; git reset --hard); env -i PATH="$PATH" git reset -q --hard`)
	f.TempDir = filepath.Join(f.Workspace, "../tmp")
	equal(t, string(leavesUntouched(t, f).Output), "none\n")
}

func TestAPointerBecomesARepository(t *testing.T) {
	need(t, "git")
	const (
		main  = "mkdir ../main; cd ../main; echo a >a; " + commitAll
		agent = `git status -sb; git diff-index HEAD; git worktree repair; git checkout -qb other; echo b >a
			git commit -qam second; git log --format=%s; git worktree list | wc -l | tr -d ' '
			test "$(git rev-parse --show-toplevel)" = "$PWD"`
	)
	for _, c := range []struct{ name, fill, branch string }{
		{"a worktree", main + "git worktree add -q ../w -b side; git worktree add -q ../third; echo x >a; git add a", "side"},
		{"the main worktree", "echo a >a; " + commitAll + "git worktree add -q ../other", "main"},
		{"a worktree of a bare repository",
			main + "git clone -q --bare . ../bare; git -C ../bare worktree add -q ../w -b side", "side"},
		{"a submodule", main + "cd ..; rmdir w; git init -q; git -c protocol.file.allow=always submodule -q add ./main w",
			"main...origin/main"},
		{"a link", "echo a >a; " + commitAll + "mv .git ../far; ln -s $OUTSIDE/far .git", "main"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := leavesUntouched(t, newSpec(t, c.fill, agent))
			equal(t, result.Failure+string(result.Output), "## "+c.branch+"\nsecond\nfirst\n1\n")
		})
	}
}

func TestPointersInsideLeadToTheCopy(t *testing.T) {
	need(t, "git")
	f := newSpec(t, "echo a >a; "+commitAll+`git worktree add -q nested; git config core.worktree "$PWD"`,
		`git rm -q a; cd nested; git commit -qm second --allow-empty; git log --format=%s; test ! -e ../a`)
	result := leavesUntouched(t, f)
	equal(t, result.Failure+string(result.Output), "second\nfirst\n")
}

func TestARepositoryThatCannotBeConfinedIsRefused(t *testing.T) {
	need(t, "git")
	for _, fill := range []string{
		`git config core.worktree "$OUTSIDE"`,
		`mv .git/refs ../refs; ln -s "$OUTSIDE/refs" .git/refs`,
		`mv .git ..; git -C .. worktree add -q w; mkdir ../.git/reftable`,
	} {
		refused(t, newSpec(t, commitAll+fill, ""), "use a clone")
	}
}

func TestNoPushReachesALocalRemote(t *testing.T) {
	need(t, "git")
	for _, remote := range []string{
		`git remote add origin $OUTSIDE/far`,
		`git remote add origin file://$OUTSIDE/far`,
		`git remote add origin '~/far'`,
		`git remote add origin host.invalid:a; git config remote.origin.pushurl $OUTSIDE/far`,
		`git remote add origin short:far; git config --global url.$OUTSIDE/.insteadOf short:`,
		`git config branch.main.remote $OUTSIDE/far`,
	} {
		f := newSpec(t, commitAll+"git init -q --bare ../far; "+remote, "git -c push.default=current push")
		contains(t, leavesUntouched(t, f).Stderr, "lets no push reach")
	}
}

func TestNoPushLeavesASubmoduleThatTheAgentChecksOut(t *testing.T) {
	need(t, "git")
	f := newSpec(t, "mkdir ../far; (cd ../far; "+commitAll+"); "+commitAll+`git config --global protocol.file.allow always
		git submodule -q add $OUTSIDE/far sub; git commit -qm second; git submodule -q deinit sub; rm -r .git/modules`,
		`git submodule -q update --init; cd sub; git init -q --bare "$TMPDIR/own"
		git push -q "$TMPDIR/own" HEAD:refs/heads/a && git config a.b; git push origin HEAD:refs/heads/a`)
	f.Environ = append(f.Environ, "GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=a.b", "GIT_CONFIG_VALUE_0=kept")
	result := leavesUntouched(t, f)
	equal(t, string(result.Output), "kept\n")
	contains(t, result.Stderr, "lets no push reach")
}

func TestAStagedTaskFileIsNotShown(t *testing.T) {
	need(t, "git")
	f := newSpec(t, "echo a >edited; "+commitAll+"echo answer | tee new edited >other; git add .",
		"git diff HEAD --name-only")
	f.Omit = []string{f.Workspace + "/new", f.Workspace + "/edited"}
	equal(t, printed(t, f), "other\n")
}

func TestAPushStaysPossibleWithinTheRun(t *testing.T) {
	need(t, "git")
	f := newSpec(t, commitAll+`git init -q --bare near; git remote add near "$PWD/near"; git remote add origin $OUTSIDE/far
		git remote add web https://host.invalid/a`,
		`git push -q near main && git push -q origin main && git remote get-url --push web`)
	f.Setup = `git init -q --bare "$TMPDIR/own" && git remote set-url origin "$TMPDIR/own"`
	equal(t, string(leavesUntouched(t, f).Output), "https://host.invalid/a\n")
}

func TestACleanRepositoryIsCleanInTheCopy(t *testing.T) {
	need(t, "git")
	f := newSpec(t, `mkdir -p d report/judge.runs; echo answer | tee d/tasks report/judge.runs/a >/dev/null; echo a >a
		ln -s $PWD/a absolute; `+commitAll+`printf '#!/bin/sh\ntouch $OUTSIDE/hooked' >.git/hooks/post-index-change
		chmod +x .git/hooks/*`,
		"rm -r .git/hooks; git diff-index HEAD; git diff; git status -s; git stash -q; git reset -q --hard; ls d")
	f.Omit = []string{f.Workspace + "/d/tasks"}
	result := leavesUntouched(t, f)
	equal(t, result.Failure+string(result.Output)+result.Stderr, "")
}

func TestARepositoryIsNotLeftOpenBecauseGitDidNotStart(t *testing.T) {
	f := newSpec(t, "mkdir -p .git/{objects,refs}; touch .git/HEAD", "")
	batch := f.newBatch(t)
	batch.git = "/no/such/git"
	_, err := batch.Run(t.Context(), f.Spec)
	contains(t, fmt.Sprint(err), "git failed in the copy")
	batch.git = ""
	_, err = batch.Run(t.Context(), f.Spec)
	equal(t, err, nil)
}

func TestADamagedRepositoryIsCopiedAsItIs(t *testing.T) {
	need(t, "git")
	f := newSpec(t, commitAll+"echo '[broken' >>.git/config; mkdir d; echo 'gitdir: /no/such' >d/.git", "cat d/.git")
	equal(t, strings.TrimSpace(printed(t, f)), "gitdir: /no/such")
}
