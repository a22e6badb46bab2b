package drivers

import (
	"cmp"
	"io"
	"time"

	"llmjudge/config"
	"llmjudge/drivers/internal/api"
	"llmjudge/drivers/internal/secret"
	"llmjudge/drivers/internal/shell"
	"llmjudge/drivers/internal/transport"
)

// A Host is all that drivers may use of the world around them.
type Host struct {
	Env            config.Env // every variable, exported or not
	Environ        []string   // the exported ones, for the programs that drivers start
	Stdout, Stderr io.Writer
	Now            func() time.Time
	OS             string // as runtime.GOOS
	Verbose        bool   // print cause lines and a driver's trace
	Secrets        *Secrets
	Caller         *Caller // nil unless a shell called the sourced function

	keyCommands *api.KeyCommands // shared by all that [Host.Guarded] derives from this host
}

// Secrets remembers every secret that the process has seen, so that nothing
// printed or stored can repeat one. The zero value is ready to use.
type Secrets = secret.Set

// Guarded learns every secret that s names, whether or not a preflight will read
// it, and returns the host with streams that mask them.
func (h *Host) Guarded(s config.Settings) *Host {
	for _, s := range append([]config.Settings{s}, s.Panel...) {
		backend, account := api.Find(s.Backend), h.account(s)
		for _, found := range backend.Secrets(account) {
			h.Secrets.Add(found)
		}
		if h.Secrets.PublicEndpoint(s.Endpoint); api.HasStockEndpoint(s) {
			if client := backend.HTTP(account); client != nil {
				h.Secrets.PublicEndpoint(client.URL)
			}
		}
	}
	h.Secrets.Add(h.Env["E2E_JUDGE_VIEW_TOKEN"])
	guarded := *h
	guarded.keyCommands = cmp.Or(h.keyCommands, &api.KeyCommands{})
	guarded.Stdout = secret.Wall{Set: h.Secrets, To: Unmasked(h.Stdout)}
	guarded.Stderr = secret.Wall{Set: h.Secrets, To: Unmasked(h.Stderr)}
	return &guarded
}

// Unmasked returns the stream behind one of [Host.Guarded]. It is for output that is
// meant to hold a credential, and for the streams of the user's own programs.
func Unmasked(stream io.Writer) io.Writer {
	if wall, ok := stream.(secret.Wall); ok {
		return wall.To
	}
	return stream
}

func (h *Host) account(s config.Settings) api.Account {
	return api.Account{
		Settings: s, Env: h.Env, Environ: h.Environ, OS: h.OS, Now: h.Now, Secrets: h.Secrets, KeyCommands: h.keyCommands, Brokered: h.Env[BrokerVariable] != "",
		Sender: &transport.Sender{Client: transport.Client(transport.New(h.Environ)), Now: h.Now},
	}
}

// StubsCurl reports whether the calling shell has a function named curl.
func (h *Host) StubsCurl() bool {
	return h.Caller != nil && h.Caller.StubsCurl || h.Env["BASH_FUNC_curl%%"] != ""
}

// A Caller is the shell that called the sourced function.
type Caller struct {
	// Dir is the folder of the sourced file as the shell spelled it, and AbsDir
	// finds it even after a cd.
	Dir, AbsDir string
	UTF8        bool // whether its locale is UTF-8
	StubsCurl   bool // whether curl is a function there
	IFS         string
	// State reads the rest of the shell. It is called only for a shell driver.
	State func() (ShellState, error)
}

// ShellState is what a shell driver inherits from its [Caller].
type ShellState = shell.State

// A Library is the part of llm_judge.sh that drivers call back into.
type Library = shell.Library
