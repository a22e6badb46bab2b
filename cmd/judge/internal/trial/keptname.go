package trial

import (
	"fmt"
	"path"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// keptNames gives documents names that Windows and GitHub's artifacts take, and that differ in more than their case.
// It holds the names so far in lower case, each with whether it is that of a folder.
type keptNames map[string]bool

// add returns a document's own path if that can be kept, and otherwise a short name with no folder.
func (k keptNames) add(original string) string {
	const longest = 100 // Windows allows 260 characters for the whole path.
	name := original
	for number := 1; len(name) > longest || name != portable(name) || !k.isFree(name); number++ {
		base := portable(path.Base(original))
		base = strings.ToValidUTF8(base[max(len(base)-longest/2, 0):], "")
		name = fmt.Sprintf("%d-%s", number, base)
	}
	lower := strings.ToLower(name)
	k[lower] = false
	for folder := path.Dir(lower); folder != "."; folder = path.Dir(folder) {
		k[folder] = true
	}
	return name
}

func (k keptNames) isFree(name string) bool {
	name = strings.ToLower(name)
	if _, isTaken := k[name]; isTaken {
		return false
	}
	for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
		if isFolder, isTaken := k[folder]; isTaken && !isFolder {
			return false
		}
	}
	return true
}

// badEnds finds a device of Windows, the dot or space that Windows drops from the end of a name,
// and the leading dot for which GitHub leaves a file out of an artifact.
var badEnds = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)[0-9¹²³]|conin\$|conout\$) *(\.|$)|^\.|[. ]$`)
})

func portable(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(`<>:"\|?*`, r) {
			return '_'
		}
		return r
	}, name)
	parts := strings.Split(name, "/")
	for i, part := range parts {
		parts[i] = badEnds().ReplaceAllString(part, "${1}_")
	}
	return strings.Join(parts, "/")
}
