package compat

import (
	"llmjudge/compat/engine"
	"llmjudge/config"
	"llmjudge/drivers"
)

// A Judge is an [engine.Judge] that gives shell drivers their library, and words outcomes as llm_judge does.
type Judge struct {
	*engine.Judge
	host *drivers.Host
}

// New returns a judge, after it has printed the warnings about its settings. The caller must close it.
func New(s config.Settings, host *drivers.Host, options engine.Options) *Judge {
	host = host.Guarded(s)
	WarnOfSettings(s, host)
	isUTF8 := usesUTF8(host)
	library := drivers.Library{
		Source: shim, UTF8: isUTF8,
		Quote:    func(s string) string { return quote(s, isUTF8) },
		Truncate: func(s string) string { return truncate(s, isUTF8) },
	}
	uncounted := func(err error) { Warn(host, "a call went uncounted: "+err.Error()) }
	return &Judge{engine.New(s, host, library, options, uncounted), host}
}
