package trial

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"llmjudge/compat/record"
)

// An original is a file or a folder of the user's, as it was when it was read. Every copy is made from this.
type original struct {
	path  string // resolved
	info  fs.FileInfo
	files []originalFile // each folder before what is in it

	// These are names from the top.
	omitted      []string
	repositories []repository
}

// An originalFile is a file, folder or link.
type originalFile struct {
	name          string // from the top, which is "."
	from          string // where it was read
	mode          fs.FileMode
	size          int64
	modTime       time.Time
	isInGitFolder bool // whether it is part of a repository's own folder

	target  string // of a link
	content content
	pieces  []string // if its text names the original's path: the text around each mention
}

// below returns a path's name from the top, if it is the original or lies in it.
func (o *original) below(path string) (name string, isBelow bool) {
	// Names are not compared, because a file system may ignore their case, and a link gives a folder a second one.
	for above := path; ; above = filepath.Dir(above) {
		if o.is(above) {
			return filepath.Join(".", strings.TrimPrefix(path, above)), true
		}
		if above == filepath.Dir(above) {
			return "", false
		}
	}
}

func (o *original) is(path string) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, o.info)
}

// A usage counts a workspace against its limits.
type usage struct {
	entries int
	bytes   int64
}

func (u *usage) add(name string, info fs.FileInfo) error {
	u.entries++
	if info.Mode().IsRegular() {
		u.bytes += info.Size()
	}
	if u.entries > maxEntries {
		return fmt.Errorf("with %q the workspace has more than the limit of %d files and folders", name, maxEntries)
	}
	if u.bytes > maxWorkspace {
		return fmt.Errorf("with %q the workspace is larger than the limit of 2 GiB", name)
	}
	return nil
}

// A reader reads one original. It writes to none of the user's files.
type reader struct {
	*original
	store   *store // nil to list the files without reading them
	omit    []fs.FileInfo
	tempDir string // where the copies of all runs are
	used    usage
}

// readOriginal reads a path that the user named, and so follows it if it is a link.
func readOriginal(ctx context.Context, path string, o Options, store *store) (*original, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	r := &reader{original: &original{path: resolve(path), info: info}, store: store, tempDir: o.TempDir}
	for _, omitted := range o.Omit {
		if info, err := os.Stat(omitted); err == nil {
			r.omit = append(r.omit, info)
		}
	}
	if r.isOmitted(info) {
		return nil, fmt.Errorf("%s holds the tasks, their criteria or their results, which the agent may not see", path)
	}
	return r.original, r.read(ctx, originalFile{name: ".", from: r.path}, info)
}

func (r *reader) isOmitted(info fs.FileInfo) bool { return isAmong(info, r.omit) }

func isAmong(info fs.FileInfo, others []fs.FileInfo) bool {
	return slices.ContainsFunc(others, func(other fs.FileInfo) bool { return os.SameFile(other, info) })
}

// read takes a file that has only its name, its source and isInGitFolder so far.
func (r *reader) read(ctx context.Context, file originalFile, info fs.FileInfo) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := r.used.add(file.from, info); err != nil {
		return fmt.Errorf("%w; use a smaller one, and let setup make the rest", err)
	}
	file.mode, file.size, file.modTime = info.Mode(), info.Size(), info.ModTime()
	if gitFolder, leadsOut := r.outerGitFolder(file); leadsOut {
		return r.readOuterRepository(ctx, file.name, gitFolder)
	}
	switch info.Mode().Type() {
	case fs.ModeDir:
		return r.readFolder(ctx, file)
	case fs.ModeSymlink:
		return r.readLink(file)
	case fs.ModeSocket:
		return nil // It stands for a program that listens in the original, such as git's file monitor.
	case 0:
		return r.readFile(file)
	}
	return fmt.Errorf("%s is a %s, which cannot be copied; remove it, and let setup make it",
		file.from, kind(info.Mode()))
}

func (r *reader) readFolder(ctx context.Context, folder originalFile) error {
	names, err := namesIn(folder.from)
	if err != nil {
		return err
	}
	if isGitFolder(names) {
		if err := r.checkGitFolder(folder.from, names); err != nil {
			return err
		}
		folder.isInGitFolder = true
		r.repositories = append(r.repositories, repository{name: folder.name})
	}
	if folder.isInGitFolder && r.isOuterWorktree(folder.from, names) {
		return nil
	}
	r.files = append(r.files, folder)
	// What judge eval has written holds criteria and answers.
	isReportFolder := slices.Contains(names, record.TrialsFolder) || slices.ContainsFunc(names, record.IsMark)
	for _, name := range names {
		isOfARun := folder.from == r.tempDir && strings.HasPrefix(name, tempPrefix)
		if isOfARun || isReportFolder && isReportName(name) {
			r.omitted = append(r.omitted, filepath.Join(folder.name, name))
		} else if err := r.readChild(ctx, folder, name); err != nil {
			return err
		}
	}
	return nil
}

func namesIn(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names, err
}

func isReportName(name string) bool {
	written := []string{
		record.TrialsFolder, record.FileName, string(record.Subjects), string(record.Prompts),
		"judge.count", ".judge.lock",
	}
	return slices.Contains(written, name) || record.IsMark(name)
}

func (r *reader) readChild(ctx context.Context, folder originalFile, name string) error {
	child := originalFile{
		name: filepath.Join(folder.name, name), from: filepath.Join(folder.from, name), isInGitFolder: folder.isInGitFolder,
	}
	// On Windows, os.SameFile may not know a file again by what a folder's listing says of it.
	info, err := os.Lstat(child.from)
	switch {
	case err != nil:
	case r.isOmitted(info):
		r.omitted = append(r.omitted, child.name)
	default:
		err = r.read(ctx, child, info)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil // Another program has removed it since the folder was listed, as happens to a lock file.
	}
	return err
}

func (r *reader) readLink(link originalFile) (err error) {
	if info, err := os.Stat(link.from); err == nil && r.isOmitted(info) {
		r.omitted = append(r.omitted, link.name)
		return nil
	}
	if link.target, err = os.Readlink(link.from); err != nil {
		return err
	}
	r.files = append(r.files, link)
	return nil
}

func (r *reader) readFile(file originalFile) error {
	if r.store != nil {
		opened, err := os.OpenFile(file.from, os.O_RDONLY|noPolling, 0)
		if err != nil {
			return err
		}
		defer opened.Close()
		if file.content, err = r.store.add(opened, file.size, maxWorkspace); err != nil {
			return err
		}
		if file.pieces, err = r.findMentions(file); err != nil {
			return err
		}
	}
	r.files = append(r.files, file)
	return nil
}
