package trial

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"llmjudge/config/text"
)

const hintToExclude = "add what need not be judged to the task's exclude"

// A change is what happened to one file. An entry is nil where there was nothing, and else both are of one type.
type change struct {
	oldName, newName string // the same, unless the file was moved
	before, after    *entry
}

func (c change) keepsContent() bool {
	return c.before != nil && c.after != nil &&
		c.before.fingerprint == c.after.fingerprint && c.before.target == c.after.target
}

// present returns the later entry, or the earlier one of a file that was deleted.
func (c change) present() *entry { return cmp.Or(c.after, c.before) }

// findChanges compares the copy with the snapshot, and puts what it finds into the result.
func (s *snapshot) findChanges(ctx context.Context, result *Result) error {
	now, err := s.takeAgain(ctx)
	if err != nil {
		return err
	}
	var shown, ignored []change
	for _, c := range withMoves(compare(s.entries, now.entries)) {
		if c.present().ignoredAs == "" {
			shown = append(shown, c)
		} else {
			ignored = append(ignored, c)
		}
	}
	var set changeSet
	for _, c := range shown {
		if err := set.add(c); err != nil {
			return err
		}
	}
	ignoredDiff, err := describeIgnored(ignored)
	if err != nil {
		return err
	}
	result.Diff = slices.Concat(set.diff, ignoredDiff)
	result.Documents, result.Unread, result.Ignored = set.documents, set.unread, nameNewIgnored(ignored)
	return nil
}

// compare returns the changes in the order of their names.
func compare(before, after map[string]*entry) []change {
	names := slices.AppendSeq(slices.Collect(maps.Keys(before)), maps.Keys(after))
	slices.Sort(names)
	var changes []change
	for _, name := range slices.Compact(names) {
		old, current := before[name], after[name]
		c := change{name, name, old, current}
		switch {
		case old != nil && current != nil && old.mode.Type() != current.mode.Type():
			// As in git, a file that became a link is one deletion and one addition.
			changes = append(changes, change{name, name, old, nil}, change{name, name, nil, current})
		case !c.keepsContent() || old.mode != current.mode:
			changes = append(changes, c)
		}
	}
	// The files in a folder tell that it came or went.
	return slices.DeleteFunc(changes, func(c change) bool {
		return c.present().mode.IsDir() && !c.present().empty && !c.keepsContent()
	})
}

// A changeSet gathers the changes, and holds them to their limits.
type changeSet struct {
	diff          []byte
	unread        []string
	documents     []Document
	documentBytes int64
}

func (s *changeSet) add(c change) error {
	diff, hidesContent, err := describe(c)
	if err != nil {
		return err
	}
	s.diff = append(s.diff, diff...)
	if len(s.diff) > maxDiff {
		return fmt.Errorf("with %q the diff is larger than the limit of %d MiB; %s",
			c.newName, maxDiff/text.MiB, hintToExclude)
	}
	switch {
	case !hidesContent || c.after == nil || c.after.size == 0:
	case isDocument(c.newName, c.after.head()):
		return s.addDocument(c.newName, c.after.content)
	case len(s.unread) < maxNamed: // The diff names them all.
		s.unread = append(s.unread, c.newName)
	}
	return nil
}

func (s *changeSet) addDocument(name string, c content) error {
	s.documentBytes += c.size
	if len(s.documents) == maxDocuments || s.documentBytes > maxDocumentBytes {
		return fmt.Errorf("with %q the pictures and documents pass the limit of %d files or %d MiB; %s",
			name, maxDocuments, maxDocumentBytes/text.MiB, hintToExclude)
	}
	data, err := c.read(c.size)
	s.documents = append(s.documents, Document{Path: name, Data: data})
	return err
}
