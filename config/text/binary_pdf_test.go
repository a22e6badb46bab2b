package text_test

import (
	"testing"

	"llmjudge/config/text"
)

// A space after the version reads as prose, so only the trailer gives this one away.
func TestPDFWithASpaceInItsHeader(t *testing.T) {
	if got := text.Binary([]byte("%PDF-1.4 \n1 0 obj\n%%EOF\n")); got != "a PDF document" {
		t.Errorf("got %q", got)
	}
}
