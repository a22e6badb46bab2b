package drivers

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers/internal/api"
)

const maxDriverSize = text.MiB

// A driverFile is where a backend's shell driver is, or would be.
type driverFile struct {
	shown   string // as the original spelled it
	path    string // the same, unless the caller has changed folder since
	exists  bool
	text    string
	recoded bool
}

func readDriverFile(backend string, host *Host) (driverFile, error) {
	dir, absDir := host.Env["E2E_LIB_DIR"], host.Env["E2E_LIB_DIR"]
	if dir == "" && host.Caller != nil {
		dir, absDir = host.Caller.Dir, host.Caller.AbsDir
	}
	name := "/llm_judge_drivers/" + backend + ".sh"
	file := driverFile{shown: cmp.Or(dir, "<unset>") + name, path: absDir + name}
	if dir == "" {
		return file, nil
	}
	// A dangling link is a driver that was meant to run, so it must not yield to the built-in one.
	if _, err := os.Lstat(file.path); errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return file, nil
	}
	info, err := os.Stat(file.path)
	if err != nil {
		return file, err
	}
	if !info.Mode().IsRegular() {
		return file, fmt.Errorf("%s is not a regular file; remove it or put a driver there", file.shown)
	}
	if shown, err := os.Stat(file.shown); err == nil && os.SameFile(info, shown) {
		file.path = file.shown
	}
	data, err := text.ReadFile(file.path, maxDriverSize)
	if err != nil {
		return file, fmt.Errorf("cannot read %s: %w", file.shown, err)
	}

	// Other bytes are left alone: to a shell they are bytes.
	file.exists, file.text = true, strings.TrimPrefix(string(data), "\uFEFF")
	if text.IsWide(data) {
		file.text = text.Document(data)
	}
	if first, _, _ := strings.Cut(file.text, "\n"); strings.HasSuffix(first, "\r") {
		file.text = strings.ReplaceAll(file.text, "\r\n", "\n")
	}
	file.recoded = file.text != string(data)
	return file, nil
}

func digest(s string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(s))) }

const sealPrefix = "# judge built-in driver, sha256 "

// Seal marks the text of a driver file that only calls the built-in backend.
// The mark covers the text, so any release can tell whether the file was edited.
func Seal(backend, body string) string {
	return body + sealPrefix + digest(backend+"\n"+body) + "\n"
}

func (f driverFile) isSealed(backend string) bool {
	end := strings.LastIndex(f.text, sealPrefix)
	return end >= 0 && strings.TrimSpace(Seal(backend, f.text[:end])) == strings.TrimSpace(f.text)
}

// chooseFile returns the driver file to run, or nil for the built-in backend, and the reason.
func chooseFile(s config.Settings, host *Host, backend *api.Backend) (*driverFile, string, error) {
	isBuiltIn := backend != nil
	switch inside := host.Env[insideVariable]; {
	case isBuiltIn && s.Driver == "native":
		return nil, "the driver setting is native", nil
	case isBuiltIn && inside == s.Backend:
		return nil, "its own driver file is calling", nil
	case s.Driver == "native" || inside != "" && inside == s.Backend:
		return nil, "", &SetupError{Expected: "a built-in backend=" + s.Backend,
			Err: fmt.Errorf("there is none of that name; choose one such as %s", config.Nearest(s.Backend, BuiltIn()))}
	}

	file, err := readDriverFile(s.Backend, host)
	switch {
	case err != nil:
		return nil, "", brokenDriver(s.Backend, err)
	case !file.exists && (!isBuiltIn || s.Driver != "auto"):
		return nil, "", &NotFoundError{s.Backend, file.shown}
	case !file.exists:
		return nil, "there is no driver file", nil
	case s.Driver != "auto":
		return &file, "the driver setting is " + s.Driver, nil
	case isBuiltIn && file.isSealed(s.Backend):
		return nil, file.shown + " only calls the built-in backend", nil
	case !isBuiltIn || !slices.Contains(backend.StockFiles, digest(file.text)):
		return &file, "the file is there, and is not a stock driver", nil
	case host.StubsCurl():
		return &file, "the caller has replaced curl with a function", nil
	}
	return nil, file.shown + " is an unedited stock driver", nil
}
