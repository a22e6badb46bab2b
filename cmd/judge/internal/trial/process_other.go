//go:build !linux

package trial

// Only Linux tells these things of another process.

func isZombie(int) bool { return false }

func hasPipeAsInput(int) bool { return false }

func hasClosedPipeAsInput(int) bool { return false }

func hasSocket(int) bool { return false }
