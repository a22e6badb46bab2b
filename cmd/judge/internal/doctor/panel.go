package doctor

import (
	"fmt"
	"maps"
	"slices"

	"llmjudge/config"
	"llmjudge/drivers"
)

// A member is one seat of a panel, with where it would send what.
type member struct {
	config.Settings
	endpoint   string
	credential drivers.Credential
}

func hostOf(endpoint string) string {
	if u, err := drivers.ParseEndpoint(endpoint); err == nil {
		return u.Host
	}
	return ""
}

// checkMember looks for one provider's key on its way to another, which inheriting from [judge] makes easy.
func (e *examination) checkMember(shared config.Settings, m member) {
	earlier := e.members
	e.members = append(e.members, m)
	host := hostOf(m.endpoint)
	if m.credential.Token == "" || host == "" || e.host.Env.Mock() {
		return
	}
	flag := func(fatal bool, whose, key string) {
		e.flag(drivers.Trap{Fatal: fatal, Text: fmt.Sprintf("panel member %d (%s) would send the key from %s to %s, %s; give the member its own %s, unless one gateway serves both providers",
			len(e.members), m.Backend, m.credential.Source, host, whose, key)})
	}
	differs := func(s config.Settings) bool { return drivers.Provider(s.Backend) != drivers.Provider(m.Backend) }
	for i, other := range earlier {
		for _, variable := range slices.Sorted(maps.Values(m.HeaderEnv)) {
			if hostOf(other.endpoint) != host && slices.Contains(slices.Collect(maps.Values(other.HeaderEnv)), variable) {
				e.warn(fmt.Sprintf("panel members %d and %d send the secret in %s to different hosts; set header_env = false in the one that should not",
					i+1, len(e.members), drivers.PublicKeyEnv(variable)))
			}
		}
	}
	for i, other := range earlier {
		if elsewhere := hostOf(other.endpoint) != host; other.credential.Token == m.credential.Token && (elsewhere || differs(other.Settings)) {
			flag(elsewhere && differs(other.Settings), fmt.Sprintf("and member %d (%s) has the same key", i+1, other.Backend), "api_key_env")
			return
		}
	}
	switch ownEndpoint := m.Value("endpoint") != shared.Value("endpoint"); {
	case !differs(shared), !slices.ContainsFunc(shared.Panel, func(s config.Settings) bool { return s.Backend == shared.Backend }) && shared.Value("backend").Origin == "":
	case m.credential.Source == "$"+shared.APIKeyEnv && m.Value("api_key_env") == shared.Value("api_key_env"):
		flag(host != hostOf(shared.Endpoint), "and that key is set for "+shared.Backend, "api_key_env")
	case !ownEndpoint && host == hostOf(shared.Endpoint):
		flag(false, "which is the endpoint set for "+shared.Backend, "endpoint")
	}
}
