package trial

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// applyHunks is as strict as patch with no fuzz: every line and every number must be right.
func applyHunks(t *testing.T, before []string, hunks []byte) []string {
	t.Helper()
	var after []string
	next := 0
	for line := range strings.Lines(string(hunks)) {
		switch line[0] {
		case '@':
			var oldStart, newStart, count int
			_, err := fmt.Sscanf(line, "@@ -%d,%d +%d,%d @@", &oldStart, &count, &newStart, &count)
			after = append(after, before[next:oldStart-1]...)
			if next = oldStart - 1; err != nil || len(after) != newStart-1 {
				t.Fatalf("%q comes after %d lines: %v", line, len(after), err)
			}
		case '+':
			after = append(after, line[1:])
		default:
			if before[next] != line[1:] {
				t.Fatalf("line %d is %q, not %q", next+1, before[next], line)
			}
			if next++; line[0] == ' ' {
				after = append(after, line[1:])
			}
		}
	}
	return append(after, before[next:]...)
}

func TestLargeFilesAreComparedInPieces(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var before []string
	for i := range 20_000 {
		before = append(before, fmt.Sprintf("%063d\n", i))
	}
	for range 10 {
		after := slices.Clone(before)
		edited := 0
		for range 6 {
			// Half of the edits fall where the first piece would end.
			at := []int{pieceSize/64 - 8 + random.IntN(16), random.IntN(len(after) - 100)}[random.IntN(2)]
			removed, added := random.IntN(20), random.IntN(20)
			after = slices.Replace(after, at, at+removed, slices.Repeat([]string{"new\n"}, added)...)
			edited += removed + added + 8
		}
		oldText, newText := []byte(strings.Join(before, "")), []byte(strings.Join(after, ""))
		hunks := hunksOf(oldText, newText)
		if !slices.Equal(applyHunks(t, before, hunks), after) || bytes.Count(hunks, []byte("\n")) > edited {
			t.Fatalf("the diff is wrong, or longer than %d lines:\n%s", edited, hunks)
		}
		if oldEnd, _ := findCut(oldText, newText); oldEnd > 3*pieceSize {
			t.Errorf("the first piece has %d bytes", oldEnd)
		}
	}
}

func TestAFileThatRepeatsItselfIsCutWhereBothAre(t *testing.T) {
	before := bytes.Repeat([]byte("y\n"), pieceSize*2)
	after := slices.Concat([]byte("first\n"), before, []byte("last\n"))
	if hunks := hunksOf(before, after); len(hunks) > 200 {
		t.Errorf("two new lines take %d bytes", len(hunks))
	}
}
