package cause_test

import (
	"strings"
	"testing"

	"llmjudge/drivers/internal/cause"
)

func TestLosingOverAQuarterIsTruncation(t *testing.T) {
	message := strings.Repeat("word ", 4000)
	for read, want := range map[int]cause.Kind{2999: cause.Subject, 3000: ""} {
		if got := cause.Of(cause.OfUsage(message, read)); got != want {
			t.Errorf("%d of 4000 tokens: got %q, want %q", read, got, want)
		}
	}
}
