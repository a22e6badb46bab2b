package api

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"sync"
)

// A Part is one piece of a request: text, or else an image or a PDF.
type Part struct {
	Text            string
	Name, MediaType string
	Data            []byte
}

// A Request is one message to a model. Votes share it, so it must not change once in use.
type Request struct {
	Parts  []Part
	Schema json.RawMessage // of the reply, or nil

	mu       sync.Mutex
	lastKey  bodyKey
	lastBody []byte
}

type bodyKey struct {
	client *HTTP
	parameters
}

func (r *Request) hasMedia() bool {
	return slices.ContainsFunc(r.Parts, func(p Part) bool { return p.MediaType != "" })
}

// Text joins the parts that are text.
func (r *Request) Text() string {
	texts := make([]string, len(r.Parts))
	for i, part := range r.Parts {
		texts[i] = part.Text
	}
	return strings.Join(texts, "")
}

// body encodes the request once for all the votes that send the same one, since it may be 32 MiB.
func (r *Request) body(c *HTTP, p parameters) (body []byte, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if key := (bodyKey{c, p}); key != r.lastKey {
		if body, err = c.service.body(p, r); err != nil {
			return nil, err
		}
		if c.Body != nil {
			body = mergeJSON(body, c.Body)
		}
		r.lastKey, r.lastBody = key, body
	}
	return r.lastBody, nil
}

// encode leaves <, > and & alone: escaped, a page of HTML would be several times its size.
func encode[T any](request T) ([]byte, error) {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(request)
	return bytes.TrimSuffix(body.Bytes(), []byte("\n")), err
}

// A turn is the one message of a request. Its content is a string where it can be, and otherwise a list of blocks.
type turn[Content any] struct {
	Role    string  `json:"role"`
	Content Content `json:"content"`
}

func userTurn[Content any](content Content) []turn[Content] {
	return []turn[Content]{{"user", content}}
}

func blocksOf[Block any](r *Request, block func(Part) Block) (blocks []Block) {
	for _, part := range r.Parts {
		blocks = append(blocks, block(part))
	}
	return blocks
}
