package api

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"llmjudge/config"
	"llmjudge/drivers/internal/cause"
)

// Extras is the headers and the body of the settings, as the JSON of a [judge] table in a fixed order. They may
// change an answer, and hold no secret. It is empty if there are none.
func Extras(s config.Settings) string { return encodeExtras(s, withDigests(s.Headers, mayHoldSecret)) }

// KeyedExtras is [Extras] as cache keys hold it. It may hold a short secret, so it is only ever hashed.
func KeyedExtras(s config.Settings) string {
	return encodeExtras(s, withDigests(s.Headers, isDigestInKeys))
}

func encodeExtras(s config.Settings, headers map[string]string) string {
	var extras struct {
		Headers map[string]string `json:"headers,omitempty"`
		Body    json.RawMessage   `json:"body,omitempty"`
	}
	extras.Headers = headers
	if s.Body != nil && len(s.Body.Children) > 0 {
		extras.Body = mergeJSON([]byte("{}"), s.Body)
	}
	if len(extras.Headers) == 0 && extras.Body == nil {
		return ""
	}
	data, _ := encode(extras) // its parts are JSON already
	return string(data)
}

// mergeJSON lays over on a JSON value: objects merge, null removes, and anything else replaces.
func mergeJSON(base json.RawMessage, over *config.Node) json.RawMessage {
	if over.Kind != config.Table {
		return json.RawMessage(over.JSON())
	}
	fields := make(map[string]json.RawMessage)
	if len(base) > 0 && base[0] == '{' {
		_ = json.Unmarshal(base, &fields) // we wrote it
	}
	for _, field := range over.Children {
		if old, there := fields[field.Key]; there && field.Kind == config.Null {
			delete(fields, field.Key)
		} else {
			fields[field.Key] = mergeJSON(old, field)
		}
	}
	merged, _ := encode(fields)
	return merged
}

// extraHeaders returns headers and header_env together. A variable that is not set is a missing credential.
func (a Account) extraHeaders() (map[string]string, error) {
	headers := make(map[string]string)
	maps.Copy(headers, a.Headers)
	for _, name := range slices.Sorted(maps.Keys(a.HeaderEnv)) {
		variable := a.HeaderEnv[name]
		if !syntax.ValidName(variable) {
			return nil, cause.New(cause.Setup, fmt.Sprintf("header_env gives the header %s something that is not the name of a variable; put the value in a variable and name that", name))
		}
		found, err := NewCredential(a.Env[variable], "$"+variable)
		if err != nil {
			return nil, err
		} else if found.Token == "" {
			return nil, &cause.CredentialError{Cause: fmt.Sprintf("no value for the header %s in %s; set that variable, or name another in header_env", name, PublicKeyEnv(variable))}
		}
		headers[name] = found.Token
	}
	return headers, nil
}

// authorize puts the credential and the extra headers on req. Behind a broker, that is the broker's work.
func (c *HTTP) authorize(req *http.Request, token string) error {
	if c.Brokered {
		return c.service.authorize(req, token)
	}
	extras, err := c.extraHeaders()
	if err != nil {
		return err
	}
	for name, value := range extras {
		req.Header.Set(name, value)
	}
	if err := c.service.authorize(req, token); err != nil {
		return err
	}
	if c.KeyHeader != "" && token != "" {
		moveKey(req, token, c.KeyHeader, extras)
	}
	for name, value := range extras {
		if isCredentialHeader(name) && req.Header.Get(name) != value {
			return cause.New(cause.Setup, fmt.Sprintf("the header %s is set in the settings, and also carries the key; remove it, or send the key elsewhere with key_header", name))
		}
	}
	return nil
}

// moveKey takes the token from wherever a backend put it, and puts back the extra header that stood there.
func moveKey(req *http.Request, token, header string, extras map[string]string) {
	for name, values := range req.Header {
		if isCredentialHeader(name) && strings.TrimPrefix(values[0], "Bearer ") == token {
			if req.Header.Del(name); extras[name] != "" {
				req.Header.Set(name, extras[name])
			}
		}
	}
	if query := req.URL.Query(); query.Get("key") == token {
		query.Del("key")
		req.URL.RawQuery = query.Encode()
	}
	req.Header.Set(header, token)
}
