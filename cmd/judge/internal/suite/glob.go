package suite

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

const wildcards = "*?["

func (s *Suite) expand(pattern string) (paths []string, isGlob bool, err error) {
	literal := s.resolve(pattern)
	if _, err := os.Stat(literal); err == nil || !strings.ContainsAny(pattern, wildcards) {
		return []string{literal}, false, nil
	}
	// The suite's own folder is a name, whatever characters it has.
	root, pattern := filepath.Dir(s.Path), filepath.Clean(pattern)
	if filepath.IsAbs(pattern) {
		root = filepath.VolumeName(pattern) + string(filepath.Separator)
		pattern = strings.TrimPrefix(pattern, root)
	}
	parts := strings.Split(pattern, string(filepath.Separator))
	if parts[len(parts)-1] == "**" {
		parts = append(parts, "*")
	}
	for _, part := range parts {
		if _, err := filepath.Match(part, ""); err != nil {
			return nil, true, errBadGlob
		}
		if part != "**" && strings.Contains(part, "**") {
			return nil, true, errors.New("has ** inside a name, where it would not reach deeper folders; write it as in out/**/*.txt")
		}
	}
	if paths, err = glob(root, parts, nil); err != nil {
		return nil, true, err
	}
	if len(paths) == 0 {
		return nil, true, errors.New("matches no file; paths are relative to the suite")
	}
	// Folder by folder. Two ** can reach one file in two ways.
	slices.SortFunc(paths, func(a, b string) int {
		return slices.Compare(strings.Split(a, string(filepath.Separator)), strings.Split(b, string(filepath.Separator)))
	})
	return slices.Compact(paths), true, nil
}

var errBadGlob = errors.New("is not a valid glob; close its [")

// glob lists the files under path that match parts. Unlike [filepath.Glob], it fails where it cannot look.
// above holds the folders that the current ** came through.
func glob(path string, parts []string, above []fs.FileInfo) (files []string, err error) {
	info, err := os.Stat(path)
	switch {
	case len(parts) == 0 && err == nil && info.IsDir():
		return nil, nil
	case len(parts) == 0:
		// A broken link stays, for checkFile to name.
		if _, err := os.Lstat(path); isAbsent(err) {
			return nil, nil
		}
		return []string{path}, nil
	case isAbsent(err), err == nil && !info.IsDir():
		return nil, nil
	case err != nil:
		return nil, unreadable(path, err)
	case slices.ContainsFunc(above, func(dir fs.FileInfo) bool { return os.SameFile(dir, info) }):
		return nil, nil // a link that leads back up
	case !strings.ContainsAny(parts[0], wildcards+`\`):
		return glob(filepath.Join(path, parts[0]), parts[1:], nil)
	}

	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	part, rest := parts[0], parts[1:]
	skipsHidden := part == "**" || len(rest) == 0 && !strings.HasPrefix(part, ".")
	if part == "**" {
		if files, err = glob(path, rest, nil); err != nil {
			return nil, err
		}
		rest, above = parts, append(above, info)
	}
	for _, entry := range entries {
		matches, err := filepath.Match(part, entry.Name())
		if err != nil {
			return nil, errBadGlob
		}
		if matches && (!skipsHidden || !strings.HasPrefix(entry.Name(), ".")) {
			found, err := glob(filepath.Join(path, entry.Name()), rest, above)
			if err != nil {
				return nil, err
			}
			files = append(files, found...)
		}
	}
	return files, nil
}

func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

func unreadable(path string, err error) error {
	return fmt.Errorf("cannot look in %s: %w; make it readable, or narrow the glob", path, errors.Unwrap(err))
}
