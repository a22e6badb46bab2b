package config

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"slices"
)

// CrewRigDocument is [Document] with the two fix-ups that CrewRig's toml_merge.sh makes after a merge:
// a later cli.*.command replaces an earlier one, and each cli.*.env_keys is sorted, with no name twice.
// The second of two files may be missing.
func CrewRigDocument(env Env, files []string, warn func(string)) (*Node, error) {
	if files = namedFiles(env, files); len(files) == 0 {
		return Document(env, nil, warn)
	}
	if len(files) == 2 {
		if _, err := os.Stat(files[1]); errors.Is(err, fs.ErrNotExist) {
			files = files[:1] // the script takes its local file as optional
		}
	}
	return mergeFiles(files, warn, func(merged, over *Node) *Node {
		if merged == nil {
			return over // the script passes a lone file through as it is
		}
		for _, cli := range tablesIn(over.Get("cli")) {
			if earlier := merged.Get("cli").Get(cli.Key); cli.Get("command") != nil && earlier.Get("command") != nil {
				earlier.set("command", &Node{})
			}
		}
		merged = merged.merge(over)
		for _, cli := range tablesIn(merged.Get("cli")) {
			keys := cmp.Or(cli.Get("env_keys"), &Node{Kind: Array})
			slices.SortStableFunc(keys.Children, func(a, b *Node) int { return cmp.Compare(a.Text, b.Text) })
			keys.Children = slices.CompactFunc(keys.Children, func(a, b *Node) bool { return keys.Kind == Array && a.JSON() == b.JSON() })
			cli.set("env_keys", keys)
		}
		return merged
	})
}

func tablesIn(table *Node) []*Node {
	if table == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(table.Children), func(n *Node) bool { return n.Kind != Table })
}
