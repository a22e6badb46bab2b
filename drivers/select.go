package drivers

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"llmjudge/config"
	"llmjudge/drivers/internal/process"
	"llmjudge/drivers/internal/transport"
)

// A builtIn is one backend. To add one, write its service and list it in [builtIns].
type builtIn struct {
	service    func(account) service // nil for the one backend that speaks no HTTP
	stockFiles []string              // SHA-256 of the original's drivers for it
}

func builtIns() map[string]builtIn {
	return map[string]builtIn{
		"anthropic": {
			func(a account) service { return anthropic{a} },
			[]string{"8548f7cac33954a14c1dfb0e8ebb7ed045d390b9a9c8ff864db3c9c03ea4c0de"},
		},
		"claude-code": {
			func(a account) service { return claudeCode{anthropic{a}} },
			[]string{
				"3291f8454d34b6980ed74c6eed7c634b46b5703659d26d2bd5b163ff2a172bbd",
				"d77e6a5b69a27204713fd10c8f1e8f1488d2fea8ba2ff6f2e501cb73e29a9746",
			},
		},
		"gemini":       {newGemini, []string{"aa8080c73feb82203027f8a2757b22b17a7d924dd86fe9006c6afc25f8e744c6"}},
		"ollama-cloud": {newOllama, []string{"8621ab0401ca65aea6deb2e9f7d30a8753e758e375993aa208acc6af2e1ac556"}},
		"openai":       {service: func(a account) service { return openAI{chat{a}} }},
		"claude-cli":   {},
	}
}

// BuiltIn lists the names of the built-in backends.
func BuiltIn() []string { return slices.Sorted(maps.Keys(builtIns())) }

// Native is the [Choice.Engine] of a built-in backend.
const Native = "built-in"

// A Choice is the driver in effect for some settings.
type Choice struct {
	Driver
	Engine string // [Native], "mvdan/sh" or "bash"
	Why    string
	Path   string // of a shell driver
	Digest string // of a shell driver's text
	// Stubbed means that its verdicts may come from a test's stand-in for curl, and not from a model.
	Stubbed  bool
	Endpoint string // where its requests end up, without secrets; empty for claude-cli

	rawEndpoint string
	upstream    Upstream
	link        *brokerLink // nil outside `judge exec`
	close       func()
}

// A NotFoundError means that a backend is neither built in nor a file.
type NotFoundError struct{ Backend, Path string }

func (e *NotFoundError) Error() string {
	return fmt.Sprintf("no driver for backend %q at %s; write one there, or choose a built-in backend such as %s",
		e.Backend, e.Path, config.Nearest(e.Backend, BuiltIn()))
}

// Select picks the driver for s. It runs no driver code. The caller must call [Choice.Close].
func Select(ctx context.Context, s config.Settings, host *Host, library Library) (*Choice, error) {
	backend, isBuiltIn := builtIns()[s.Backend]
	file, why, err := chooseFile(s, host, isBuiltIn, backend.stockFiles)
	if err != nil {
		return nil, err
	}

	a := account{s, host, &transport.Sender{Client: transport.Client(transport.New(host.Environ)), Now: host.Now}}
	choice := &Choice{Engine: Native, Why: why}
	if file == nil && backend.service == nil {
		choice.Driver = claudeCLI{s, host, library.Count}
		return choice, nil
	}
	var svc service
	if backend.service != nil {
		svc = backend.service(a)
	}
	endpoint := endpointOf(s, svc)
	choice.Endpoint = host.Secrets.PublicEndpoint(endpoint)
	choice.rawEndpoint, choice.upstream.Transport = endpoint, a.sender.Client.Transport

	var link *brokerLink
	if host.Env[BrokerVariable] != "" && !host.Env.Mock() {
		if link, err = dialBroker(ctx, s, choice.Endpoint, host); err != nil {
			return nil, err
		}
		choice.Endpoint, choice.link = link.route.Endpoint, link
	}

	if file == nil {
		d := &httpDriver{account: a, service: svc, endpoint: endpoint, count: library.Count}
		if link != nil {
			d.endpoint, d.broker, d.sender.Client = link.url(link.host), link.credential(), link.client
		}
		choice.Driver, choice.upstream.Authorize = d, d.authorize
		return choice, nil
	}

	d := &script{Settings: s, host: host, endpoint: s.Endpoint}
	stopRelay := func() {}
	if link != nil {
		d.broker = link.credential()
		if d.endpoint, stopRelay, err = link.overTCP(); err != nil {
			return nil, err
		}
	}
	if err := openScript(ctx, d, *file, library); err != nil {
		stopRelay()
		return nil, brokenDriver(s.Backend, err)
	}
	choice.Driver, choice.Engine, choice.Path, choice.Digest = d, d.shell.Engine, file.shown, digest(file.text)
	choice.Stubbed = host.StubsCurl() || isScript("curl", host.Env)
	choice.Why += "; " + d.shell.Why
	choice.close = func() {
		d.shell.Close()
		stopRelay()
	}
	return choice, nil
}

// chooseFile returns the driver file to run, or nil for the built-in backend, and the reason.
func chooseFile(s config.Settings, host *Host, isBuiltIn bool, stockFiles []string) (*driverFile, string, error) {
	switch inside := host.Env[insideVariable]; {
	case isBuiltIn && s.Driver == "native":
		return nil, "the driver setting is native", nil
	case isBuiltIn && inside == s.Backend:
		return nil, "its own driver file is calling", nil
	case s.Driver == "native" || inside != "" && inside == s.Backend:
		return nil, "", &SetupError{Expected: "a built-in backend=" + s.Backend,
			Err: fmt.Errorf("there is none of that name; choose one such as %s", config.Nearest(s.Backend, BuiltIn()))}
	}

	file, err := readDriverFile(s.Backend, host)
	switch {
	case err != nil:
		return nil, "", brokenDriver(s.Backend, err)
	case !file.exists && (!isBuiltIn || s.Driver != "auto"):
		return nil, "", &NotFoundError{s.Backend, file.shown}
	case !file.exists:
		return nil, "there is no driver file", nil
	case s.Driver != "auto":
		return &file, "the driver setting is " + s.Driver, nil
	case isBuiltIn && file.isSealed(s.Backend):
		return nil, file.shown + " only calls the built-in backend", nil
	case !slices.Contains(stockFiles, digest(file.text)):
		return &file, "the file is there, and is not a stock driver", nil
	case host.StubsCurl():
		return &file, "the caller has replaced curl with a function", nil
	}
	return nil, file.shown + " is an unedited stock driver", nil
}

// StubsCurl reports whether the calling shell has a function named curl.
func (h *Host) StubsCurl() bool {
	return h.Caller != nil && h.Caller.StubsCurl || h.Env["BASH_FUNC_curl%%"] != ""
}

// isScript reports whether the program of this name on PATH is a script.
func isScript(name string, env config.Env) bool {
	path, err := process.Find(name, env)
	if err != nil {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 512))
	return bytes.HasPrefix(start, []byte("#!")) || bytes.IndexByte(start, 0) < 0
}

func endpointOf(s config.Settings, svc service) string {
	if svc != nil && isStockEndpoint(s) {
		return svc.defaultEndpoint()
	}
	return s.Endpoint
}

// Admit asks the broker, where there is one, whether its budget allows another judgment.
func (c *Choice) Admit(ctx context.Context) error {
	if c.link == nil {
		return nil
	}
	return c.link.admit(ctx)
}

// Close ends what a shell driver keeps running.
func (c *Choice) Close() {
	if c.close != nil {
		c.close()
	}
}
