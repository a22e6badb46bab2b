//go:build !unix

package main

import "os"

// inheritedPipe opens a <(…). Reading a nil result fails, and the call with it.
func inheritedPipe(path string) *os.File {
	pipe, _ := os.Open(path)
	return pipe
}

func reapShim() {}

func passedSignals() []os.Signal { return stopSignals() }

func sentByTerminal(sig os.Signal) bool { return sig == os.Interrupt }

func keepIgnoring() {}
