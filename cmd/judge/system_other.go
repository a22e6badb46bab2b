//go:build !unix

package main

import "os"

// inheritedPipe cannot work where numbered descriptors are not inherited. Reading it fails, and the call with it.
func inheritedPipe(int) *os.File { return nil }

func passedSignals() []os.Signal { return stopSignals() }

func sentByTerminal(sig os.Signal) bool { return sig == os.Interrupt }
