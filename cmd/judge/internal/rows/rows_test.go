package rows

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"llmjudge/config"
	"llmjudge/config/text"
)

// read gives each row as "line:a/b", or else the error.
func read(content string) string {
	var got []string
	f, err := Open("f", strings.NewReader(content))
	if err == nil {
		err = f.Each([]string{"a", "b_c"}, func(row *config.Node) error {
			var cells []string
			for _, column := range []string{"a", "b_c"} {
				cell, err := Cell(row, column)
				if err != nil || cell == nil {
					return fmt.Errorf("%s: no %s: %w", row.Position(), column, err)
				}
				cells = append(cells, cell.Text)
			}
			got = append(got, fmt.Sprint(row.Line, ":", strings.Join(cells, "/")))
			return nil
		})
	}
	if err != nil {
		return err.Error()
	}
	return strings.Join(got, " ")
}

func TestForms(t *testing.T) {
	for content, want := range map[string]string{
		"a,b_c\n1,\"x\r\ny\"\n2,z":                                     "2:1/x\ny 4:2/z",
		"\uFEFFsep=;\r\n A ;B  c;\r\n1,5;x;\r\n;;\r\n":                 "3:1,5/x",
		"My \"results\", v2, final\n\n,,\na\tb_c\n\n1\t2\n":            "6:1/2",
		"a|b_c\r1|2\ra|b_c\r3|4\r":                                     "2:1/2 4:3/4",
		"| a | b_c |\n|---|:-:|\n| 1 | x |\n":                          "3:1 /x ",
		"a, b_c\n1, \"x, y\"\n":                                        "2:1/x, y",
		"a,b_c\n5\" disk,\"x,y\"\n":                                    "2:5\" disk/x,y",
		"a\tb_c\n\"Hi\" he said\tx\n":                                  "2:\"Hi\" he said/x",
		"\xff\xfea\x00,\x00b\x00_\x00c\x00\n\x00\xe9\x00,\x00":         "2:é/",
		"a,b_c\ncaf\xe9,x\n":                                           "2:café/x",
		"{\"a\": 1.50, \"B c\": true}\n\n{\"a\":\"\",\"b_c\":\"x\"}":   "1:1.50/true 3:/x",
		"[\n {\"a\": 1,\n  \"b_c\": 2},\n {\"a\": 3, \"b_c\": 4}\n]\n": "2:1/2 4:3/4",
	} {
		if got := read(content); got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

// endless never lets a reader finish its row.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, strings.Repeat("1,", len(p)/2)), nil }

func TestARowOfTooManyValuesIsRefusedEarly(t *testing.T) {
	for _, start := range []string{"a,b_c\n", "{}\n{\"a\": [", "[{},\n{\"a\": ["} {
		f, _ := Open("f", io.MultiReader(strings.NewReader(start), endless{}))
		if err := f.Each([]string{"a"}, func(*config.Node) error { return nil }); !errors.Is(err, text.ErrManyValues) {
			t.Errorf("%q: got %v", start, err)
		}
	}
	f, _ := Open("f", io.MultiReader(strings.NewReader("x = ["), endless{}))
	if _, err := f.TOML(64 * text.MiB); !errors.Is(err, text.ErrManyValues) {
		t.Errorf("TOML: got %v", err)
	}
	// The limit is for one row, and not for text.
	commas := strings.Repeat("1,", text.MaxValues/2+9)
	for _, content := range []string{"a,b_c\n\"" + commas + commas + "\",x\n\"" + commas + commas[:99_999] + "\",x\n", `{"a":"` + commas + commas + `","b_c":1}` + "\n" + `{"a":"` + commas + `","b_c":"x"}`,
		"a\tb_c\n" + commas + commas + "\tx\n",
		strings.Repeat(`{"a":1,"b_c":"x","d":[`+commas+"1]}\n", 2), "[" + strings.Repeat(`{"a":1,"b_c":"x","d":[`+commas+"1]},", 2) + `{"a":1,"b_c":"x"}]`} {
		if got := read(content); !strings.HasSuffix(got, "/x") {
			t.Errorf("%.30q: got %.200s", content, got)
		}
	}
}

func TestFaults(t *testing.T) {
	for content, want := range map[string]string{
		"a\tb_c\n1\t\"open\n2\t5\"\n":          "f:2: a quotation mark joins this line",
		" \n":                                  "f is empty",
		"PK\x03\x04":                           "Office document",
		"a\x00,\x00b\x00":                      "UTF-16 with no",
		"a,b_c\n1,\x93\xfa\x96\x7b\x8c\xea\n":  "f:2: not UTF-8, but a legacy",
		"a,b_c\n1,Hello, there\n":              `f:2: the row has 3 cells and the header 2, so it is unclear what belongs in column "b_c"`,
		"a,b_c\n1,\"open\n2,x\n":               "f:2: a cell of this row starts with a quotation mark",
		"a,B_C,b c\n1,2,3\n":                   `the columns "B_C" and "b c" could both be "b_c"`,
		"[{\"a\": 1, \"b_c\": 2},\n{\"a\"":     "f:1: the JSON array is damaged",
		"[{\"a\": 1, \"b_c\": 2}, 3]":          "its item is not an object",
		"[{\"a\": 1, \"b_c\": 2}] [{\"a\":1}]": "there is more after",
	} {
		if got := read(content); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}

func FuzzRows(f *testing.F) {
	for _, seed := range []string{"t\na;b_c\n\"1\n\";2\"\n", "[{\"a\":1,\"b_c\":[]}]", "{\"a\":1}\r", "\xfe\xff\x00a"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		if got := read(content); got != "" && got[0] != 'f' && (got[0] < '1' || got[0] > '9') {
			t.Fatalf("neither rows nor an error that names the file: %q", got)
		}
	})
}
