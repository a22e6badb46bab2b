package trial

import (
	"os"
	"os/exec"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A systemGroup is a job object, which a program's children join by themselves.
type systemGroup struct {
	job windows.Handle
}

func (g *systemGroup) start(cmd *exec.Cmd) (err error) {
	if g.job, err = newJob(); err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		_ = windows.CloseHandle(g.job)
		return err
	}
	// This fails for a program that has ended already. In any case, askToEnd ends the program itself.
	_ = cmd.Process.WithHandle(func(handle uintptr) {
		_ = windows.AssignProcessToJobObject(g.job, windows.Handle(handle))
	})
	return nil
}

// newJob returns a job whose programs the system ends when this process ends, however it does.
func newJob() (windows.Handle, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return 0, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	return job, err
}

func (g *systemGroup) forgetIfEmpty() bool { return false }

func (g *systemGroup) members(string) []int { return nil }

func (g *systemGroup) kill(string) {
	_ = windows.TerminateJobObject(g.job, 1)
	_ = windows.CloseHandle(g.job)
}

// askToEnd kills, because Windows has no signal that asks.
func askToEnd(program *os.Process) {
	_ = program.Kill() // It may have ended by now.
}

// isRunning cannot tell, since the numbers that Git's bash gives its jobs are not those of Windows.
func isRunning(int) bool { return true }
