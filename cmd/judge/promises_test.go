package main

import (
	"os"
	"strings"
	"testing"
)

// Each line of the file is a released command and its flags, with = after one that takes a value. Only add to it.
func TestReleasedFlags(t *testing.T) {
	listing, err := os.ReadFile("testdata/released-flags.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		words := strings.Fields(line)
		cmd, _, err := new(app).rootCommand().Find(words[:1])
		if err != nil || cmd.Name() != words[0] {
			t.Fatalf("the command %s is gone: %v", words[0], err)
		}
		cmd.InitDefaultHelpFlag()
		for i, word := range words {
			name, long := strings.CutPrefix(word, "--")
			if !long {
				continue
			}
			name, takesValue := strings.CutSuffix(name, "=")
			short := strings.TrimPrefix(words[i-1], "-")
			flag := cmd.Flags().Lookup(name)
			if flag == nil || (flag.NoOptDefVal == "") != takesValue || len(short) == 1 && flag.Shorthand != short {
				t.Errorf("judge %s %s has changed: %+v", words[0], word, flag)
			}
		}
	}
}
