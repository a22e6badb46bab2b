package view

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"llmjudge/compat/record"
	"llmjudge/drivers"
)

func TestAForgedRecordServesNoOtherFile(t *testing.T) {
	const private = "another file's content"
	target := filepath.Join(t.TempDir(), "private")
	write(target, private)
	name := sum("judged")
	for what, forge := range map[string]func(shelf string) record.File{
		"no hash":         func(string) record.File { return record.File{Path: target} },
		"another hash":    func(string) record.File { return record.File{Path: target, SHA256: name} },
		"a path for hash": func(shelf string) record.File { return record.File{SHA256: must(filepath.Rel(shelf, target))} },
		"a path within the folder": func(shelf string) record.File {
			write(shelf+"/x", "")
			write(shelf+"/../"+name[3:], private)
			return record.File{SHA256: "../" + name[3:]}
		},
		"a link": func(shelf string) record.File {
			write(shelf+"/x", "")
			write(shelf+"/../beside", private)
			must(0, os.Symlink("../beside", shelf+"/"+name))
			return record.File{SHA256: name}
		},
		"a hard link": func(shelf string) record.File {
			write(shelf+"/x", "")
			must(0, os.Link(target, shelf+"/"+name))
			return record.File{SHA256: name}
		},
		"a linked shelf": func(shelf string) record.File {
			write(filepath.Dir(target)+"/"+name, private)
			must(0, os.Symlink(filepath.Dir(target), shelf))
			return record.File{SHA256: name}
		},
	} {
		s := start(t, Options{Labels: filepath.Join(t.TempDir(), "labels.jsonl")})
		id := s.only(record.Record{Criterion: "c", Verdict: drivers.Fail, Subject: forge(filepath.Join(s.dir, string(record.Subjects)))})
		if got := s.get("/_api/records/" + id).body; !strings.Contains(got, "This cannot be shown") {
			t.Errorf("%s: the page has %s", what, got)
		}
		if got := s.get("/_api/records/" + id + "/files/0"); got.status != 404 {
			t.Errorf("%s: served %v", what, got)
		}
		if got := s.label(id, "PASS"); got.status != 409 {
			t.Errorf("%s: a label gives %v", what, got)
		}
	}
}

func TestASubjectComesFromItsPathWhileItIsTheSame(t *testing.T) {
	s := start(t, Options{})
	path := filepath.Join(s.dir, "out", "answer.txt")
	id := s.only(record.Record{Criterion: "c", Verdict: drivers.Fail, Subject: record.File{Path: "out/answer.txt", SHA256: sum("as judged")}})
	for _, tc := range [][2]string{{"", "not at its path"}, {"as judged", "as judged"}, {"edited", "has changed since it was judged"}} {
		if tc[0] != "" {
			write(path, tc[0])
		}
		if got := s.get("/_api/records/" + id).body; !strings.Contains(got, tc[1]) || strings.Contains(got, "edited") {
			t.Errorf("with %q the page has %s", tc[0], got)
		}
	}
}

func TestNoFileIsServedSoThatItCouldRun(t *testing.T) {
	const plain = "text/plain; charset=utf-8"
	for _, tc := range []struct{ path, content, want string }{
		{"a.html", "<!doctype html><script>alert(1)</script>", plain},
		{"a.svg", `<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>`, plain},
		{"a.png", "<script>alert(1)</script>", plain},
		{"a.pdf", "%PDF-1.7\n\x00\x01\n%%EOF\n", "application/octet-stream"},
		{"a.html", "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR<script>", "image/png"},
	} {
		s := start(t, Options{})
		id := s.only(s.keep(tc.path, tc.content))
		got := s.get("/_api/records/" + id + "/files/0")
		if got.body != tc.content || got.header.Get("Content-Type") != tc.want || !strings.HasPrefix(got.header.Get("Content-Security-Policy"), "sandbox;") {
			t.Errorf("%q is served as %v", tc.content, got)
		}
		if page := gjson.Get(s.get("/_api/records/"+id).body, "html").Str; strings.Contains(page, "<script") || strings.Contains(page, "<svg") {
			t.Errorf("the page has %s", page)
		}
		for _, n := range []string{"1", "-1", "x"} {
			if got := s.get("/_api/records/" + id + "/files/" + n); got.status != 404 {
				t.Errorf("file %s: %v", n, got)
			}
		}
	}
}

func TestEvidenceIsMarkedInALongFile(t *testing.T) {
	s := start(t, Options{})
	filler := strings.Repeat("filler\n", 3000)
	r := s.keep("log", filler+"x <b>broke</b> here\u202e\n"+filler)
	r.Evidence = []record.Evidence{{Path: "log", Line: 3001, Text: "<b>broke</b>"}}
	page := gjson.Get(s.get("/_api/records/"+s.only(r)).body, "html").Str
	for _, want := range []string{"<span data-line=\"3001\">x <mark>&lt;b&gt;broke&lt;/b&gt;</mark> here\ufffd\n", "2800 lines are not shown", `data-line="6001"`} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestNoAnswerHoldsASecret(t *testing.T) {
	s := start(t, Options{Labels: filepath.Join(t.TempDir(), "labels.jsonl")})
	r := s.keep("a", "it printed "+root+"\n"+root[:5]+"\x1b[1m"+root[5:])
	r.Name, r.Reason = root, root
	id := s.only(r)
	s.label(id, "PASS")
	write(filepath.Join(s.dir, root, record.FileName), "torn\n")
	s.until("", "gaps.#", "1")
	for _, got := range []string{s.get("/_api/records").body, s.get("/_api/records/" + id).body, s.get("/_api/records/" + id + "/files/0").body, string(must(os.ReadFile(s.Labels)))} {
		if strings.Contains(got, root[5:]) || !strings.Contains(got, "***") {
			t.Errorf("got %s", got)
		}
	}
}
