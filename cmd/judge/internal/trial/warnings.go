package trial

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// findChange returns the path of a file that has been added, changed or removed since the original was read.
func (o *original) findChange(ctx context.Context, options Options) (path string, found bool) {
	now, err := readOriginal(ctx, o.path, options, nil)
	if err != nil {
		return o.path, ctx.Err() == nil
	}
	before, after := o.watchedFiles(), now.watchedFiles()
	for _, file := range slices.Concat(now.files, o.files) {
		if before[file.name] == after[file.name] {
			continue
		}
		if info, err := os.Stat(file.from); err != nil || !isAmong(info, options.Logs) {
			return file.from, true
		}
	}
	return "", false
}

// A stamp is what shows that a file has been written to.
type stamp struct {
	mode          fs.FileMode
	size, modTime int64
}

// watchedFiles leaves out what changes by itself: git's own files, which an editor keeps fresh, and reports.
func (o *original) watchedFiles() map[string]stamp {
	watched := make(map[string]stamp)
	for _, file := range o.files {
		isOfAReport := slices.ContainsFunc(strings.Split(file.name, string(filepath.Separator)), isReportName)
		if !file.mode.IsDir() && !file.isInGitFolder && !isOfAReport {
			watched[file.name] = stamp{file.mode, file.size, file.modTime.UnixNano()}
		}
	}
	return watched
}

// findCopiesOf returns the paths of the files that have most of the lines of another, as a backup of it has.
func (o *original) findCopiesOf(path string) []string {
	const mostlyAlike = 0.75
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	data, _ := os.ReadFile(path) // It has just been read as a task file.
	wanted := sampleOf(data)
	var copies []string
	for _, file := range o.files {
		if file.isInGitFolder || !haveLikeSizes(file.content.size, info.Size()) {
			continue
		}
		if file.content.sample().likeness(wanted) >= mostlyAlike {
			copies = append(copies, file.from)
		}
	}
	return copies
}
