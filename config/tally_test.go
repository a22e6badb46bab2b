package config

import (
	"errors"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"llmjudge/config/text"
)

func TestTooManyValuesAreRefusedUnparsed(t *testing.T) {
	many := func(s string) string { return strings.Repeat(s, text.MaxValues+1) }
	for src, refused := range map[string]bool{
		"x = [" + many("1,") + "]":                                                          true,
		"x = [\n" + many("'a long enough value',\n") + "]":                                  true,
		strings.Repeat("[[case]]\nx = ["+strings.Repeat("'long enough',", 50_000)+"]\n", 5): true,
		"x = " + many("["):             true,
		"x = [" + many("{a=1},") + "]": true,
		many("a.") + "b = 1":           true,
		many("[[case]]\n"):             true,
		`a = "\"" # it's` + "\nb = ''''a'''\nx = " + many("["): true,

		many("[[case]]\nsubject=''\ncriterion='c'\n"):          false,
		"case = [" + many("{subject='',criterion='c'},") + "]": false,
		many("criteria = ['It is polite', 'It is brief']\n"):   false,
		`x = """a"` + many("[1,") + `"""`:                      false,
		`x = "\"` + many("[1,") + `"`:                          false,
		"x = '''it's\n" + many("[1,") + "'''":                  false,
		"# " + many("[1,"):                                     false,
	} {
		if _, err := new(TOMLTally).Write([]byte(src)); errors.Is(err, text.ErrManyValues) != refused {
			t.Errorf("%.50q: got %v", src, err)
		}
	}
	if _, err := ParseTOML("f", "\nx = ["+many("1,")+"]"); err == nil || !strings.HasPrefix(err.Error(), "f:2: there are more values") {
		t.Errorf("TOML: got %v", err)
	}
	for src, refused := range map[string]bool{`["\\",` + many("1,") + "1]": true, `["\"` + many("1,") + `"]`: false} {
		if _, err := ParseJSON("f", 1, src); errors.Is(err, text.ErrManyValues) != refused {
			t.Errorf("%.50q: got %v", src, err)
		}
	}
}

// FuzzTOMLTally checks that the tally ends each string and bracket where the parser does.
func FuzzTOMLTally(f *testing.F) {
	for _, seed := range []string{`a = ""`, `a = """"a"""""`, "a = '''\\'''", `a = ["\\", {b = '"'}] # "`, `"a"."b" = """"""`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, src string) {
		var tally TOMLTally
		var discarded map[string]any // only a full decode checks every value
		if _, err := tally.Write([]byte(src + "\n")); err == nil && toml.Unmarshal([]byte(src), &discarded) == nil && (tally.quote != 0 || len(tally.open) > 0) {
			t.Errorf("the tally ends as %+v", tally)
		}
	})
}
