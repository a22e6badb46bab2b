package compat

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"llmjudge/config/text"
	"llmjudge/drivers"
)

const localeDir = "/usr/lib/locale"

// usesUTF8 reports whether the caller's bash reads text as UTF-8. The shim
// knows; a command has to work it out as the C library would.
func usesUTF8(host *drivers.Host) func() bool {
	return sync.OnceValue(func() bool {
		if host.Caller != nil {
			return host.Caller.UTF8
		}
		name := cmp.Or(host.Env["LC_ALL"], host.Env["LC_CTYPE"], host.Env["LANG"])
		language, charset, _ := strings.Cut(name, ".")
		charset, _, _ = strings.Cut(strings.ToLower(strings.ReplaceAll(charset, "-", "")), "@")
		if host.OS != "linux" {
			return charset == "utf8" || name == "UTF-8"
		}
		return charset == "utf8" && isInstalled(host.Env["LOCPATH"], name, language+".utf8")
	})
}

// isInstalled matters because glibc falls back to C for a locale that it lacks, as in most containers.
func isInstalled(locPath string, names ...string) bool {
	if _, err := os.Stat(localeDir); err != nil {
		return true // not glibc, so every locale is UTF-8
	}
	for _, dir := range append(filepath.SplitList(locPath), localeDir) {
		for _, name := range names {
			if _, err := os.Stat(filepath.Join(dir, name, "LC_CTYPE")); err == nil {
				return true
			}
		}
	}
	archive, err := os.Open(localeDir + "/locale-archive")
	if err != nil {
		return false
	}
	defer archive.Close()
	index, _ := io.ReadAll(io.LimitReader(archive, text.MiB/4)) // the names come first
	return slices.ContainsFunc(names, func(name string) bool { return bytes.Contains(index, []byte(name+"\x00")) })
}
