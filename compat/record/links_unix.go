//go:build unix

package record

import (
	"io/fs"
	"syscall"
)

// hasOtherNames finds a hard link, which may be any file of the disk.
func hasOtherNames(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink > 1
}
