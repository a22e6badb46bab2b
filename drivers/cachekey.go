package drivers

import (
	"context"
	"crypto/sha256"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"slices"
	"strings"

	"llmjudge/drivers/internal/api"
	"llmjudge/drivers/internal/endpoint"
)

// CacheKey hashes a question with all about its voters that could change the answer.
// Users commit these keys, so the recipe must not change.
func CacheKey(ctx context.Context, question []string, voters []*Selection) (string, error) {
	sum := sha256.New()
	addFields(sum, question)
	var request KeyRequest
	var link *brokerLink
	for _, v := range voters {
		s, address := v.account.Settings, endpoint.Keyed(v.rawEndpoint)
		extras := api.KeyedExtras(s)
		if v.link != nil {
			address = v.Endpoint
			if strings.Contains(address, "="+endpoint.Hidden) || api.HasDigest(extras) {
				link = v.link
			}
		}
		request.Fields = append(request.Fields, s.Backend, address, s.Model, fmt.Sprint(s.MaxTokens), fmt.Sprint(s.Temperature), v.Digest)
		// Left unset, these add nothing, so older keys stay as they are.
		if s.Effort != "" || extras != "" {
			request.Fields = append(request.Fields, "effort "+s.Effort, extras)
		}
	}
	request.State, _ = sum.(encoding.BinaryMarshaler).MarshalBinary() // SHA-256 always can
	if link == nil {
		return request.Finish(nil)
	}
	var key string
	body, _ := json.Marshal(request)
	response, err := link.post(ctx, KeyPath, body)
	if err == nil {
		err = json.Unmarshal(response, &key)
	}
	if err != nil {
		return "", brokerError(err)
	}
	return key, nil
}

func addFields(sum hash.Hash, fields []string) {
	for _, field := range fields {
		fmt.Fprintf(sum, "%d:", len(field))
		_, _ = io.WriteString(sum, field) // a hash takes everything
	}
}

// A KeyRequest is a cache key that lacks its last fields. A key covers the headers and the query of
// each endpoint, so where those are hidden from a sandbox, only the broker can finish it.
type KeyRequest struct {
	State  []byte   `json:"state"` // of the hash so far
	Fields []string `json:"fields"`
}

// Finish returns the key, with each hidden query and header replaced by that of its upstream.
func (r KeyRequest) Finish(upstreams []Upstream) (string, error) {
	sum := sha256.New()
	if err := sum.(encoding.BinaryUnmarshaler).UnmarshalBinary(r.State); err != nil {
		return "", errors.New("the state is not that of a hash")
	}
	fields := slices.Clone(r.Fields)
	for _, upstream := range upstreams {
		for i, field := range fields {
			if field == upstream.Extras && upstream.keyedExtras != "" {
				fields[i] = upstream.keyedExtras
			}
		}
	}
	// A whole endpoint is the best match. Failing that, a backend may name its model in the path.
	for _, wholly := range []bool{true, false} {
		for _, upstream := range upstreams {
			path, hidden, _ := strings.Cut(endpoint.Shown(upstream.URL.String()), "?")
			_, query, _ := strings.Cut(endpoint.Keyed(upstream.URL.String()), "?")
			for i, field := range fields {
				if asked, ok := strings.CutSuffix(field, "?"+hidden); ok && (asked == path || !wholly) {
					fields[i] = asked + "?" + query
				}
			}
		}
	}
	addFields(sum, fields)
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}
