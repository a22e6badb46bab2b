package config

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/tidwall/gjson"

	"llmjudge/config/text"
)

// ParseJSON reads one JSON value that starts on the given line of file.
func ParseJSON(file string, line int, src string) (*Node, error) {
	lines := &lineCounter{src: src, line: line}
	data := []byte(src)
	if err := text.CheckJSON(data); err != nil {
		return nil, fmt.Errorf("%s:%d: %w", file, line, err)
	}
	// gjson accepts broken text without a word, so the standard library checks it first.
	if !json.Valid(data) {
		err := json.Unmarshal(data, new(json.RawMessage))
		if syntaxErr, ok := errors.AsType[*json.SyntaxError](err); ok {
			line = lines.at(int(syntaxErr.Offset) - 1)
		}
		return nil, fmt.Errorf("%s:%d: not valid JSON: %w", file, line, err)
	}
	node, err := fromJSON(gjson.Parse(src), file, lines, 0)
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w", file, lines.line, err)
	}
	return node, nil
}

func fromJSON(value gjson.Result, file string, lines *lineCounter, depth int) (*Node, error) {
	if depth > maxDepth {
		return nil, errTooDeep
	}
	node := &Node{File: file, Line: lines.at(value.Index)}
	switch value.Type {
	case gjson.Null:
	case gjson.True, gjson.False:
		node.Kind, node.Text = Bool, value.String()
	case gjson.Number:
		node.Kind, node.Text = Number, value.Raw
	case gjson.String:
		node.Kind, node.Text = String, value.Str
	case gjson.JSON:
		node.Kind = Table
		if value.IsArray() {
			node.Kind = Array
		}
		for key, item := range value.ForEach {
			child, err := fromJSON(item, file, lines, depth+1)
			if err != nil {
				return nil, err
			}
			if node.Kind == Table {
				node.set(key.Str, child)
			} else {
				node.Children = append(node.Children, child)
			}
		}
	}
	return node, nil
}
