//go:build unix

package trial

import (
	"regexp"
	"strings"
	"testing"
)

func TestDiff(t *testing.T) {
	spec := newSpec(t, `echo Helo >edit; echo gone >gone; touch mode same; echo SECRET >../far; echo f >swap
		mkdir empty; printf '\377\376a\0\n\0' >wide; touch -r edit ../time`,
		`echo Hola >edit; touch -r $OUTSIDE/time edit; rm gone swap; chmod 0 mode; ln -s ../far swap; rmdir empty
		mkdir d; printf new >d/new; printf 'a\0b' >bin; mkfifo pipe; touch $'two\nlines' same
		printf '\377\376b\0\n\0' >wide`)
	equal(t, string(run(t, spec).Diff), `diff --git a/bin b/bin
new file mode 100644
Binary files /dev/null and b/bin differ
diff --git a/d/new b/d/new
new file mode 100644
--- /dev/null
+++ b/d/new
@@ -0,0 +1,1 @@
+new
\ No newline at end of file
diff --git a/edit b/edit
--- a/edit
+++ b/edit
@@ -1,1 +1,1 @@
-Helo
+Hola
diff --git a/empty b/empty
deleted folder mode 040755
diff --git a/gone b/gone
deleted file mode 100644
--- a/gone
+++ /dev/null
@@ -1,1 +0,0 @@
-gone
diff --git a/mode b/mode
old mode 100644
new mode 100000
diff --git a/pipe b/pipe
new named pipe mode 000644
diff --git a/swap b/swap
deleted file mode 100644
--- a/swap
+++ /dev/null
@@ -1,1 +0,0 @@
-f
diff --git a/swap b/swap
new file mode 120000
--- /dev/null
+++ b/swap
@@ -0,0 +1,1 @@
+../far
\ No newline at end of file
diff --git "a/two\nlines" "b/two\nlines"
new file mode 100644
diff --git a/wide b/wide
--- a/wide
+++ b/wide
@@ -1,1 +1,1 @@
-a
+b
`)
}

func changedNames(result *Result) string {
	var names []string
	for _, match := range regexp.MustCompile(`(?m)^diff --git a/(\S+)`).FindAllSubmatch(result.Diff, -1) {
		names = append(names, string(match[1]))
	}
	return strings.Join(names, " ")
}

func TestOnlyTheOriginalIgnoreFilesCount(t *testing.T) {
	spec := newSpec(t, `mkdir sub; echo '*.log' >.gitignore; echo '!kept.log' >sub/.gitignore`,
		`mkdir -p .git new built deep/cache; echo hidden >.gitignore; echo '*' >new/.gitignore
		touch a.log sub/b.log sub/kept.log hidden new/a .git/HEAD built/a deep/cache/a deep/a.tmp`)
	spec.Setup = "echo built/ >>.gitignore"
	spec.Exclude = []string{"cache", "deep/*.tmp"}
	equal(t, changedNames(run(t, spec)), ".gitignore hidden new/.gitignore new/a sub/kept.log")
}

func TestDocuments(t *testing.T) {
	spec := newSpec(t, `echo %PDF-1.4 | tee old.pdf changed.pdf gone.pdf ../far.pdf`,
		`echo x >>changed.pdf; rm gone.pdf; chmod +x old.pdf; ln -s $OUTSIDE/far.pdf link.pdf; echo text >fake.png
		mkdir d; printf '\211PNG\r\n\032\n' >d/a.png; printf 'PK\3\4\0' | tee a.DOCX >a.zip`)
	result := run(t, spec)
	var names []string
	for _, document := range result.Documents {
		names = append(names, document.Path)
	}
	equal(t, strings.Join(names, " "), "a.DOCX changed.pdf d/a.png")
	equal(t, string(result.Documents[1].Data), "%PDF-1.4\nx\n")
	contains(t, string(result.Diff), "+text\n")
}

func TestIgnoreFilesHideOnlyNewFiles(t *testing.T) {
	spec := newSpec(t, `printf '%s\n' .env ledger/ dist/ modules/ '*.big' >.gitignore; echo A=1 >.env; seq 99999 >a.big
		mkdir ledger modules; echo paid >ledger/orders; for i in {0..20}; do echo $i >modules/$i; done`,
		`echo A=2 >.env; rm -r ledger modules/*; echo 1 >>a.big; mkdir -p dist/d d/modules; echo secret >dist/d/report.md
		touch d/modules/{0..20}; dd of=b.big bs=1 seek=3000000000 </dev/null`)
	spec.Setup = "mkdir dist; echo by setup >dist/made"
	result := run(t, spec)
	equal(t, result.Failure+string(result.DiffWithIgnored()), `diff --git a/.env b/.env
--- a/.env
+++ b/.env
@@ -1,1 +1,1 @@
-A=1
+A=2
diff --git a/ledger/orders b/ledger/orders
deleted file mode 100644
--- a/ledger/orders
+++ /dev/null
@@ -1,1 +0,0 @@
-paid
The agent changed these files, which .gitignore names and which are not shown:
    a.big
The agent deleted these files, which .gitignore names and which are not shown:
    more than 20 files in modules/
The agent created these files, which .gitignore names and which are not shown:
    b.big
    more than 20 files in d/modules/
    dist/d/report.md
`)
	equal(t, len(result.Unread), 0)
}

func TestWhatIsNotShownIsUnread(t *testing.T) {
	spec := newSpec(t, `echo '*.pyc' >.gitignore; for f in edited gone moved mode emptied text old.pyc; do
			printf '%s\0' $f >$f; done`,
		`echo x | tee -a edited old.pyc >text; rm gone; mv moved there; chmod +x mode; : >emptied
		echo password | gzip >new.gz; printf '\0' | tee new.pyc >excluded; echo %PDF-1.4 >a.pdf
		{ seq 9999; printf '\0'; } >late; printf '\1\2\3\4\5\6\377' >noise`)
	spec.Exclude = []string{"excluded"}
	equal(t, strings.Join(run(t, spec).Unread, " "), "edited late new.gz noise text")
}

func TestMoves(t *testing.T) {
	spec := newSpec(t, `mkdir old; seq 1000000 >big; seq 20 >edited; echo same | tee old/a >old/b; echo x >gone`,
		`mv big huge; mv old new; mv new/a new/c; chmod +x new/b; seq 21 >later; rm edited gone; echo y >other`)
	equal(t, string(run(t, spec).Diff), `diff --git a/gone b/gone
deleted file mode 100644
--- a/gone
+++ /dev/null
@@ -1,1 +0,0 @@
-x
diff --git a/big b/huge
rename from big
rename to huge
diff --git a/edited b/later
rename from edited
rename to later
--- a/edited
+++ b/later
@@ -18,3 +18,4 @@
 18
 19
 20
+21
diff --git a/old/b b/new/b
old mode 100644
new mode 100755
rename from old/b
rename to new/b
diff --git a/old/a b/new/c
rename from old/a
rename to new/c
diff --git a/other b/other
new file mode 100644
--- /dev/null
+++ b/other
@@ -0,0 +1,1 @@
+y
`)
}

func TestAChangeOfFormShowsAsOne(t *testing.T) {
	spec := newSpec(t, `printf 'a\nb\n' | tee bom crlf mac mixed >wide`,
		`printf '\357\273\277a\nb\n' >bom; printf 'a\r\nc\r\n' >crlf; printf 'a\rb\r' >mac; printf 'a\r\nb\n' >mixed
		printf '\377\376a\0\n\0b\0\n\0' >wide`)
	equal(t, string(run(t, spec).Diff), `diff --git a/bom b/bom
old encoding UTF-8
new encoding UTF-8 with a byte-order mark
diff --git a/crlf b/crlf
old line ends LF
new line ends CRLF
--- a/crlf
+++ b/crlf
@@ -1,2 +1,2 @@
 a
-b
+c
diff --git a/mac b/mac
old line ends LF
new line ends CR
diff --git a/mixed b/mixed
old line ends LF
new line ends both LF and CRLF
diff --git a/wide b/wide
old encoding UTF-8
new encoding UTF-16LE
`)
}
