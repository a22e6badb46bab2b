package trial

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"llmjudge/config"
)

// blockedRemote stands in for a remote on this machine. Git prints it when it refuses the push.
const blockedRemote = "/judge eval lets no push reach your own repository/"

// A gitSetting has its key as git lists it, with the first and the last part in lower case.
type gitSetting struct{ key, value string }

// pushBlocks returns the settings that turn a push away from each repository on this machine that is not in the copy.
// They name the URL and not the remote, so setup can still give that remote a URL of its own.
func (c *copier) pushBlocks(settings []gitSetting, dir string) []gitSetting {
	const forPush, forAll = "url." + blockedRemote + ".pushInsteadOf", "url." + blockedRemote + ".insteadOf"
	var blocks []gitSetting
	for _, setting := range settings {
		section, rest, _ := strings.Cut(setting.key, ".")
		name := rest[strings.LastIndex(rest, ".")+1:]
		url, block := setting.value, gitSetting{forPush, setting.value}
		switch section + "." + name {
		case "remote.url", "remote.pushdefault", "branch.remote", "branch.pushremote":
		case "remote.pushurl":
			block.key = forAll // Git does not apply pushInsteadOf to this one.
		case "url.insteadof":
			url = strings.TrimSuffix(rest, ".insteadof")
		default:
			continue
		}
		if c.leadsOut(url, dir) && !slices.Contains(blocks, block) {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

// blockAllLocalPushes returns the variables that turn a push away from every path but those of the run.
// A submodule that the agent checks out is a new repository, which has none of the settings of [copier.pushBlocks].
func (t *Trial) blockAllLocalPushes() []string {
	own := filepath.ToSlash(t.temp) + "/"
	var settings []gitSetting
	for _, scheme := range []string{"", "file://"} {
		// Git applies the longest prefix that matches.
		settings = append(settings, gitSetting{"url." + blockedRemote + ".pushInsteadOf", scheme + "/"},
			gitSetting{"url." + scheme + own + ".pushInsteadOf", scheme + own})
	}
	count, _ := strconv.Atoi(config.ParseEnv(t.batch.Environ)["GIT_CONFIG_COUNT"]) // The user's own come first.
	var variables []string
	for _, setting := range settings {
		variables = append(variables, fmt.Sprintf("GIT_CONFIG_KEY_%d=%s", count, setting.key),
			fmt.Sprintf("GIT_CONFIG_VALUE_%d=%s", count, setting.value))
		count++
	}
	return append(variables, "GIT_CONFIG_COUNT="+strconv.Itoa(count))
}

// leadsOut reports whether a remote's URL is a path outside the copy, by the rules of git-push(1).
func (c *copier) leadsOut(url, dir string) bool {
	path := strings.TrimPrefix(url, "file://")
	host, _, hasColon := strings.Cut(path, ":")
	if hasColon && !strings.Contains(host, "/") && !filepath.IsAbs(path) {
		return false
	}
	return strings.HasPrefix(path, "~") || !isWithin(resolve(absoluteFrom(dir, path)), c.dir)
}
