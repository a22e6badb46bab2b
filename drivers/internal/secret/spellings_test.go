package secret_test

import (
	"strings"
	"testing"

	"llmjudge/drivers/internal/secret"
)

func TestMaskKnowsEverySpelling(t *testing.T) {
	for _, tc := range []struct {
		name       string
		secrets    []string
		text, want string
	}{
		{"in a query", []string{"a key/+"}, "a+key%2F%2B", "***"},
		{"in a user part", []string{"a key/+"}, "a%20key%2F+", "***"},
		{"with escaped slashes", []string{"a key/+"}, `a key\/+`, "***"},
		{"in JSON", []string{`key"<1>`}, `key\"\u003c1\u003e`, "***"},
		{"saved by Windows", []string{"\uFEFFsecret-key-1\r\n"}, "secret-key-1", "***"},
		{"one inside another", []string{"secret-key", "secret-key-and-more"}, "secret-key-and-more", "***"},
		{"only letters", []string{"abcdefghi"}, "abcdefghi", "***"},
		{"only digits", []string{"12345678"}, "12345678", "***"},
		{"inside a word", []string{"secret-1"}, "Bearer%20secret-1x", "Bearer%20***x"},
	} {
		var set secret.Set
		for _, s := range tc.secrets {
			set.Add(s)
		}
		if got := set.Mask(tc.text); got != tc.want {
			t.Errorf("%s: got %q, want %q", tc.name, got, tc.want)
		}
	}
}

func TestSignaturesAreMasked(t *testing.T) {
	var set secret.Set
	set.AddPassing("c2lnbmVk:1")
	if got := set.Mask("bad c2lnbmVk:1"); got != "bad ***" {
		t.Errorf("got %q", got)
	}
}

func TestQuoteLeavesNoHalfOfAKey(t *testing.T) {
	key := strings.Repeat("Z9", 20)
	var set secret.Set
	set.Add(key)
	for pad := range 400 {
		if got := set.Quote(strings.Repeat(".", pad) + key); strings.Contains(got, "Z") {
			t.Fatalf("after %d bytes: got %q", pad, got)
		}
	}
}

// JSON in a JSON string is escaped twice, which is no spelling that the set holds.
func TestMaskJSONReadsEscapes(t *testing.T) {
	var set secret.Set
	set.Add(`secret"key`)
	if got, want := string(set.MaskJSON([]byte(`{"a":"secret\\\"key\n"}`))), `{"a":"***\n"}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAColourHidesNoSecret(t *testing.T) {
	const split = "a secret-\x1b[01;31m\x1b[Kkey\x1b[m-1 b"
	var s secret.Set
	s.Add("secret-key-1")
	for _, tc := range [][2]string{
		{s.Mask("\x1b[1mkept\x1b[m\n" + split + "\n"), "\x1b[1mkept\x1b[m\na *** b\n"},
		{s.Quote(split), "a *** b"},
		{string(s.MaskJSON([]byte(`{"text":"secret-\u001b[1mkey-1"}`))), `{"text":"***"}`},
	} {
		if tc[0] != tc[1] {
			t.Errorf("got %q, want %q", tc[0], tc[1])
		}
	}
}

func TestNoEscapeHidesAKey(t *testing.T) {
	var s secret.Set
	for _, key := range []string{"wJalrXUtnFEMI/K7MDENG/2+EXAMPLEKEY=", "p+ss=w0rd", "it/is", "preproduction=", "internationalization/prod+key1"} {
		s.Add(key)
	}
	const spared = "wJalrXUtnFEMI is far, very far from K7MDENG/2+EXAMPLEKEY; it is in preproduction, with internationalization"
	for echoed, want := range map[string]string{
		`<wJalrXUtnFEMI\/K7MDENG\/2\u002bEXAMPLEKEY\u003d>`:                  `<***\u003d>`,
		`wJalrXUtnFEMI/K7MDENG/2%2BEXAMPLEKEY%3D`:                            "***%3D",
		`wJalrXUtnFEMI%252fK7MDENG%252f2%252bEXAMPLEKEY`:                     "***",
		`wJalrXUtnFEMI, wJalrXUtnFEMI&#x2F;K7MDENG&#x2F;2&#43;EXAMPLEKEY ok`: "wJalrXUtnFEMI, *** ok",
		`wJalrXUtnFEMI/K7MDENG&amp;#x2F;2&amp;#x002B;EXAMPLEKEY`:             "***",
		strings.Repeat(`wJalrXUtnFEMI/K7MDENG/2 EXAMPLEKEY,`, 2):             "***,***,",
		`p+ss\u003dw0rd p\u002Bss=w0rd`:                                      "*** ***",
		spared:                                                               spared,
	} {
		if got := s.Mask(echoed); got != want {
			t.Errorf("%s: got %s, want %s", echoed, got, want)
		}
	}
}

func FuzzOverwrite(f *testing.F) {
	f.Add("abcdefgh/ijklmnop=", "a ", `abcdefgh\/ijklm`)
	f.Fuzz(func(t *testing.T, key, before, after string) {
		key = "sk-0123456789" + strings.ReplaceAll(key, "*", "") + "x"
		var s secret.Set
		s.Add(key)
		data := []byte(before + key + after)
		if s.Overwrite(data); strings.Contains(string(data), key) || strings.Contains(s.Mask(before+key+after), key) {
			t.Errorf("%q is still in %q", key, data)
		}
	})
}
