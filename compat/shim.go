// Package compat keeps what CrewRig's llm_judge.sh promised: the shim, its
// hand-over, the stand-ins for driver functions, and every byte that they print.
package compat

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"llmjudge/drivers"
)

var (
	//go:embed llm_judge.sh
	shim string
	//go:embed driver.sh
	driverTemplate string
)

// Shim returns llm_judge.sh.
func Shim() string { return shim }

// DriverShim returns a driver file that lets the original library use a built-in backend.
func DriverShim(backend string) (string, error) {
	if !slices.Contains(drivers.BuiltIn(), backend) {
		return "", fmt.Errorf("no built-in backend %q; choose one of %s", backend, strings.Join(drivers.BuiltIn(), ", "))
	}
	const start = "# __judge_run OPERATION"
	_, handOver, _ := strings.Cut(shim, start)
	return drivers.Seal(backend, strings.ReplaceAll(driverTemplate, "BACKEND", backend)+start+handOver), nil
}
