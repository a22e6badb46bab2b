package broker

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// longestSocketPath is the limit on macOS; Linux allows four more.
const longestSocketPath = 103

// listenOnSocket makes a socket of mode 0600 in a folder of mode 0700. It never changes a folder that was there.
func (b *Broker) listenOnSocket(path string) (net.Listener, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if len(path) > longestSocketPath {
		return nil, fmt.Errorf("the socket's path %s is longer than %d bytes; choose a shorter one", path, longestSocketPath)
	}
	dir := filepath.Dir(path)
	switch info, err := os.Stat(dir); {
	case errors.Is(err, fs.ErrNotExist):
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return nil, fmt.Errorf("cannot make the socket's folder: %w", err)
		}
		b.undo = append(b.undo, func() { os.Remove(dir) })
	case err != nil:
		return nil, err
	case info.Mode().Perm()&0o077 != 0 && b.host.OS != "windows":
		return nil, fmt.Errorf("the socket's folder %s has mode %o, so others can enter it; name a new folder, or one of mode 700", dir, info.Mode().Perm())
	}

	if info, err := os.Lstat(path); err == nil {
		if info.Mode().Type() != fs.ModeSocket {
			return nil, fmt.Errorf("%s exists and is not a socket; choose another path", path)
		}
		if conn, err := net.Dial("unix", path); err == nil {
			conn.Close()
			return nil, fmt.Errorf("another program is listening at %s; choose another path", path)
		}
		os.Remove(path) // a killed broker left it
	}
	listener, err := net.Listen("unix", path)
	if err != nil {
		return nil, err
	}
	b.socket, b.undo = path, append(b.undo, func() { listener.Close() })
	return listener, os.Chmod(path, 0o600)
}

// writeEnvFile also writes the settings that were changed, since a container has none of the host's files.
func (b *Broker) writeEnvFile(path string, added config.Env, s config.Settings) error {
	env := maps.Clone(added)
	for _, key := range config.Keys() {
		// The broker supplies the endpoint, and a path on the host means nothing inside.
		if value := s.Value(key.Name); value.Origin != "" && !slices.Contains([]string{"endpoint", "cache", "offline", "key_command"}, key.Name) {
			env[key.Variable()] = value.Text
		}
	}
	if delete(env, "E2E_JUDGE_STRICT"); s.Strict {
		env["E2E_JUDGE_STRICT"] = "1"
	}
	lines := assignments(env)
	if i := slices.IndexFunc(lines, func(line string) bool { return strings.ContainsAny(line, "\r\n") }); i >= 0 {
		return fmt.Errorf("%q holds a line break, which --env-file cannot carry", lines[i])
	}

	// Only an empty file, as from mktemp, or one that a killed broker left, may be replaced.
	if info, err := os.Lstat(path); err == nil {
		var old []byte
		if info.Mode().IsRegular() {
			old, _ = text.ReadFile(path, text.MiB)
		}
		if !info.Mode().IsRegular() || info.Size() > 0 && !strings.Contains(string(old), drivers.PlaceholderVariable+"=") {
			return fmt.Errorf("%s exists, and --env-file would overwrite and then remove it; choose another path", path)
		}
		os.Remove(path)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return fmt.Errorf("cannot write --env-file: %w", err)
	}
	b.undo = append(b.undo, func() { os.Remove(path) })
	_, err = file.WriteString(strings.Join(lines, "\n") + "\n")
	return errors.Join(err, file.Close())
}
