package trial

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"llmjudge/config/text"
)

// A repository is a folder of git's in an original.
type repository struct {
	name string // from the top
	// wasOutside means that the original has only a pointer here, as a worktree or a submodule has.
	wasOutside bool
}

// isGitFolder goes by what is in a folder, as git does, since a bare repository may have any name.
func isGitFolder(names []string) bool {
	return slices.Contains(names, "HEAD") && slices.Contains(names, "objects") && slices.Contains(names, "refs")
}

// checkGitFolder refuses a repository that shares its history with another through links.
func (r *reader) checkGitFolder(folder string, names []string) error {
	for _, name := range names {
		path := filepath.Join(folder, name)
		if info, err := os.Lstat(path); err != nil || info.Mode().Type() != fs.ModeSymlink || name == "hooks" {
			continue
		}
		if _, isCopied := r.below(resolve(path)); !isCopied {
			return errLeadsToRepository(path, resolve(path))
		}
	}
	return nil
}

func errLeadsToRepository(from, to string) error {
	return fmt.Errorf("%s leads to %s, so git in the copy would change your own files; use a clone as the workspace",
		from, to)
}

// pathIn returns the resolved path that one of git's files holds after a prefix, or "" if it holds none.
func pathIn(file, prefix string) string {
	data, _ := text.ReadFile(file, text.MiB) // Git finds no path in a file that cannot be read, either.
	path, hasPrefix := strings.CutPrefix(string(data), prefix)
	path = strings.TrimSpace(path)
	if !hasPrefix || path == "" {
		return ""
	}
	if !filepath.IsAbs(path) {
		path = filepath.Dir(file) + string(filepath.Separator) + path
	}
	return resolve(path)
}

// commonFolder returns the folder that a worktree's own shares with the other worktrees.
func commonFolder(gitFolder string) string {
	if common := pathIn(filepath.Join(gitFolder, "commondir"), ""); common != "" {
		return common
	}
	return gitFolder
}

// outerGitFolder returns the folder that a .git file or link leads to, if that is not part of the original.
func (r *reader) outerGitFolder(file originalFile) (folder string, leadsOut bool) {
	if filepath.Base(file.name) != ".git" || file.mode.IsDir() {
		return "", false
	}
	folder = resolve(file.from)
	if info, err := os.Stat(folder); err == nil && info.Mode().IsRegular() {
		folder = pathIn(file.from, "gitdir:")
	}
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return "", false
	}
	_, isCopied := r.below(commonFolder(folder))
	return folder, !isCopied
}

// isOuterWorktree knows a repository's entry for a worktree elsewhere, which `git worktree repair` would write to.
func (r *reader) isOuterWorktree(folder string, names []string) bool {
	if filepath.Base(filepath.Dir(folder)) != "worktrees" || !slices.Contains(names, "gitdir") {
		return false
	}
	_, isCopied := r.below(pathIn(filepath.Join(folder, "gitdir"), ""))
	return !isCopied
}

// sharedByWorktrees is what gitrepository-layout(5) keeps in the common folder, and the store of Git LFS.
// All else there is the state of the main worktree.
var sharedByWorktrees = []string{
	"branches", "config", "description", "hooks", "info", "lfs", "logs", "objects", "packed-refs", "refs", "remotes",
	"rr-cache", "shallow",
}

// readOuterRepository puts a whole repository in the place of a pointer to one.
func (r *reader) readOuterRepository(ctx context.Context, name, gitFolder string) error {
	info, err := os.Stat(gitFolder)
	if err != nil {
		return err
	}
	folder := originalFile{name: name, from: gitFolder, mode: info.Mode(), modTime: info.ModTime(), isInGitFolder: true}
	r.files = append(r.files, folder)
	r.repositories = append(r.repositories, repository{name: name, wasOutside: true})

	if common := commonFolder(gitFolder); common != gitFolder {
		if _, err := os.Stat(filepath.Join(common, "reftable")); err == nil {
			return errLeadsToRepository(gitFolder, common) // Two tables of references cannot be joined by copying.
		}
		shared := folder
		shared.from = common
		if err := r.readGitFiles(ctx, shared, sharedByWorktrees); err != nil {
			return err
		}
	}
	names, err := namesIn(gitFolder)
	if err != nil {
		return err
	}
	// Each submodule has a pointer of its own, and is read through that.
	leadElsewhere := []string{"commondir", "gitdir", "locked", "modules", "worktrees"}
	names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(leadElsewhere, name) })
	return r.readGitFiles(ctx, folder, names)
}

func (r *reader) readGitFiles(ctx context.Context, folder originalFile, names []string) error {
	if err := r.checkGitFolder(folder.from, names); err != nil {
		return err
	}
	for _, name := range names {
		if err := r.readChild(ctx, folder, name); err != nil {
			return err
		}
	}
	return nil
}
