package trial

import (
	"encoding/json"
	"os"
	"os/exec"
	"sync"
)

// A watchdog is a second process, which ends the agents and removes the copies if this one dies.
// No signal handler could do that after SIGKILL. A nil watchdog does nothing.
type watchdog struct {
	process *exec.Cmd

	mu   sync.Mutex
	pipe *os.File // The system closes it when we die, and so wakes the watchdog.
}

// A duty is one thing for the watchdog to clear away.
type duty struct {
	Leader int    // of a process group
	Folder string // of a run
	IsDone bool   // whether we have cleared it away ourselves
}

func (w *watchdog) tell(d duty) {
	if w == nil {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	_ = json.NewEncoder(w.pipe).Encode(d) // If someone has killed the watchdog, the runs can go on without it.
}

// stop is called when nothing is left to clear away.
func (w *watchdog) stop() {
	if w == nil {
		return
	}
	_ = w.process.Process.Kill()
	_ = w.process.Wait()
	w.pipe.Close()
}
