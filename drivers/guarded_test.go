package drivers_test

import (
	"fmt"
	"strings"
	"testing"

	"llmjudge/config"
	"llmjudge/drivers"
)

// Most output is masked before it gets to stdout, so no golden file would miss that wall.
func TestGuardedMasksBothStreams(t *testing.T) {
	var stdout, stderr strings.Builder
	host := &drivers.Host{Env: config.Env{"KEY": "secret-key-1"}, Stdout: &stdout, Stderr: &stderr, Secrets: &drivers.Secrets{}}
	guarded := host.Guarded(config.Settings{APIKeyEnv: "KEY"})
	fmt.Fprint(guarded.Stdout, "out secret-key-1")
	fmt.Fprint(guarded.Stderr, "err secret-key-1")
	if stdout.String() != "out ***" || stderr.String() != "err ***" {
		t.Errorf("got %q and %q", &stdout, &stderr)
	}
}
