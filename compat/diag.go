package compat

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// A failure is the body of a "# FAIL" block.
type failure struct {
	expected, actual string
	artefact         string
	original         bool // the original prints this block too, so it is shortened as there
}

func printFailure(host *drivers.Host, name string, f failure) {
	// Our own blocks end with the next step, so they are never shortened.
	fit := text.Line
	if f.original {
		// Masked before the cut, or the wall would not know half a secret.
		fit = func(s string) string { return truncate(host.Secrets.Mask(s), usesUTF8(host)) }
	}
	block := fmt.Sprintf("# FAIL %s\n#   expected: %s\n#   actual:   %s\n", name, fit(f.expected), fit(f.actual))
	if dir := host.Env.ReportDir(); f.artefact != "" {
		block += "#   report:   " + cmp.Or(dir, "<unset>") + "/" + f.artefact + "\n"
	} else if dir != "" {
		block += "#   report:   " + dir + "\n"
	}
	_, _ = io.WriteString(host.Stderr, block) // there is nowhere left to report a failure
}

// truncate is _e2e_truncate: one line of at most 200 characters, as the locale counts them.
func truncate(s string, isUTF8 func() bool) string {
	const limit = 200
	s = strings.ReplaceAll(s, "\n", " ")
	switch {
	case len(s) <= limit:
		return s
	case isUTF8():
		return text.Excerpt(s, limit)
	}
	return s[:limit] + "…"
}

// Warn prints a "# WARN judge:" line, with no secret or control character in it.
func Warn(host *drivers.Host, message string) {
	fmt.Fprintf(host.Stderr, "# WARN judge: %s\n", text.Line(host.Secrets.Mask(message)))
}

// note is [Warn] where cause lines are on.
func note(host *drivers.Host, cause string) {
	if host.Verbose {
		Warn(host, cause)
	}
}

// WarnOfSettings prints what [config.Load] noticed.
func WarnOfSettings(s config.Settings, host *drivers.Host) {
	for _, warning := range s.Warnings {
		Warn(host, warning)
	}
	for _, cause := range s.Notes {
		note(host, cause)
	}
}

// PrintEnv prints the ten JUDGE_* lines.
func PrintEnv(s config.Settings, host *drivers.Host) error {
	if len(s.Warnings)+len(s.Notes) > 0 || s.Invalid != nil {
		host = host.Guarded(s)
	}
	WarnOfSettings(s, host)
	if s.Invalid != nil {
		Warn(host, s.Invalid.Error())
	}
	var lines strings.Builder
	for _, key := range config.Keys()[:config.OriginalKeys] {
		lines.WriteString(key.ShellName() + "=" + quote(s.Value(key.Name).Text, usesUTF8(host)) + "\n")
	}
	_, err := io.WriteString(drivers.Unmasked(host.Stdout), lines.String())
	return err
}
