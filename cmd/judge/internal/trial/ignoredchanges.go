package trial

import (
	"fmt"
	"slices"
	"strings"
)

// A build or an install changes thousands of ignored files. These limits keep that from drowning the diff.
const (
	maxIgnoredFile = 256 * 1024 // an ignored file whose change is shown
	maxIgnoredDiff = 256 * 1024 // all such changes together
	maxInIgnored   = 20         // changes in one ignored folder that are shown or named one by one
)

// byIgnoredName groups changes by the name that a .gitignore matched, in the order in which those first come.
func byIgnoredName(changes []change) [][]change {
	var groups [][]change
	places := make(map[string]int)
	for _, c := range changes {
		name := c.present().ignoredAs
		if _, isKnown := places[name]; !isKnown {
			places[name] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[name]] = append(groups[places[name]], c)
	}
	return groups
}

// describeIgnored writes the changes to ignored files that were there before, and names those that it cannot show.
func describeIgnored(changes []change) ([]byte, error) {
	changes = slices.DeleteFunc(slices.Clone(changes), func(c change) bool { return c.before == nil })
	var diff []byte
	var changed, deleted []change // those that are only named
	for _, group := range byIgnoredName(changes) {
		for _, c := range group {
			isShown := len(group) <= maxInIgnored && isSmall(c.before) && isSmall(c.after) && len(diff) < maxIgnoredDiff
			switch {
			case isShown:
				described, _, err := describe(c)
				if err != nil {
					return nil, err
				}
				diff = append(diff, described...)
			case c.after == nil:
				deleted = append(deleted, c)
			default:
				changed = append(changed, c)
			}
		}
	}
	diff = append(diff, listIgnored("changed", nameInShort(changed))...)
	return append(diff, listIgnored("deleted", nameInShort(deleted))...), nil
}

func isSmall(e *entry) bool { return e == nil || e.size <= maxIgnoredFile }

func nameNewIgnored(changes []change) []string {
	return nameInShort(slices.DeleteFunc(slices.Clone(changes), func(c change) bool { return c.before != nil }))
}

// nameInShort lets a folder stand for the files in it, where those are many.
func nameInShort(changes []change) []string {
	var names []string
	for _, group := range byIgnoredName(changes) {
		if len(group) > maxInIgnored {
			names = append(names, group[0].present().ignoredAs+"/")
			continue
		}
		for _, c := range group {
			names = append(names, c.newName)
		}
	}
	if len(names) > maxNamed {
		names = append(names[:maxNamed], fmt.Sprintf("(%d more)", len(names)-maxNamed))
	}
	return names
}

// listIgnored is the end of a diff that names what was done to ignored files.
func listIgnored(verb string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	var list strings.Builder
	fmt.Fprintf(&list, "The agent %s these files, which .gitignore names and which are not shown:\n", verb)
	for _, name := range names {
		if strings.HasSuffix(name, "/") {
			fmt.Fprintf(&list, "    more than %d files in %s\n", maxInIgnored, quote(name))
		} else {
			fmt.Fprintf(&list, "    %s\n", quote(name))
		}
	}
	return list.String()
}

// DiffWithIgnored is the diff, and after it the names of the new files that a .gitignore hides.
func (r *Result) DiffWithIgnored() []byte {
	return slices.Concat(r.Diff, []byte(listIgnored("created", r.Ignored)))
}
