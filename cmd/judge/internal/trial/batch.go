package trial

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io/fs"
	"net"
	"os"
	"sync"
)

// Options are the same for all the runs of a [Batch].
type Options struct {
	Environ []string // NAME=value: the environment of every program
	TempDir string   // where the copies are made; the system's temporary folder if empty

	Omit      []string      // files and folders that are never in a copy; they need not exist
	TaskFiles []string      // a file like one of these in a workspace is warned of
	Logs      []fs.FileInfo // files that we write to ourselves, which is no change of a workspace

	Warn func(message string)
}

// A Batch is the runs of one command. They start from the user's files as those were when they were first read,
// and their programs end when this process does. It is safe for concurrent use.
type Batch struct {
	Options
	shell    Shell
	git      string // empty if it is not on PATH
	self     string // this program, which the shell starts for [FileContains]
	marker   string // starts the name of a variable that every program inherits
	watchdog *watchdog

	sitePackages func() []string // those of the Pythons on PATH

	reading   sync.Mutex
	store     *store
	originals map[string]*original // by the path as it was named

	portsMu    sync.Mutex
	takenPorts map[int]bool
}

// NewBatch returns a batch, which the caller must close.
func NewBatch(o Options) (*Batch, error) {
	o.TempDir = resolve(cmp.Or(o.TempDir, os.TempDir()))
	b := &Batch{
		Options:    o,
		shell:      FindShell(o.Environ),
		marker:     "EVAL_PROCESS_" + rand.Text(),
		originals:  make(map[string]*original),
		takenPorts: make(map[int]bool),
	}
	b.git, _ = findProgram("git", o.Environ) // Without it, no git runs in the copy either.
	b.sitePackages = sync.OnceValue(b.askPythons)
	var err error
	if b.self, err = os.Executable(); err != nil {
		return nil, fmt.Errorf("cannot find judge's own program: %w", err)
	}
	if b.store, err = newStore(o.TempDir); err != nil {
		return nil, errNoRoom(err)
	}
	if b.watchdog, err = startWatchdog(b.self, b.marker); err != nil {
		b.store.close()
		return nil, fmt.Errorf("cannot start the process that ends the agents if judge is killed: %w", err)
	}
	return b, nil
}

// original reads a file or a folder of the user's, unless that has been done.
func (b *Batch) original(ctx context.Context, path string) (*original, error) {
	b.reading.Lock()
	defer b.reading.Unlock()
	if o := b.originals[path]; o != nil {
		return o, nil
	}
	o, err := readOriginal(ctx, path, b.Options, b.store)
	if err != nil {
		return nil, err
	}
	for _, taskFile := range b.TaskFiles {
		for _, name := range o.findCopiesOf(taskFile) {
			b.Warn(fmt.Sprintf("%s holds all or most of the task file %s, so the agent can read the checks; "+
				"move it out of the workspace", name, taskFile))
		}
	}
	b.originals[path] = o
	return o, nil
}

// WarnOfChanges says which of the user's files are no longer as they were read.
func (b *Batch) WarnOfChanges(ctx context.Context) {
	b.reading.Lock()
	defer b.reading.Unlock()
	for _, o := range b.originals {
		if name, found := o.findChange(ctx, b.Options); found {
			b.Warn(fmt.Sprintf("%s changed while the agents ran; every run started from it as it was before, "+
				"but check that no agent reached it by its own path", name))
		}
	}
}

// Close may be called only when every [Trial] is closed.
func (b *Batch) Close() {
	b.watchdog.stop()
	b.store.close()
}

// takePort returns a free port that no other run has, or 0 where the system lets us listen on none.
func (b *Batch) takePort() int {
	b.portsMu.Lock()
	defer b.portsMu.Unlock()
	for {
		listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			return 0
		}
		// Each stays open until the end, so that the system cannot offer a taken port twice.
		defer listener.Close()
		if port := listener.Addr().(*net.TCPAddr).Port; !b.takenPorts[port] {
			b.takenPorts[port] = true
			return port
		}
	}
}

func (b *Batch) releasePort(port int) {
	b.portsMu.Lock()
	defer b.portsMu.Unlock()
	delete(b.takenPorts, port)
}
