package text

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestBinary(t *testing.T) {
	for data, want := range map[string]string{
		"":                                  "",
		"\x1b[31mred\x1b[0m\a\b\r\n":        "",
		"a.txt\x00b.txt\x00":                "",
		"8=FIX\x019=5\x0135=A\x01":          "",
		"a\x1fb\x1ec\x1fd\x1e":              "",
		"caf\xe9\r\n\x1a":                   "",
		"\x93\xfa\x96\x7b\x8c\xea":          "",
		"\xff\xfe\x01\x01\x02\x04\x03\x04":  "",
		"h\x00i\x00":                        "",
		"GIF89a is a format, as is %PDF-1.": "",
		strings.Repeat("\x00", 9999) + "a log that was rotated":            "",
		strings.Repeat("a line of the log\n", 99) + "\x01\x02\x03\x04\xff": "",

		strings.Repeat("\xff\xa0\xb1", 99):              "binary data or in an unknown encoding",
		"%PDF-1.4 is the header that we found":          "",
		strings.Repeat("\xcf\xf0\xe8\xe2\xe5\xf2 ", 99): "",
		"\x1f\x8b\x08":                           "a gzip file",
		"%PDF-1.4\n1 0 obj":                      "a PDF document",
		"GIF89a\x01\x00":                         "a GIF image",
		strings.Repeat("x", 257) + "ustar  \x00": "a tar archive",
		"\x00\x00\x00":                           "binary data",
		"\x01\x02\x03":                           "binary data",
		"\x80\x01\x00\x00":                       "binary data",
		"a message \x01\x02\x03\x04\x05\x12 in protocol buffers": "binary data",
	} {
		if got := Binary([]byte(data)); got != want {
			t.Errorf("%.40q: got %q, want %q", data, got, want)
		}
	}
}

func TestNoiseIsBinary(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for i := range 200 {
		data := make([]byte, 2000+i)
		_, _ = random.Read(data) // it never fails
		if i%2 == 0 {
			copy(data, "\xff\xfe")
		}
		if Binary(data) == "" {
			t.Fatalf("%.40q passed as text", data)
		}
	}
}
