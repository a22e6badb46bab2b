//go:build !linux

package broker

func hideFromOtherProcesses() {}
