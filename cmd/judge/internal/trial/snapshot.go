package trial

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"syscall"

	"llmjudge/config/text"
)

// noPolling spares the four system calls by which Go tries to poll a file. It also keeps a pipe from blocking.
const noPolling = syscall.O_NONBLOCK

// An entry is a file, folder or link of the copy.
type entry struct {
	mode    fs.FileMode
	content        // of a file
	target  string // of a link
	empty   bool   // of a folder
	// ignoredAs is the name that a .gitignore matched: its own, or that of a folder above it. It is empty if none did.
	ignoredAs string
}

// A snapshot is the copy at one moment. It holds the files' bytes, since their times prove nothing.
type snapshot struct {
	dir     string
	store   *store
	filter  *filter
	entries map[string]*entry
	earlier *snapshot // nil in the one from before the agent
	used    usage
}

func takeSnapshot(ctx context.Context, dir string, store *store, exclude []string) (*snapshot, error) {
	s := &snapshot{dir: dir, store: store, filter: &filter{exclude: exclude, rules: map[string][]ignoreRule{}}}
	return s, s.fill(ctx)
}

// takeAgain keeps the .gitignore files of the first snapshot, so that the agent cannot hide its changes.
func (s *snapshot) takeAgain(ctx context.Context) (*snapshot, error) {
	later := &snapshot{dir: s.dir, store: s.store, filter: s.filter, earlier: s}
	return later, later.fill(ctx)
}

func (s *snapshot) fill(ctx context.Context) error {
	info, err := os.Lstat(s.dir)
	if err != nil || !info.IsDir() {
		return errors.New("the workspace's own folder was removed or replaced")
	}
	s.entries = make(map[string]*entry)
	return s.add(ctx, ".", info, "")
}

// add follows no link.
func (s *snapshot) add(ctx context.Context, name string, info fs.FileInfo, ignoredAs string) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	if ignoredAs == "" {
		if err := s.used.add(name, info); err != nil {
			return fmt.Errorf("%w; %s", err, hintToExclude)
		}
	}
	location := filepath.Join(s.dir, name)
	e := &entry{mode: info.Mode(), ignoredAs: ignoredAs}
	isOnlyNamed := ignoredAs != "" && s.earlier != nil && s.earlier.entries[name] == nil
	switch {
	case e.mode.IsDir():
		defer allow(location, e.mode, 0o500)()
		err = s.addChildren(ctx, name, e)
	case e.mode.Type() == fs.ModeSymlink:
		e.target, err = os.Readlink(location)
	case e.mode.IsRegular() && !isOnlyNamed:
		defer allow(location, e.mode, 0o400)()
		err = s.addContent(location, e, info.Size())
	}
	if err == nil {
		s.entries[name] = e
	}
	return err
}

func (s *snapshot) addContent(location string, e *entry, size int64) error {
	file, err := os.OpenFile(location, os.O_RDONLY|noPolling, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	var limit int64 = max(maxTextFile, maxDocumentBytes)
	if e.ignoredAs != "" {
		limit = maxIgnoredFile
	}
	e.content, err = s.store.add(file, size, limit)
	return err
}

func (s *snapshot) addChildren(ctx context.Context, name string, folder *entry) error {
	children, err := os.ReadDir(filepath.Join(s.dir, name))
	if err != nil {
		return err
	}
	folder.empty = len(children) == 0
	if s.earlier == nil && folder.ignoredAs == "" {
		if err := s.readIgnoreFile(name, children); err != nil {
			return err
		}
	}
	for _, child := range children {
		childName := path.Join(name, child.Name())
		if s.filter.excludes(childName) {
			continue
		}
		ignoredAs := folder.ignoredAs
		if ignoredAs == "" && s.filter.ignores(childName, child.IsDir()) {
			ignoredAs = childName
		}
		info, err := child.Info()
		if err == nil {
			err = s.add(ctx, childName, info, ignoredAs)
		}
		// A server that is still running may remove a file at any moment,
		// and a container may leave an ignored folder that only root can read.
		isPassedOver := errors.Is(err, fs.ErrNotExist) || ignoredAs != "" && errors.Is(err, fs.ErrPermission)
		if err != nil && !isPassedOver {
			return err
		}
	}
	return nil
}

func (s *snapshot) readIgnoreFile(folder string, children []fs.DirEntry) error {
	for _, child := range children {
		// Like git, this does not follow a .gitignore that is a link.
		if child.Name() == ".gitignore" && child.Type().IsRegular() {
			content, err := text.ReadFile(filepath.Join(s.dir, folder, child.Name()), maxTextFile)
			s.filter.rules[folder] = parseIgnore(string(content))
			return err
		}
	}
	return nil
}

// allow lets us read what was made unreadable, until restore is called. If it cannot, the read says so.
func allow(location string, mode, needed fs.FileMode) (restore func()) {
	if mode&needed == needed {
		return func() {}
	}
	_ = os.Chmod(location, mode|needed)
	return func() { _ = os.Chmod(location, mode) }
}
