package trial

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"llmjudge/config/text"
)

// confineGit keeps a git that runs in the copy from reaching the user's repositories.
func (c *copier) confineGit(ctx context.Context) error {
	if err := c.stopSearchAtCopy(); err != nil {
		return err
	}
	for _, root := range c.roots {
		for _, repository := range root.repositories {
			if err := c.confineRepository(ctx, root, repository); err != nil {
				return err
			}
		}
	}
	return nil
}

// stopSearchAtCopy puts an empty repository above the copy, if that lies in one of the user's.
// GIT_CEILING_DIRECTORIES alone would not stop a program that clears its variables, or that searches by itself.
func (c *copier) stopSearchAtCopy() error {
	if !hasRepositoryAbove(c.temp) {
		return nil
	}
	gitFolder := filepath.Join(c.temp, ".git")
	return errors.Join(
		os.MkdirAll(filepath.Join(gitFolder, "objects"), 0o700),
		os.MkdirAll(filepath.Join(gitFolder, "refs"), 0o700),
		os.WriteFile(filepath.Join(gitFolder, "HEAD"), []byte("ref: refs/heads/main\n"), 0o600),
	)
}

func hasRepositoryAbove(dir string) bool {
	for dir != filepath.Dir(dir) {
		dir = filepath.Dir(dir)
		if !isMissing(filepath.Join(dir, ".git")) {
			return true
		}
	}
	return false
}

func (c *copier) confineRepository(ctx context.Context, root root, r repository) error {
	git := gitRunner{c.Trial, filepath.Join(root.to, r.name)}
	if r.wasOutside {
		if err := claimWorktree(git.folder); err != nil {
			return err
		}
	}
	listing, err := git.run(ctx, nil, "config", "--null", "--list")
	if _, isRefusal := errors.AsType[*exec.ExitError](err); isRefusal || c.batch.git == "" {
		return ctx.Err() // There is no git, or it cannot open this repository, so it can do no harm with it.
	}
	if err != nil {
		return err
	}
	worktree := ""
	if filepath.Base(git.folder) == ".git" {
		worktree = filepath.Dir(git.folder)
	}
	var settings []gitSetting
	for entry := range strings.SplitSeq(listing, "\x00") {
		key, value, _ := strings.Cut(entry, "\n")
		settings = append(settings, gitSetting{key, value})
		if key == "core.worktree" {
			worktree = resolve(absoluteFrom(git.folder, value))
		}
	}
	if worktree != "" && !isWithin(worktree, c.dir) {
		return errLeadsToRepository("core.worktree in "+filepath.Join(root.path, r.name), worktree)
	}
	for _, block := range c.pushBlocks(settings, filepath.Dir(git.folder)) {
		if _, err := git.run(ctx, nil, "config", "--add", block.key, block.value); err != nil {
			return err
		}
		c.altered = append(c.altered, filepath.Join(git.folder, "config"))
	}
	if worktree == "" {
		return nil
	}
	c.hasSubmodules = c.hasSubmodules || !isMissing(filepath.Join(worktree, ".gitmodules"))
	return git.refreshIndex(ctx, worktree, c.altered)
}

func absoluteFrom(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// claimWorktree makes the folder above a .git its worktree. Of two values for one setting, git takes the later.
func claimWorktree(gitFolder string) error {
	for _, name := range []string{"config", "config.worktree"} {
		path := filepath.Join(gitFolder, name)
		settings, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err == nil {
			err = os.WriteFile(path, append(settings, "\n[core]\n\tbare = false\n\tworktree = ..\n"...), 0o600)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A gitRunner runs git on one repository of a copy.
type gitRunner struct {
	*Trial
	folder string
}

func (g gitRunner) run(ctx context.Context, stdin []byte, args ...string) (string, error) {
	// The repository's own hooks and file monitor are not to be started.
	options := []string{"-c", "core.hooksPath=" + os.DevNull, "-c", "core.fsmonitor=", "--git-dir", g.folder}
	cmd := exec.CommandContext(ctx, g.batch.git, append(options, args...)...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Env, cmd.Stdin, cmd.Stderr = filepath.Dir(g.folder), g.environ(), bytes.NewReader(stdin), &stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("git failed in the copy: %w: %s", err, text.Line(stderr.String()))
	}
	return string(output), nil
}

// refreshIndex makes git see no change where the original had none. The copy's files are new to the index,
// and a task file that was left out would show as deleted, with all its text.
func (g gitRunner) refreshIndex(ctx context.Context, worktree string, altered []string) error {
	if isMissing(filepath.Join(g.folder, "index")) {
		return nil
	}
	var names []string
	for _, path := range altered {
		if name, err := filepath.Rel(worktree, path); err == nil && filepath.IsLocal(name) {
			names = append(names, filepath.ToSlash(name))
		}
	}
	if len(names) > 0 {
		// What is staged of a task file would show in `git diff HEAD`. With a damaged index, git shows no diff.
		reset := []string{"-C", worktree, "--literal-pathspecs", "reset", "-q", "--"}
		_, _ = g.run(ctx, nil, append(reset, names...)...)
		tracked, _ := g.run(ctx, nil, "-C", worktree, "ls-files", "-z")
		if err := g.hide(ctx, worktree, namesBelow(tracked, names)); err != nil {
			return err
		}
	}
	// This fails in the middle of a merge, which may be what the task is about.
	_, _ = g.run(ctx, nil, "-C", worktree, "update-index", "-q", "--refresh")
	return ctx.Err()
}

func (g gitRunner) hide(ctx context.Context, worktree string, listing []byte) error {
	if len(listing) == 0 {
		return nil
	}
	_, err := g.run(ctx, listing, "-C", worktree, "update-index", "--skip-worktree", "-z", "--stdin")
	return err
}

func isMissing(path string) bool {
	_, err := os.Lstat(path)
	return err != nil
}

// namesBelow returns the part of a listing with NULs that is one of the names, or lies in one.
func namesBelow(listing string, names []string) []byte {
	var chosen []byte
	for tracked := range strings.SplitSeq(listing, "\x00") {
		isBelow := func(name string) bool { return tracked == name || strings.HasPrefix(tracked, name+"/") }
		if slices.ContainsFunc(names, isBelow) {
			chosen = append(append(chosen, tracked...), 0)
		}
	}
	return chosen
}
