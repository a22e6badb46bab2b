package api

import "sync"

// A claudeStatus is what `claude auth status` says without the exported keys. It never holds the e-mail address.
type claudeStatus struct {
	once            sync.Once
	known, loggedIn bool
	cloud           string // such as bedrock; empty for Anthropic's own API
	kind            string // of the login, in words
}
