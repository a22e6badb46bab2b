package trial

import (
	"bytes"
	"hash/maphash"
	"path"
	"slices"
)

// withMoves joins a deletion and an addition that are the same file, as git does.
// A wrong pair hides nothing, since the diff then shows how the two differ.
func withMoves(changes []change) []change {
	var deleted, added []*change
	for i := range changes {
		c := &changes[i]
		switch {
		case c.present().size == 0: // It is no file, is empty, or is a new ignored one that was not read.
		case c.after == nil:
			deleted = append(deleted, c)
		case c.before == nil:
			added = append(added, c)
		}
	}
	joinSame(deleted, added)
	// What is joined has two entries, or none.
	deleted = slices.DeleteFunc(deleted, func(c *change) bool { return c.before == nil || !c.before.isWhole() })
	added = slices.DeleteFunc(added, func(c *change) bool { return c.before != nil })
	joinAlike(deleted, added)
	return slices.DeleteFunc(changes, func(c change) bool { return c.present() == nil })
}

// join turns an addition into a move, and empties the deletion.
func join(deletion, addition *change) {
	addition.oldName, addition.before = deletion.oldName, deletion.before
	deletion.before = nil
}

func joinSame(deleted, added []*change) {
	byContent := make(map[fingerprint][]*change)
	for _, c := range deleted {
		byContent[c.before.fingerprint] = append(byContent[c.before.fingerprint], c)
	}
	for _, addition := range added {
		candidates := byContent[addition.after.fingerprint]
		if len(candidates) == 0 {
			continue
		}
		hasSameName := func(c *change) bool { return path.Base(c.oldName) == path.Base(addition.newName) }
		chosen := max(slices.IndexFunc(candidates, hasSameName), 0)
		join(candidates[chosen], addition)
		byContent[addition.after.fingerprint] = slices.Delete(candidates, chosen, chosen+1)
	}
}

// joinAlike finds the files that were moved and edited. Like git, it gives up where there are too many pairs.
func joinAlike(deleted, added []*change) {
	const mostPairs, halfAlike = 250_000, 0.5
	if pairs := len(deleted) * len(added); pairs == 0 || pairs > mostPairs {
		return
	}
	samples := make([]sample, len(deleted))
	for i, c := range deleted {
		samples[i] = c.before.sample()
	}
	for _, addition := range added {
		wanted := addition.after.sample()
		var best *change
		bestLikeness := halfAlike
		for i, c := range deleted {
			if c.before == nil || !haveLikeSizes(c.before.size, addition.after.size) {
				continue
			}
			if likeness := samples[i].likeness(wanted); likeness > bestLikeness {
				best, bestLikeness = c, likeness
			}
		}
		if best != nil {
			join(best, addition)
		}
	}
}

func haveLikeSizes(a, b int64) bool { return a <= 2*b && b <= 2*a }

// A sample is the lines at the start of a file, by their hashes, each with the number of bytes that it takes in all.
type sample struct {
	lines map[uint64]int
	bytes int
}

const sampleSize = 32 * 1024

func (c content) sample() sample {
	start, _ := c.read(sampleSize) // A file that cannot be read is like no other.
	return sampleOf(start)
}

func sampleOf(data []byte) sample {
	s := sample{lines: make(map[uint64]int)}
	for line := range bytes.Lines(data[:min(len(data), sampleSize)]) {
		line = bytes.TrimSpace(line)
		s.lines[maphash.Bytes(fingerprintSeed(), line)] += len(line)
		s.bytes += len(line)
	}
	return s
}

// likeness is the share of the larger sample that the other has too, from 0 to 1.
func (s sample) likeness(other sample) float64 {
	shared := 0
	for line, size := range s.lines {
		shared += min(size, other.lines[line])
	}
	return float64(shared) / float64(max(s.bytes, other.bytes, 1))
}
