package trial

import (
	"bytes"
	"fmt"

	"github.com/rogpeppe/go-internal/diff"
)

const (
	// pieceSize is how much of a large file is compared at once. The library needs many times that much memory.
	pieceSize = 256 * 1024
	// anchorLines is how many lines both files must share where they are cut. The cut is in the middle of those,
	// so a hunk on either side still has its three lines of context.
	anchorLines = 8
)

// hunksOf returns the hunks of a unified diff, or nothing if the texts are the same.
func hunksOf(before, after []byte) []byte {
	var hunks []byte
	var oldLines, newLines int // in the pieces so far
	for len(before) > 0 || len(after) > 0 {
		oldEnd, newEnd := findCut(before, after)
		oldPiece, newPiece := before[:oldEnd], after[:newEnd]
		hunks = appendHunks(hunks, diff.Diff("old", oldPiece, "new", newPiece), oldLines, newLines)
		oldLines += bytes.Count(oldPiece, []byte("\n"))
		newLines += bytes.Count(newPiece, []byte("\n"))
		before, after = before[oldEnd:], after[newEnd:]
	}
	return hunks
}

// findCut returns where the first piece of each text ends.
func findCut(before, after []byte) (oldEnd, newEnd int) {
	for offset := pieceSize; offset < len(before); offset += offset / 4 {
		// The anchor starts with the line feed before its first line, so that it matches only whole lines.
		start := skipLines(before, offset, 1) - 1
		middle := skipLines(before, start+1, anchorLines/2)
		end := skipLines(before, middle, anchorLines/2)
		if end == len(before) {
			break
		}
		if found := indexNear(after, before[start:end], start); found >= 0 {
			return middle, found + middle - start
		}
	}
	return len(before), len(after)
}

// skipLines returns the offset after so many more line feeds, or the end of the text.
func skipLines(text []byte, offset, lines int) int {
	for range lines {
		length := bytes.IndexByte(text[offset:], '\n')
		if length < 0 {
			return len(text)
		}
		offset += length + 1
	}
	return offset
}

// indexNear returns the place of a piece of text that is nearest to an offset, or -1.
func indexNear(text, piece []byte, offset int) int {
	offset = min(offset, len(text))
	earlier := bytes.LastIndex(text[:min(offset+len(piece), len(text))], piece)
	distance := bytes.Index(text[offset:], piece)
	if distance < 0 || earlier >= 0 && offset-earlier <= distance {
		return earlier
	}
	return offset + distance
}

// appendHunks adds the hunks of one piece's diff, with the line numbers of the whole files.
func appendHunks(hunks, pieceDiff []byte, oldLines, newLines int) []byte {
	const header, headerLines = "@@ -%d,%d +%d,%d @@\n", 3
	for line := range bytes.Lines(pieceDiff[skipLines(pieceDiff, 0, headerLines):]) {
		if !bytes.HasPrefix(line, []byte("@@")) {
			hunks = append(hunks, line...)
			continue
		}
		var oldStart, oldCount, newStart, newCount int
		_, _ = fmt.Sscanf(string(line), header, &oldStart, &oldCount, &newStart, &newCount) // The library wrote it.
		hunks = fmt.Appendf(hunks, header, oldLines+oldStart, oldCount, newLines+newStart, newCount)
	}
	return hunks
}
