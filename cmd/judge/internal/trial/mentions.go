package trial

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"llmjudge/config/text"
)

// maxMentioning is the size up to which a file is searched for the original's path.
const maxMentioning = text.MiB

// findMentions splits a file that tells a tool where the project is, such as the one that an editable install
// leaves. It returns the text around each mention of the original's path, or nil if there is none.
func (r *reader) findMentions(file originalFile) ([]string, error) {
	if file.size > maxMentioning || !r.info.IsDir() || !namesLocations(file) {
		return nil, nil
	}
	data, err := file.content.read(maxMentioning)
	return r.splitAtMentions(data), err
}

// namesLocations knows the files in which git, Python's installers and pnpm write absolute paths.
// The user's own files are never rewritten, since "/app" in one of those may mean anything.
func namesLocations(file originalFile) bool {
	name, folder := filepath.Base(file.from), filepath.Dir(file.from)
	if file.isInGitFolder {
		return slices.Contains([]string{"config", "config.worktree", "gitdir", "commondir"}, name)
	}
	switch filepath.Base(folder) {
	case "site-packages", "dist-packages", ".bin":
		return true
	case "bin", "Scripts":
		return name == ".git" || isPythonEnvironment(filepath.Dir(folder))
	}
	return name == ".git" || name == "pyvenv.cfg"
}

// pathStart finds where an absolute path begins in a script or a file of settings.
var pathStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:^|file://|[\s'"=:!(])((?:[A-Za-z]:)?[/\\]+)`)
})

func (o *original) splitAtMentions(data []byte) []string {
	if bytes.IndexByte(data, 0) >= 0 {
		return nil // A path of another length would break a binary file.
	}
	whole := string(data)
	var pieces []string
	pieceStart := 0
	for _, match := range pathStart().FindAllStringSubmatchIndex(whole, -1) {
		start, opening := match[2], whole[match[2]:match[3]]
		// Two slashes start the name of a host, which is not to be contacted.
		if start < pieceStart || strings.HasPrefix(filepath.ToSlash(opening), "//") {
			continue
		}
		if length := o.lengthOfMention(whole[start:]); length > 0 {
			pieces = append(pieces, whole[pieceStart:start])
			pieceStart = start + length
		}
	}
	if pieces == nil {
		return nil
	}
	return append(pieces, whole[pieceStart:])
}

// lengthOfMention returns how much of the start of a text is a path of the original, under any spelling, or 0.
func (o *original) lengthOfMention(text string) int {
	const endOfPath = "\r\n"
	text += "\n"
	for end := 1; end < len(text); end++ {
		isSeparator := os.IsPathSeparator(text[end])
		if !isSeparator && !strings.ContainsRune(endOfPath+` '":;)`, rune(text[end])) {
			continue
		}
		info, err := os.Stat(text[:end])
		switch {
		case err == nil && os.SameFile(info, o.info):
			return end
		case err != nil && isSeparator, strings.ContainsRune(endOfPath, rune(text[end])):
			return 0
		}
	}
	return 0
}
