package trial

import (
	"os"
	"testing"

	"llmjudge/scripts/testbash"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == HelperCommand {
		os.Exit(RunHelper(os.Args[2:]))
	}
	os.Exit(testbash.Tests{M: m}.Run())
}
