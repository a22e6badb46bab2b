package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"llmjudge/config/text"
)

const maxFileSize = 4 * text.MiB

var errEmptyFile = errors.New("the file is empty")

// Document returns the config source as one document, with every table that it
// holds. With no source it holds the defaults of the original ten keys.
func Document(env Env, files []string, warn func(string)) (*Node, error) {
	if files = namedFiles(env, files); len(files) > 0 {
		return mergeFiles(files, warn, (*Node).merge)
	}
	if path := effectivePath(env); path != "" {
		return readEffective(path, warn)
	}
	judge := &Node{Kind: Table}
	for _, key := range keys[:OriginalKeys] {
		judge.set(key.Name, &Node{Kind: key.Kind, Text: key.Default})
	}
	root := &Node{Kind: Table}
	root.set("judge", judge)
	return root, nil
}

func namedFiles(env Env, files []string) []string {
	if len(files) > 0 {
		return files
	}
	return strings.FieldsFunc(env["E2E_JUDGE_CONFIG"], func(r rune) bool { return r == filepath.ListSeparator })
}

func effectivePath(env Env) string {
	if dir := env.ReportDir(); dir != "" {
		path := dir + "/effective.json"
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return path
		}
	}
	return env["E2E_EFFECTIVE_JSON"]
}

func readEffective(path string, warn func(string)) (*Node, error) {
	src, err := readDocument(path, warn)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(src) == "" {
		return nil, fmt.Errorf("%s: %w", path, errEmptyFile)
	}
	return ParseJSON(path, 1, src)
}

func mergeFiles(names []string, warn func(string), merge func(merged, over *Node) *Node) (*Node, error) {
	var merged *Node
	for _, name := range names {
		for _, path := range expandFolder(name) {
			doc, err := readNamed(path, warn)
			if err != nil {
				return nil, err
			}
			merged = merge(merged, doc)
		}
	}
	return merged, nil
}

func expandFolder(name string) []string {
	if info, err := os.Stat(name); err != nil || !info.IsDir() {
		return []string{name}
	}
	paths := []string{filepath.Join(name, "defaults.toml"), filepath.Join(name, "local.toml")}
	if _, err := os.Stat(paths[1]); errors.Is(err, fs.ErrNotExist) {
		return paths[:1]
	}
	return paths
}

func readNamed(path string, warn func(string)) (*Node, error) {
	src, err := readDocument(path, warn)
	if err != nil {
		return nil, err
	}
	if filepath.Ext(path) != ".json" && !strings.HasPrefix(strings.TrimSpace(src), "{") {
		return ParseTOML(path, src)
	}
	doc, err := ParseJSON(path, 1, src)
	if err == nil && doc.Kind == Array {
		return nil, fmt.Errorf(`%s: a JSON array, not an object; write {"judge": {…}}`, doc.Position())
	} else if err == nil && doc.Kind != Table {
		return nil, fmt.Errorf(`%s: not an object; write {"judge": {…}}`, doc.Position())
	}
	return doc, err
}

func readDocument(path string, warn func(string)) (string, error) {
	data, err := text.ReadFile(path, maxFileSize)
	if err != nil {
		return "", fmt.Errorf("cannot read the settings in %s: %w", path, err)
	}
	if warning := text.EncodingWarning(path, data); warning != "" {
		warn(warning)
	}
	return text.Document(data), nil
}
