package api

import (
	"fmt"
	"strings"
)

// A Trap is a setting that is valid, but not what its author meant.
type Trap struct {
	Text  string
	Fatal bool // no judgment should run like this
}

// A Checkup is what a preflight showed.
type Checkup struct {
	Credential Credential
	Err        error
	Host       string // of the endpoint; empty where no request would be sent
}

// Traps lists what the backend knows to go wrong with these settings.
func (b *Backend) Traps(a Account, c Checkup) []Trap {
	if b == nil {
		return nil
	}
	var traps []Trap
	if a.backend = b; b.traps != nil {
		traps = b.traps(a, c)
	}
	seen := map[string]bool{b.Provider: true}
	for _, other := range Backends() {
		if seen[other.Provider] || other.host == "" || c.Host == "" {
			continue
		}
		seen[other.Provider] = true
		// A gateway may well serve one provider in another's dialect, so only a provider's own host is sure.
		if other.modelPrefix != "" && strings.HasPrefix(a.Model, other.modelPrefix) {
			traps = append(traps, Trap{Fatal: c.Host == b.host, Text: fmt.Sprintf("%s is a %s model, but the backend is %s; set model to one that it serves",
				a.Model, strings.ToUpper(other.modelPrefix[:1])+strings.TrimSuffix(other.modelPrefix[1:], "-"), b.Name)})
		}
		if other.keyPrefix != "" && strings.HasPrefix(c.Credential.Token, other.keyPrefix) && c.Host != other.host {
			traps = append(traps, Trap{Fatal: c.Host == b.host, Text: fmt.Sprintf("the key from %s looks like %s's, and backend %s would send it to %s; name this provider's key in api_key_env",
				c.Credential.Source, other.Provider, b.Name, c.Host)})
		}
	}
	return traps
}
