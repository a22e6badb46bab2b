package config

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
)

// mistakenFor says what a file is that failed as TOML on a line, or nothing if it seems to be meant as TOML.
func mistakenFor(file, src string, line int) string {
	lines := strings.SplitN(src, "\n", line+1)
	failed := lines[min(line, len(lines))-1]
	failed = failed[:min(len(failed), 1000)]
	_, value, assigns := strings.Cut(failed, "=")
	switch extension := strings.ToLower(filepath.Ext(file)); {
	case strings.HasPrefix(strings.TrimSpace(src), "[") && json.Valid([]byte(src)):
		return `this is a JSON array, not TOML; write an object, such as {"judge": {…}}`
	case extension == ".yaml", extension == ".yml", regexp.MustCompile(`^(---|\s*(- )?[\w-]+:(\s|$))`).MatchString(failed):
		return "this is YAML, which judge does not read; write TOML, with key = \"value\", or JSON"
	case strings.ContainsAny(strings.SplitN(failed, `"`, 2)[0], "\u00a0\u202f\u2007\u3000"), strings.HasSuffix(failed, "\u00a0"):
		return "this line has a no-break space (U+00A0 or the like), as text from a web page does; type a plain space in its place"
	case assigns && strings.IndexAny(strings.TrimSpace(value), "“”„‘’") == 0:
		return `this line has curly quotation marks, as a word processor writes them; type straight ones (")`
	}
	return ""
}
