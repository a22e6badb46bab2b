package api

import (
	"bytes"
	"encoding/json"
	"strings"
	"sync"
)

// A Part is one piece of a request.
type Part struct {
	Text string
}

// A Request is one message to a model. Votes share it, so it must not change once in use.
type Request struct {
	Parts []Part

	mu       sync.Mutex
	lastKey  bodyKey
	lastBody []byte
}

type bodyKey struct {
	client *HTTP
	parameters
}

// Text joins the parts.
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
