package shell

import (
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// The snippets themselves run in package compat, which has the library that they need.
func FuzzInspect(f *testing.F) {
	snippets, err := txtar.ParseFile("../../../compat/testdata/snippets.txtar")
	if err != nil {
		f.Fatal(err)
	}
	for _, snippet := range snippets.Files {
		f.Add(string(snippet.Data))
	}
	f.Fuzz(func(t *testing.T, body string) {
		c := Config{Path: "own.sh", Text: "f() {\n" + body + "\n}\n", Library: Library{UTF8: func() bool { return true }}}
		file, err := parse(c.Path, c.Text)
		if err != nil {
			return
		}
		if p, gap := inspect(file, c); (p == nil) == (gap == nil) || gap != nil && !strings.HasPrefix(gap.Error(), "own.sh: line ") {
			t.Fatalf("got %v and %v, want a program or a gap with its line", p, gap)
		}
	})
}
