package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"llmjudge/config/text"
	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/process"
	"llmjudge/drivers/internal/transport"
)

const (
	claudeStdinLimit   = 10_000_000
	claudeSystemPrompt = "You judge test output. Answer from the message alone, in the form that it asks for."
)

func claudeCLIBackend() *Backend {
	return &Backend{
		Name: "claude-cli", Provider: "Anthropic",
		Jobs: 2, // each vote is a process of over 100 MB
		secrets: func(a Account) (found []string) {
			for _, name := range anthropicVariables() {
				found = append(found, a.Env[name])
			}
			return found
		},
		media:   anthropicBackend().media,
		program: func(a Account) Client { return claudeCLI{a} },
	}
}

// claudeCLI asks through the user's own `claude -p`, which keeps its login to itself.
type claudeCLI struct{ Account }

func (c claudeCLI) find() (string, error) {
	path, err := process.Find("claude", c.Env)
	if err != nil {
		return "", &cause.CredentialError{Cause: "no claude program on PATH; install Claude Code and sign in, or choose another backend"}
	}
	return path, nil
}

func (c claudeCLI) Login(context.Context) (Credential, error) {
	path, err := c.find()
	if err != nil {
		return Credential{}, err
	}
	return Credential{Token: "claude-cli", Source: "the login of " + path}, nil
}

func (c claudeCLI) Ask(ctx context.Context, _ string, r *Request, _ int) (Answer, error) {
	result, err := c.run(ctx, r)
	if err != nil {
		return Answer{}, err
	}
	cutOff, ending := cause.OfEnding(result.Get("stop_reason").Str, "")
	// An API failure comes with subtype "success", and its text may look like anything.
	if subtype := result.Get("subtype").Str; result.Get("is_error").Bool() || subtype != "success" {
		said := cmp.Or(result.Get("result").Str, result.Get("errors.0").String(), subtype)
		status := cmp.Or(int(result.Get("api_error_status").Int()), http.StatusBadRequest)
		kind, _ := cause.OfResponse(cause.Response{Status: status, Body: said})
		return Answer{}, worst(cause.New(kind, "claude failed: "+said), ending)
	}
	got := Answer{Text: cmp.Or(result.Get("structured_output").Raw, result.Get("result").Str), CutOff: cutOff, Broken: ending}
	got.Input, got.Output = anthropicUsage(result.Get("usage"))
	return got, nil
}

// claudeInput returns what goes on stdin, and the flags that say its form and that of the reply.
func claudeInput(r *Request) (message string, flags []string) {
	message, flags = r.Text(), []string{"--output-format", "json"}
	if r.hasMedia() {
		line, _ := encode(struct {
			Type     string                `json:"type"`
			Message  turn[[]messagesBlock] `json:"message"`
			Verbatim bool                  `json:"client_composed"`
		}{"user", userTurn(blocksOf(r, messagesBlockOf))[0], true})
		message, flags = string(line)+"\n", []string{"--input-format", "stream-json", "--output-format", "stream-json", "--verbose"}
	}
	if r.Schema != nil {
		flags = append(flags, "--json-schema", string(r.Schema))
	}
	return message, flags
}

// run returns the result message of one `claude -p`.
func (c claudeCLI) run(ctx context.Context, r *Request) (gjson.Result, error) {
	message, formats := claudeInput(r)
	path, err := c.find()
	switch {
	case err != nil:
		return gjson.Result{}, err
	case len(message) > claudeStdinLimit:
		return gjson.Result{}, cause.New(cause.Subject, "claude reads at most 10 MB; judge a smaller subject")
	case strings.HasPrefix(c.Model, "-"):
		return gjson.Result{}, cause.New(cause.Setup, fmt.Sprintf("claude would read the model %q as a flag; mend the model setting", c.Model))
	}
	// An empty folder has no project settings or files for the judged text to reach.
	dir, err := os.MkdirTemp(c.Env["TMPDIR"], "judge-claude-")
	if err != nil {
		return gjson.Result{}, fmt.Errorf("cannot make a working folder for claude: %w", err)
	}
	defer os.RemoveAll(dir)

	cmd := process.Command(ctx, path, slices.Concat([]string{"-p"}, formats, []string{"--model", c.Model, "--tools", "",
		"--system-prompt", claudeSystemPrompt, "--max-turns", "1", "--safe-mode", "--strict-mcp-config",
		"--disable-slash-commands", "--no-session-persistence"})...)
	cmd.Dir = dir
	cmd.Env = append(process.Without(c.Environ, "CLAUDECODE", "PWD", "OLDPWD"), "PWD="+dir,
		"CLAUDE_CODE_DISABLE_ATTACHMENTS=1", "CLAUDE_CODE_DISABLE_FILE_MENTIONS=1")
	stdout, stderr := &process.Output{Limit: transport.MaxResponse}, &process.Output{Limit: text.MiB}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(message), stdout, stderr
	runErr := cmd.Run()
	if ctx.Err() != nil {
		return gjson.Result{}, context.Cause(ctx)
	}

	var result gjson.Result
	printed := []string{stdout.String()}
	if !transport.IsJSON(printed[0]) {
		printed = strings.Split(printed[0], "\n") // a stream has one message on each line
	}
	for _, line := range printed {
		if !transport.IsJSON(line) {
			continue
		}
		// In verbose mode the result is one message in a list.
		for _, message := range gjson.Parse(line).Array() {
			if message.Get("type").Str == "result" {
				result = message
			}
		}
	}
	if !result.Exists() || runErr != nil && !result.Get("is_error").Bool() {
		return result, fmt.Errorf("claude gave no result (%w): %s", cmp.Or(runErr, errors.New("exit status 0")), cmp.Or(stderr.String(), stdout.String()))
	}
	return result, nil
}
