package secret

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
)

// A Wall masks all that is written through it. Each write must hold whole lines, so that no secret is split.
type Wall struct {
	Set *Set
	To  io.Writer
}

func (w Wall) Write(p []byte) (int, error) {
	if _, err := io.WriteString(w.To, w.Set.Mask(string(p))); err != nil {
		return 0, err
	}
	return len(p), nil
}

// MaskJSON masks every string value of a document that encoding/json wrote, so that no field can be forgotten.
func (s *Set) MaskJSON(doc []byte) []byte {
	if whole := string(doc); !strings.Contains(whole, `\`) && s.Mask(whole) == whole {
		return doc
	}
	var masked bytes.Buffer
	encoder := json.NewEncoder(&masked)
	encoder.SetEscapeHTML(false)
	for {
		start := bytes.IndexByte(doc, '"')
		if start < 0 {
			return append(masked.Bytes(), doc...)
		}
		end := start + 1
		for ; doc[end] != '"'; end++ {
			if doc[end] == '\\' {
				end++
			}
		}
		literal, rest := doc[start:end+1], doc[end+1:]
		value := string(literal[1 : len(literal)-1])
		if bytes.IndexByte(literal, '\\') >= 0 {
			_ = json.Unmarshal(literal, &value) // encoding/json wrote it
		}
		masked.Write(doc[:start])
		if safe := s.Mask(value); safe == value || bytes.HasPrefix(rest, []byte(":")) {
			masked.Write(literal)
		} else {
			_ = encoder.Encode(safe) // a string always encodes
			masked.Truncate(masked.Len() - 1)
		}
		doc = rest
	}
}
