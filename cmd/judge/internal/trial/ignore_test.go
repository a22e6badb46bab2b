package trial

import (
	"strings"
	"testing"
)

// Each answer is that of git check-ignore. A name that ends in a slash is a folder.
func TestIgnoreRules(t *testing.T) {
	for _, c := range []struct{ lines, ignored, kept string }{
		{"a", "a a/ d/a", "ab"},
		{"/a", "a", "d/a"},
		{"a/", "a/ d/a/", "a"},
		{"d/*.c", "d/a.c", "d/e/a.c x/d/a.c"},
		{"d/**", "d/a d/e/a", "d d/"},
		{"**/d/a", "d/a x/y/d/a", "a"},
		{"d/**/a", "d/a d/x/y/a", "da"},
		{"*.c\n!a.c", "b.c .c", "a.c"},
		{"!a.c\n*.c", "a.c", ""},
		{"{a,b}", "{a,b}", "a b"},
		{"#a\n\\#b\n\\!c", "#b !c", "#a c"},
		{"\uFEFFa  \r\nb\r\n", "a b", ""},
		{"[[:digit:]]\n[!a-y]x", "1 zx", "d ax"},
		{"[[:punct:]]\n[]]x", "! ] { ]x", "p t]"},
		{"/d[!x]a\n[?c[]]", "dya c]", "d/a c"},
		{"?", "a", "é"},
		{"[a", "", "a [a"},
	} {
		f := filter{rules: map[string][]ignoreRule{".": parseIgnore(c.lines)}}
		for want, names := range map[string]string{"ignored": c.ignored, "kept": c.kept} {
			for name := range strings.FieldsSeq(names) {
				if f.ignores(strings.CutSuffix(name, "/")) != (want == "ignored") {
					t.Errorf("with %q, %s should be %s", c.lines, name, want)
				}
			}
		}
	}
}
