package text

import (
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestDecode(t *testing.T) {
	for _, tc := range []struct{ name, data, want string }{
		{"UTF-8 keeps its mark", "\xef\xbb\xbfcaf\xc3\xa9", "\uFEFFcafé"},
		{"UTF-16 little-endian", "\xff\xfeh\x00\xe9\x00=\xd8\x00\xde", "hé😀"},
		{"UTF-16 big-endian", "\xfe\xff\x00h\x00\xe9", "hé"},
		{"UTF-16 cut short", "\xff\xfeh\x00i", "h\uFFFD"},
		{"UTF-32", "\xff\xfe\x00\x00\x00\xf6\x01\x00", "😀"},
		{"Windows-1252", "caf\xe9 \x96 5 \x80", "café – 5 €"},
		{"damaged UTF-8", "caf\xc3\xa9 \xff \xe6\x97", "café \uFFFD \uFFFD"},
	} {
		if got := Decode([]byte(tc.data)); got != tc.want {
			t.Errorf("%s: got %q, want %q", tc.name, got, tc.want)
		}
	}
}

func TestLines(t *testing.T) {
	got := Lines("a\r\n\n\tb\x1b[2Jc\x00\u2028###[error] ##vso[x]\u202e\x9b")
	if want := []string{"a", "bc", "### [error] ## vso[x]\uFFFD"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"", "plain\n", "\xff\xfe\x00\xd8", "\x00\x00\xfe\xff\xff", "\x81\x8d", "#\x00#[x", "\x1b]8;;x\x07"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		decoded := Decode(data)
		if !utf8.ValidString(decoded) || utf8.Valid(data) && decoded != string(data) {
			t.Fatalf("decoded to %q", decoded)
		}
		if line := Line(string(data)); strings.ContainsFunc(line, unicode.IsControl) || strings.Contains(line, "##[") || !utf8.ValidString(line) {
			t.Fatalf("unsafe line %q", line)
		}
	})
}
