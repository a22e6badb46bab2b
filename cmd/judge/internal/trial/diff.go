package trial

import (
	"bytes"
	"fmt"
	"io/fs"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"llmjudge/config/text"
)

// describe writes one change as git would. hidesContent reports that it says only that a binary file differs.
func describe(c change) (diff []byte, hidesContent bool, err error) {
	oldName, newName := quote("a/"+c.oldName), quote("b/"+c.newName)
	diff = fmt.Appendf(nil, "diff --git %s %s\n", oldName, newName)
	switch {
	case c.before == nil:
		oldName = "/dev/null"
		diff = fmt.Appendf(diff, "new %s mode %s\n", kind(c.after.mode), octal(c.after.mode))
	case c.after == nil:
		newName = "/dev/null"
		diff = fmt.Appendf(diff, "deleted %s mode %s\n", kind(c.before.mode), octal(c.before.mode))
	case c.before.mode != c.after.mode:
		diff = fmt.Appendf(diff, "old mode %s\nnew mode %s\n", octal(c.before.mode), octal(c.after.mode))
	}
	if c.oldName != c.newName {
		diff = fmt.Appendf(diff, "rename from %s\nrename to %s\n", quote(c.oldName), quote(c.newName))
	}
	if c.keepsContent() {
		return diff, false, nil
	}

	binaryNote := fmt.Sprintf("Binary files %s and %s differ\n", oldName, newName)
	if isBinary(c.oldName, c.before) || isBinary(c.newName, c.after) {
		return append(diff, binaryNote...), true, nil
	}
	before, err := textOf(c.oldName, c.before)
	if err != nil {
		return nil, false, err
	}
	after, err := textOf(c.newName, c.after)
	if err != nil {
		return nil, false, err
	}
	if bytes.IndexByte(before.text, 0) >= 0 || bytes.IndexByte(after.text, 0) >= 0 {
		return append(diff, binaryNote...), true, nil
	}

	isEdit := c.before != nil && c.after != nil
	forms := ""
	if isEdit {
		forms = alignForms(&before, &after)
	}
	diff = append(diff, forms...)
	if hunks := hunksOf(before.text, after.text); len(hunks) > 0 {
		diff = append(fmt.Appendf(diff, "--- %s\n+++ %s\n", oldName, newName), hunks...)
	} else if isEdit && forms == "" {
		diff = fmt.Appendf(diff, "Files %s and %s differ in their encoding\n", oldName, newName)
	}
	return diff, false, nil
}

// textOf returns the text of a file, or the target of a link.
func textOf(name string, e *entry) (textFile, error) {
	switch {
	case e == nil:
		return textFile{}, nil
	case e.mode.Type() == fs.ModeSymlink:
		return textFile{text: []byte(strings.ToValidUTF8(e.target, "\uFFFD"))}, nil
	case e.size > maxTextFile:
		return textFile{}, fmt.Errorf("the changed text file %q is larger than the limit of %d MiB; %s",
			name, maxTextFile/text.MiB, hintToExclude)
	}
	data, err := e.read(e.size)
	return decodeText(data), err
}

func isBinary(name string, e *entry) bool {
	if e == nil {
		return false
	}
	head := e.head()
	return isDocument(name, head) || text.Binary(head) != "" || bytes.IndexByte(head, 0) >= 0 && !text.IsWide(head)
}

// isDocument goes by the first bytes, so that a text file named chart.png is shown as the text that it is.
func isDocument(name string, head []byte) bool {
	if text.MediaType(head) != "" {
		return true
	}
	isOffice := slices.Contains([]string{".docx", ".xlsx", ".pptx"}, strings.ToLower(path.Ext(name)))
	return isOffice && bytes.HasPrefix(head, []byte("PK\x03\x04"))
}

// quote keeps a name on one line, so that it cannot pass for a part of the diff.
func quote(name string) string {
	if quoted := strconv.Quote(name); quoted != `"`+name+`"` {
		return quoted
	}
	return name
}

// kind has git's word for a file and a link, and the usual one for what git does not store.
func kind(mode fs.FileMode) string {
	switch mode.Type() {
	case 0, fs.ModeSymlink:
		return "file"
	case fs.ModeDir:
		return "folder"
	case fs.ModeNamedPipe:
		return "named pipe"
	case fs.ModeSocket:
		return "socket"
	}
	return "special file"
}

// octal writes a mode as stat(2) and git number it.
func octal(mode fs.FileMode) string {
	bits := uint32(mode.Perm())
	if runtime.GOOS == "windows" {
		bits &^= 0o022 // Windows has no such bits, and the usual umask makes the diff that of other systems.
	}
	switch mode.Type() {
	case fs.ModeSymlink:
		return "120000"
	case fs.ModeDir:
		bits |= 0o040000
	case 0:
		bits |= 0o100000
	}
	for flag, bit := range map[fs.FileMode]uint32{fs.ModeSetuid: 0o4000, fs.ModeSetgid: 0o2000, fs.ModeSticky: 0o1000} {
		if mode&flag != 0 {
			bits |= bit
		}
	}
	return fmt.Sprintf("%06o", bits)
}
