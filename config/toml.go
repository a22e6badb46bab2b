package config

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// ParseTOML reads a TOML document.
func ParseTOML(file, src string) (*Node, error) {
	// Git on Windows rewrites line ends, which must not change a multi-line string.
	src = strings.ReplaceAll(src, "\r\n", "\n")
	data := []byte(src)
	if _, err := (&TOMLTally{File: file}).Write(data); err != nil {
		return nil, err
	}
	// The decoder forgets order, spelling and lines; the parser under it has all three.
	b := tomlBuilder{file: file, lines: lineCounter{src: src, line: 1}}
	root := b.node(Table)
	table := root
	var parser unstable.Parser
	for parser.Reset(data); parser.NextExpression() && b.err == nil; {
		switch expr := parser.Expression(); expr.Kind {
		case unstable.KeyValue:
			b.assign(table, expr, 0)
		case unstable.Table:
			parent, key, _ := b.descend(root, expr)
			table = b.ensure(parent, key, Table)
		case unstable.ArrayTable:
			parent, key, _ := b.descend(root, expr)
			array := b.ensure(parent, key, Array)
			table = b.node(Table)
			array.Children = append(array.Children, table)
		}
	}
	if b.err != nil {
		return nil, fmt.Errorf("%s:%d: %w", file, b.lines.line, b.err)
	}

	// The decoder applies the rules that the bare parser leaves out, such as duplicate
	// keys. It comes second because the limits above are what keep it quick.
	var discarded map[string]any // only a full decode checks every value
	if err := toml.Unmarshal(data, &discarded); err != nil {
		line := 1
		if decodeErr, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ = decodeErr.Position()
		}
		if mistake := mistakenFor(file, src, line); mistake != "" {
			return nil, fmt.Errorf("%s:%d: %s", file, line, mistake)
		}
		return nil, fmt.Errorf("%s:%d: not valid TOML: %s", file, line, strings.TrimPrefix(err.Error(), "toml: "))
	}
	return root, nil
}

// maxKeys bounds one table, since the decoder compares each key with all before it.
const maxKeys = 10_000

type tomlBuilder struct {
	file  string
	lines lineCounter
	err   error // a limit was passed
}

func (b *tomlBuilder) node(kind Kind) *Node {
	return &Node{Kind: kind, File: b.file, Line: b.lines.line}
}

func (b *tomlBuilder) ensure(table *Node, key string, kind Kind) *Node {
	child := table.Get(key)
	if child == nil {
		child = b.node(kind)
		table.set(key, child)
	}
	return child
}

// descend follows a dotted key and returns the table that holds its last part.
func (b *tomlBuilder) descend(table *Node, expr *unstable.Node) (parent *Node, key string, depth int) {
	for parts := expr.Key(); parts.Next() && b.err == nil; depth++ {
		if depth > 0 {
			table = b.ensure(table, key, Table)
			if table.Kind == Array && len(table.Children) > 0 {
				table = table.Children[len(table.Children)-1]
			}
		}
		key = string(parts.Node().Data)
		b.lines.at(int(parts.Node().Raw.Offset))
		if depth >= maxDepth {
			b.err = errTooDeep
		} else if len(table.Children) >= maxKeys && table.Get(key) == nil {
			b.err = fmt.Errorf("a table has more than the limit of %d keys", maxKeys)
		}
	}
	return table, key, depth
}

func (b *tomlBuilder) assign(table *Node, expr *unstable.Node, depth int) {
	parent, key, parts := b.descend(table, expr)
	parent.set(key, b.value(expr.Value(), depth+parts))
}

func (b *tomlBuilder) value(value *unstable.Node, depth int) *Node {
	node := b.node(String)
	if depth > maxDepth {
		b.err = errTooDeep
		return node
	}
	switch value.Kind {
	case unstable.Array:
		node.Kind = Array
		for items := value.Children(); items.Next(); {
			node.Children = append(node.Children, b.value(items.Node(), depth+1))
		}
	case unstable.InlineTable:
		node.Kind = Table
		for fields := value.Children(); fields.Next(); {
			b.assign(node, fields.Node(), depth)
		}
	case unstable.Bool:
		node.Kind, node.Text = Bool, string(value.Data)
	case unstable.Integer, unstable.Float:
		node.Kind, node.Text = jsonNumber(string(value.Data))
	default:
		node.Text = string(value.Data)
	}
	return node
}

// jsonNumber keeps as much of a TOML number's spelling as JSON allows.
func jsonNumber(spelled string) (Kind, string) {
	plain := strings.TrimPrefix(strings.ReplaceAll(spelled, "_", ""), "+")
	if strings.HasSuffix(plain, "inf") || strings.HasSuffix(plain, "nan") {
		return String, spelled
	}
	if strings.ContainsAny(plain, "xob") {
		n, _ := strconv.ParseInt(plain, 0, 64) // the decoder refuses a bad one
		return Number, strconv.FormatInt(n, 10)
	}
	return Number, plain
}
