//go:build !unix

package record

import "io/fs"

func hasOtherNames(fs.FileInfo) bool { return false }
