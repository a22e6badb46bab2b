package view

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"llmjudge/config/text"
	"llmjudge/drivers"
)

// stateDir returns the folder of the root secret and of the sockets, which only the user can enter.
func stateDir(host *drivers.Host) (string, error) {
	base := host.Env["XDG_STATE_HOME"]
	if base == "" && host.Env["HOME"] == "" {
		return "", errors.New("there is no folder for the sign-in's secret; set HOME or XDG_STATE_HOME")
	}
	dir := filepath.Join(cmp.Or(base, host.Env["HOME"]+"/.local/state"), "judge")
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", fmt.Errorf("cannot make the folder of the sign-in's secret: %w; set XDG_STATE_HOME to one that you can write", err)
	}
	return dir, checkPrivate(dir, "700", host)
}

func checkPrivate(path, mode string, host *drivers.Host) error {
	info, err := os.Stat(path)
	if err == nil && info.Mode().Perm()&0o077 != 0 && host.OS != "windows" {
		return fmt.Errorf("%s has mode %o, so others may have the sign-in's secret; remove it to get a new one, or give it mode %s", path, info.Mode().Perm(), mode)
	}
	return err
}

// rootSecret returns the user's own, or else the one in the state folder, which it makes on first use.
func rootSecret(host *drivers.Host) (string, error) {
	if given := strings.TrimSpace(host.Env[RootVariable]); given != "" {
		return given, nil
	}
	dir, err := stateDir(host)
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "view-token")
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		// By a link, so that two servers that start together agree on one whole secret.
		temp := path + "." + rand.Text()
		defer os.Remove(temp)
		if err := os.WriteFile(temp, []byte(rand.Text()+rand.Text()+"\n"), 0o600); err != nil {
			return "", err
		}
		if err := os.Link(temp, path); err != nil && !errors.Is(err, fs.ErrExist) {
			return "", err
		}
	}
	if err := checkPrivate(path, "600", host); err != nil {
		return "", err
	}
	data, err := text.ReadFile(path, text.MiB)
	if secret := strings.TrimSpace(string(data)); err == nil && len(secret) >= shortestRoot {
		return secret, nil
	}
	return "", fmt.Errorf("%s does not hold a secret; remove it to get a new one", path)
}

const shortestRoot = 16

// atSocket calls use with a path to a socket in dir that is short enough for the system.
func atSocket(dir, name string, use func(path string) error) error {
	const longest = 103
	if path := filepath.Join(dir, name); len(path) <= longest {
		return use(path)
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", folder.Fd(), name))
}

// handOutLinks answers each connection to a private socket with a new link.
func (s *Server) handOutLinks() error {
	dir, err := stateDir(s.host)
	if err != nil {
		return err
	}
	name := "view-" + s.port + ".sock"
	os.Remove(filepath.Join(dir, name)) // we hold the port, so a killed server left it
	var listener *net.UnixListener
	err = atSocket(dir, name, func(path string) (err error) {
		listener, err = net.ListenUnix("unix", &net.UnixAddr{Name: path})
		return err
	})
	if err != nil {
		return err
	}
	listener.SetUnlinkOnClose(false)
	s.undo = append(s.undo, func() {
		os.Remove(filepath.Join(dir, name))
		listener.Close()
	})
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			fmt.Fprintln(conn, s.Link())
			conn.Close()
		}
	}()
	return os.Chmod(filepath.Join(dir, name), 0o600)
}

// AskForLink returns a new link from the server on a port, or with port 0 from the one that started last.
func AskForLink(host *drivers.Host, port int) (link string, err error) {
	dir, err := stateDir(host)
	if err != nil {
		return "", err
	}
	entries, _ := os.ReadDir(dir) // a folder that cannot be read has no server
	started := func(entry fs.DirEntry) (at time.Time) {
		if info, err := entry.Info(); err == nil {
			at = info.ModTime()
		}
		return at
	}
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return started(b).Compare(started(a)) })
	for _, entry := range entries {
		if entry.Type() != fs.ModeSocket || port != 0 && entry.Name() != fmt.Sprintf("view-%d.sock", port) {
			continue
		}
		if atSocket(dir, entry.Name(), func(path string) (err error) { link, err = readLink(path); return err }) == nil {
			return link, nil
		}
	}
	if port != 0 {
		return "", fmt.Errorf("no `judge view` of this user is on port %d; leave out --port, or start one", port)
	}
	return "", errors.New("no `judge view` is running for this user; start one")
}

func readLink(socket string) (string, error) {
	const patience = 2 * time.Second
	conn, err := net.DialTimeout("unix", socket, patience)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(patience)) // a broken connection fails the read too
	link, err := bufio.NewReader(conn).ReadString('\n')
	return strings.TrimSpace(link), err
}
