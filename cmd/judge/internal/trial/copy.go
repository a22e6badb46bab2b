package trial

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// modeBits are the parts of a mode that chmod sets.
const modeBits = fs.ModePerm | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky

// A root is an original, and its place in the copy.
type root struct {
	*original
	to string
}

// A copier makes one copy. It makes the links last, so that it never writes through one.
type copier struct {
	*Trial
	links   []link
	folders []folder
	altered []string // the paths in the copy that are missing, or are not as in the original
}

type folder struct {
	path string
	originalFile
}

func (t *Trial) copyWorkspace(ctx context.Context) error {
	c := &copier{Trial: t}
	if err := os.Mkdir(c.dir, 0o755); err != nil {
		return err
	}
	if workspace := c.spec.Workspace; workspace != "" {
		if info, err := os.Stat(workspace); err == nil && !info.IsDir() {
			return fmt.Errorf("%s is not a folder", workspace)
		}
		if err := c.copyRoot(ctx, workspace, c.dir); err != nil {
			return err
		}
	}
	for _, file := range c.spec.Files {
		if err := c.place(ctx, file); err != nil {
			return err
		}
	}
	if err := c.makeLinks(); err != nil {
		return err
	}
	if err := c.confineGit(ctx); err != nil {
		return err
	}
	// A folder gets its mode only now, since it may be read-only.
	for _, folder := range slices.Backward(c.folders) {
		if err := setAttributes(folder.path, folder.mode, folder.modTime); err != nil {
			return err
		}
	}
	return nil
}

func (c *copier) place(ctx context.Context, file File) error {
	if !filepath.IsLocal(file.Path) {
		return fmt.Errorf("%q is outside the workspace; write a relative path that stays in it", file.Path)
	}
	to := filepath.Join(c.dir, file.Path)
	if err := os.MkdirAll(filepath.Dir(to), 0o755); err != nil {
		return err
	}
	// The file takes the place of one that the workspace has.
	c.links = slices.DeleteFunc(c.links, func(l link) bool { return l.to == to })
	if info, err := os.Lstat(to); err == nil && !info.IsDir() {
		if err := os.Remove(to); err != nil {
			return err
		}
	}
	if file.Source != "" {
		return c.copyRoot(ctx, file.Source, to)
	}
	return os.WriteFile(to, []byte(file.Content), 0o644)
}

func (c *copier) copyRoot(ctx context.Context, source, to string) error {
	o, err := c.batch.original(ctx, source)
	if err != nil {
		return err
	}
	c.roots = append(c.roots, root{o, to})
	for _, name := range o.omitted {
		c.altered = append(c.altered, filepath.Join(to, name))
	}
	for _, file := range o.files {
		if err := ctx.Err(); err != nil {
			return err
		}
		path := filepath.Join(to, file.name)
		switch file.mode.Type() {
		case fs.ModeDir:
			c.folders = append(c.folders, folder{path, file})
			err = os.MkdirAll(path, 0o700)
		case fs.ModeSymlink:
			c.links = append(c.links, link{file.from, path, file.target})
		default:
			err = c.copyFile(file, path, to)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// copyFile writes a file. Where that names the original's path, it gets top in its place.
func (c *copier) copyFile(file originalFile, path, top string) error {
	var data io.Reader = io.NewSectionReader(file.content.stored, 0, file.content.storedSize())
	modTime := file.modTime
	if file.pieces != nil {
		data = strings.NewReader(strings.Join(file.pieces, filepath.ToSlash(top)))
		modTime = modTime.Add(-time.Minute) // Python would use its compiled form of a file with the same time.
		c.altered = append(c.altered, path)
	}
	c.store.known[file.content.fingerprint] = file.content // So the snapshot need not store it again.
	if err := c.writeFile(path, data, file.mode); err != nil {
		return err
	}
	return setAttributes(path, file.mode, modTime)
}

func (c *copier) writeFile(path string, data io.Reader, mode fs.FileMode) error {
	// A program cannot be run while the child of another run's fork holds it open: go.dev/issue/22315.
	if mode&0o111 != 0 {
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC|noPolling, 0o600)
	if err != nil {
		return err
	}
	if _, err := c.store.copyBytes(file, data); err != nil {
		file.Close()
		return err
	}
	return file.Close()
}

// setAttributes also sets the time, by which make and git tell what has changed.
func setAttributes(path string, mode fs.FileMode, modTime time.Time) error {
	if err := os.Chtimes(path, modTime, modTime); err != nil {
		return err
	}
	return os.Chmod(path, mode&modeBits)
}

// removeAll also removes read-only folders, such as those of Go's module cache.
func removeAll(dir string) error {
	if os.RemoveAll(dir) == nil {
		return nil
	}
	// WalkDir visits a folder before it reads it, and follows no link. RemoveAll reports what is still wrong.
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700)
		}
		return nil
	})
	return os.RemoveAll(dir)
}
