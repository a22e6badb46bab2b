package suite

import (
	"fmt"
	"slices"
	"strings"

	"llmjudge/drivers"
)

// A secretSource is a variable, or the agent's command, with the secrets that it alone holds.
type secretSource struct {
	name    string
	secrets *drivers.Secrets
}

func findSecretSources(environ, command []string) []secretSource {
	secretsOf := func(environ, command []string) *drivers.Secrets {
		host := drivers.Host{Environ: environ, Secrets: new(drivers.Secrets)}
		host.AgentEnviron(nil, command)
		return host.Secrets
	}
	sources := []secretSource{{"the agent's command", secretsOf(nil, command)}}
	for _, assignment := range environ {
		name, _, _ := strings.Cut(assignment, "=")
		sources = append(sources, secretSource{name, secretsOf([]string{assignment}, nil)})
	}
	return slices.DeleteFunc(sources, func(s secretSource) bool { return len(s.secrets.Forms()) == 0 })
}

// A masker masks the texts of one run, and remembers whose secrets it found in them.
type masker struct {
	*evaluation
	found []string
}

func (m *masker) mask(text string) string {
	masked := m.secrets.Mask(text)
	if masked == text {
		return text
	}
	var names []string
	for _, source := range m.secretSources() {
		if source.secrets.Mask(text) != text {
			names = append(names, source.name)
		}
	}
	if names == nil {
		names = []string{"the judge's settings"}
	}
	m.found = append(m.found, names...)
	return masked
}

// warnings says what was masked, since a value that only looks like a secret may be the right answer.
func (m *masker) warnings() []string {
	slices.Sort(m.found)
	var warnings []string
	for _, name := range slices.Compact(m.found) {
		warnings = append(warnings, fmt.Sprintf("a secret from %s is masked as *** in what is kept and judged; "+
			"if it is no secret, pass it under another name", name))
	}
	return warnings
}
