package endpoint_test

import (
	"slices"
	"testing"

	"llmjudge/drivers/internal/endpoint"
)

func TestMistypedEndpointIsSecretAsAWhole(t *testing.T) {
	for _, address := range []string{"http://me:hunter2@host:port/", "http://host:port/?key=hunter2", "htps://me:hunter2@host/"} {
		if shown, secrets := endpoint.Shown(address), slices.Concat(endpoint.Secrets(address)); shown != "(not a URL)" || !slices.Contains(secrets, address) {
			t.Errorf("%s is shown as %q, with the secrets %q", address, shown, secrets)
		}
	}
}

// A # in a key turns the rest of it into a fragment.
func TestFragmentIsNotShown(t *testing.T) {
	if got, want := endpoint.Shown("https://host/v1?key=one#half"), "https://host/v1"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
