package config

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
)

// Kind is the type of a [Node].
type Kind int

// The kinds are those of JSON. A TOML date is a String.
const (
	Null Kind = iota
	Bool
	Number
	String
	Array
	Table
)

// maxDepth bounds the nesting of a document, and so every recursion over it.
const maxDepth = 100

var errTooDeep = fmt.Errorf("nested deeper than the limit of %d levels", maxDepth)

// A Node is a value in a TOML or JSON document. Unlike a decoded value it keeps
// the order of keys, the spelling of numbers and the place where it was written.
type Node struct {
	Kind     Kind
	Key      string  // its name in the enclosing table
	Text     string  // a scalar's value
	Children []*Node // an array's items or a table's fields
	File     string
	Line     int

	index map[string]int // by key, once a table is too large to scan
}

// Get returns the field of a table, or nil. It accepts a nil receiver.
func (n *Node) Get(key string) *Node {
	if n == nil || n.Kind != Table {
		return nil
	}
	if i := n.find(key); i >= 0 {
		return n.Children[i]
	}
	return nil
}

// Position is "file:line", for messages.
func (n *Node) Position() string { return fmt.Sprintf("%s:%d", n.File, n.Line) }

func (n *Node) find(key string) int {
	if n.index == nil {
		return slices.IndexFunc(n.Children, func(child *Node) bool { return child.Key == key })
	}
	if i, ok := n.index[key]; ok {
		return i
	}
	return -1
}

// set adds or replaces a field: of duplicate keys the last wins, as in jq.
func (n *Node) set(key string, child *Node) {
	const scanLimit = 32
	child.Key = key
	if i := n.find(key); i >= 0 {
		n.Children[i] = child
		return
	}
	n.Children = append(n.Children, child)
	switch {
	case n.index != nil:
		n.index[key] = len(n.Children) - 1
	case len(n.Children) > scanLimit:
		n.index = make(map[string]int)
		for i, field := range n.Children {
			n.index[field.Key] = i
		}
	}
}

// merge lays over on top of n: tables merge, arrays append, scalars replace.
func (n *Node) merge(over *Node) *Node {
	switch {
	case n == nil || n.Kind != over.Kind || n.Kind < Array:
		return over
	case n.Kind == Array:
		n.Children = append(n.Children, over.Children...)
	default:
		for _, field := range over.Children {
			n.set(field.Key, n.Get(field.Key).merge(field))
		}
	}
	return n
}

// JSON returns the node indented as jq prints it.
func (n *Node) JSON() string {
	var compact, indented bytes.Buffer
	n.writeJSON(&compact)
	if err := json.Indent(&indented, compact.Bytes(), "", "  "); err != nil {
		return compact.String()
	}
	return indented.String()
}

func (n *Node) writeJSON(out *bytes.Buffer) {
	switch n.Kind {
	case Null:
		out.WriteString("null")
	case Bool, Number:
		out.WriteString(n.Text)
	case String:
		writeJSONString(out, n.Text)
	case Array, Table:
		brackets := "[]"
		if n.Kind == Table {
			brackets = "{}"
		}
		out.WriteByte(brackets[0])
		for i, child := range n.Children {
			if i > 0 {
				out.WriteByte(',')
			}
			if n.Kind == Table {
				writeJSONString(out, child.Key)
				out.WriteByte(':')
			}
			child.writeJSON(out)
		}
		out.WriteByte(brackets[1])
	}
}

func writeJSONString(out *bytes.Buffer, s string) {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string always encodes
	out.Truncate(out.Len() - 1)
}

// lineCounter turns rising offsets into line numbers in one pass.
type lineCounter struct {
	src          string
	offset, line int
}

func (c *lineCounter) at(offset int) int {
	for ; c.offset < min(offset, len(c.src)); c.offset++ {
		if c.src[c.offset] == '\n' {
			c.line++
		}
	}
	return c.line
}
