package shell

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"llmjudge/config"
)

// State is what a driver inherits from the calling shell, beside the values of its variables.
type State struct {
	Declarations map[string]string // by name, as `declare -p` prints them
	Functions    string            // as `declare -f` prints them
}

// A Library is the part of llm_judge.sh that drivers call back into.
type Library struct {
	Source   string              // llm_judge.sh itself
	Count    func()              // adds one to judge.count
	Quote    func(string) string // printf %q
	Truncate func(string) string // _e2e_truncate
	UTF8     func() bool         // whether the locale is UTF-8
}

// Config describes a driver file and the shell around it.
type Config struct {
	Path      string // as `source` and messages should spell it
	Text      string
	Recoded   bool     // Text is not the file's bytes, so bash cannot read the file
	Functions []string // the functions that the file must define
	Engine    string   // the one that the user chose, if any

	Env     config.Env // every variable
	Environ []string   // the exported ones
	Own     config.Env // set for the driver alone, and exported if in Environ
	IFS     string
	State   State
	Library Library

	Stdout, Stderr io.Writer
}

func (c Config) missingFunction(name string) error {
	lines := strings.Count(strings.TrimRight(c.Text, "\n"), "\n") + 1
	return fmt.Errorf("%s: line %d: the file ends without defining %s", c.Path, lines, name)
}

func (c Config) exitedEarly() error {
	return fmt.Errorf("%s ended the shell while it was sourced; it should only define functions and variables", c.Path)
}

// options lists the caller's settings in SHELLOPTS or BASHOPTS that matter.
func (c Config) options(variable string, matters func(string) bool) []string {
	return slices.DeleteFunc(strings.Split(c.Env[variable], ":"), func(name string) bool { return name == "" || !matters(name) })
}

func (c Config) setOptions() []string {
	return c.options("SHELLOPTS", words("allexport noclobber noglob physical pipefail").has)
}

func (c Config) shoptOptions() []string {
	harmless := words(`checkwinsize cmdhist complete_fullquote execfail expand_aliases extquote force_fignore
		globasciiranges globskipdots histappend hostcomplete inherit_errexit interactive_comments login_shell
		patsub_replacement progcomp promptvars sourcepath`)
	return c.options("BASHOPTS", func(name string) bool { return !harmless.has(name) })
}

// ownedByBash reports whether bash sets a variable itself, or changes its ways for it.
func ownedByBash(name string) bool {
	const names words = `_ COMP_WORDBREAKS COPROC DIRSTACK EPOCHREALTIME EPOCHSECONDS EUID EXECIGNORE FUNCNAME FUNCNEST
		GLOBIGNORE GROUPS HISTCMD LINENO OLDPWD OPTARG OPTERR OPTIND PIPESTATUS POSIXLY_CORRECT PPID PWD RANDOM
		SECONDS SHELLOPTS SHLVL SRANDOM TMOUT UID`
	return strings.HasPrefix(name, "BASH") || names.has(name)
}
