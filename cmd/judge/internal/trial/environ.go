package trial

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// Git sets these for a hook, and they would lead a git in the copy to the user's repository.
var gitLocations = []string{
	"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY", "GIT_CONFIG",
}

// These say where programs and libraries are looked for. An active virtual environment puts the workspace in some.
var searchPaths = []string{
	"PATH", "CDPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "CLASSPATH", "NODE_PATH", "PERL5LIB", "GOWORK",
	"PYTHONPATH", "VIRTUAL_ENV", "CONDA_PREFIX", "UV_PROJECT_ENVIRONMENT", "RUBYLIB", "BUNDLE_GEMFILE",
}

// environ returns the environment of a program in the copy.
func (t *Trial) environ(more ...string) []string {
	var inherited []string
	for _, assignment := range t.batch.Environ {
		name, value, _ := strings.Cut(assignment, "=")
		switch {
		case slices.Contains(gitLocations, name), name == "OLDPWD":
		case slices.Contains(searchPaths, name):
			inherited = append(inherited, name+"="+t.inCopy(value))
		default:
			inherited = append(inherited, assignment)
		}
	}
	own := []string{"PWD=" + t.dir, "GIT_CEILING_DIRECTORIES=" + t.temp}
	for _, name := range []string{"TMPDIR", "TMP", "TEMP"} {
		own = append(own, name+"="+t.ownTempDir())
	}
	if t.port != 0 {
		own = append(own, "EVAL_PORT="+strconv.Itoa(t.port))
	}
	if t.hasSubmodules {
		own = append(own, t.blockAllLocalPushes()...)
	}
	// Of two values for one name, os/exec passes the later.
	return slices.Concat(inherited, t.spec.Env, more, own)
}

// inCopy returns a list of paths, with each one that is in the user's workspace replaced by its copy.
func (t *Trial) inCopy(list string) string {
	paths := filepath.SplitList(list)
	for i, path := range paths {
		if !filepath.IsAbs(path) {
			continue
		}
		if copied, isCopied := t.copyOf(path); isCopied {
			paths[i] = copied
		}
	}
	return strings.Join(paths, string(filepath.ListSeparator))
}
