//go:build unix

package trial

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"llmjudge/drivers"
)

func sampleResult(word string) *Result {
	return &Result{
		Duration:  1500 * time.Millisecond,
		Stderr:    word,
		Output:    []byte(word),
		Diff:      []byte("+" + word),
		Documents: []Document{{"d/" + word + ".pdf", []byte("%PDF-1.4 " + word)}},
		Checks:    []Check{{"test " + word, 1, "", word, time.Second}, {"sleep 9", -1, "it timed out", "", 0}},
	}
}

// The fixture is a stored format, and must never be edited.
func TestVersion1IsLoadedAndWritten(t *testing.T) {
	want := sampleResult("word")
	dir := t.TempDir()
	equal(t, want.Keep(dir, &drivers.Secrets{}), nil)
	for _, dir := range []string{"testdata/version-1", dir} {
		got, err := Load(dir)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", dir, got, err)
		}
	}
}

// The fixture is a stored format, and must never be edited.
func TestVersion1WithGapsIsLoadedAndWritten(t *testing.T) {
	want := &Result{
		Output:    []byte("I am in /tmp/judge-trial-1/workspace.\n"),
		Diff:      []byte{},
		Documents: []Document{{"12:30.pdf", []byte("%PDF-1.4")}},
		Unread:    []string{"a.gz"}, Ignored: []string{"dist/"}, Warnings: []string{"a warning"},
		Interrupted: true, Folder: "/tmp/judge-trial-1",
	}
	dir := t.TempDir()
	equal(t, want.Keep(dir, &drivers.Secrets{}), nil)
	for _, dir := range []string{"testdata/version-1-with-gaps", dir} {
		got, err := Load(dir)
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", dir, got, err)
		}
	}
}

func TestKeptRunIsMaskedAndPrivate(t *testing.T) {
	const key = "sk-Zq81hd7Kp2mXw94Lr"
	var secrets drivers.Secrets
	secrets.Add(key)
	dir := filepath.Join(t.TempDir(), "run")
	equal(t, sampleResult(key).Keep(dir, &secrets), nil)
	equal(t, sh(t, dir, "! grep -r Zq81 .; find . -name '*Zq81*' -o -perm -040 -o -perm -004"), "")
	_, err := Load(dir)
	equal(t, err, nil)
}

func TestDamagedRunIsRefused(t *testing.T) {
	for damage, want := range map[string]string{
		`mv output.txt ..; ln -s ../output.txt .`:                        "not a regular file",
		`mv documents ..; ln -s ../documents .`:                          "escapes",
		`rm output.txt; mkfifo output.txt`:                               "not a regular file",
		`rm changes.diff`:                                                "copy the whole folder",
		`echo '{"version":2,"status":"new"}' >run.json`:                  "upgrade judge",
		`echo '{"version":1}' >run.json`:                                 "no status",
		`echo '{"version":1,"status":0,"checks":[{}]}' >run.json`:        "no status",
		`echo '{"version":1,"status":0,"documents":["../x"]}' >run.json`: "outside its folder",
	} {
		dir := filepath.Join(t.TempDir(), "run")
		equal(t, os.CopyFS(dir, os.DirFS("testdata/version-1")), nil)
		sh(t, dir, damage)
		_, err := Load(dir)
		contains(t, fmt.Sprint(err), want)
		equal(t, errors.Is(err, fs.ErrNotExist), false)
	}
	_, err := Load(t.TempDir())
	equal(t, errors.Is(err, fs.ErrNotExist), true)
}

func TestKeptNamesAreValidEverywhere(t *testing.T) {
	want := sampleResult("word")
	want.Documents = nil
	for _, path := range []string{
		"d/a.png", "d/A.png", "d", "12:30?.png", `a\b.png`, "aux.pdf", "con/a.pdf", ".hidden/a.png", "dot./a.png", "e", "E/f",
		strings.Repeat("é", 120) + ".png",
	} {
		want.Documents = append(want.Documents, Document{path, []byte(path)})
	}
	dir := t.TempDir()
	equal(t, want.Keep(dir, &drivers.Secrets{}), nil)
	equal(t, sh(t, dir, "cd documents; find . -type f | cut -c3- | LC_ALL=C sort | tr '\\n' ' '"),
		"1-12_30_.png 1-A.png 1-a.pdf 1-a_b.png 1-aux_pdf 1-d 1-f 1-"+strings.Repeat("é", 23)+".png 2-a.png 3-a.png d/a.png e ")
	if got, err := Load(dir); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}
