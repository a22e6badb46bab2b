package drivers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"

	"github.com/tidwall/gjson"

	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/process"
	"llmjudge/drivers/internal/transport"
)

const (
	claudeStdinLimit   = 10_000_000
	claudeSystemPrompt = "You judge test output. Answer from the message alone, in the form that it asks for."
)

// claudeCLI asks through the user's own `claude -p`, which keeps its login to itself.
type claudeCLI struct {
	config.Settings
	host  *Host
	count func()
}

func (c claudeCLI) find() (string, error) {
	path, err := process.Find("claude", c.host.Env)
	if err != nil {
		return "", &CredentialError{Cause: "no claude program on PATH; install Claude Code and sign in, or choose another backend"}
	}
	return path, nil
}

func (c claudeCLI) Preflight(context.Context) (Credential, error) {
	if c.host.Env.Mock() {
		return mockCredential, nil
	}
	path, err := c.find()
	if err != nil {
		return Credential{}, err
	}
	return Credential{Token: "claude-cli", Source: "the login of " + path}, nil
}

func (c claudeCLI) Call(ctx context.Context, _ string, q *Question) Vote {
	if q.Mock {
		return mockVote(c.host, q)
	}
	for _, name := range []string{"ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN", "CLAUDE_CODE_OAUTH_TOKEN"} {
		c.host.Secrets.Add(c.host.Env[name])
	}
	result, err := c.run(ctx, q.Message())
	if err != nil {
		return failure(err, c.host.Secrets)
	}
	cutOff, ending := cause.OfEnding(result.Get("stop_reason").Str, "")
	// An API failure comes with subtype "success", and its text may look like anything.
	if subtype := result.Get("subtype").Str; result.Get("is_error").Bool() || subtype != "success" {
		said := cmp.Or(result.Get("result").Str, result.Get("errors.0").String(), subtype)
		status := cmp.Or(int(result.Get("api_error_status").Int()), http.StatusBadRequest)
		kind, _ := cause.OfResponse(cause.Response{Status: status, Body: said})
		return failure(worst(cause.New(kind, "claude failed: "+said), ending), c.host.Secrets)
	}
	c.count()
	vote := answer{text: result.Get("result").Str, cutOff: cutOff, broken: ending}.vote(q, c.host.Secrets)
	vote.Calls = 1
	vote.InputTokens, vote.OutputTokens = anthropicUsage(result.Get("usage"))
	return vote
}

// run returns the result message of one `claude -p`.
func (c claudeCLI) run(ctx context.Context, message string) (gjson.Result, error) {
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
	dir, err := os.MkdirTemp(c.host.Env["TMPDIR"], "judge-claude-")
	if err != nil {
		return gjson.Result{}, fmt.Errorf("cannot make a working folder for claude: %w", err)
	}
	defer os.RemoveAll(dir)

	cmd := process.Command(ctx, path, "-p", "--output-format", "json", "--model", c.Model, "--tools", "",
		"--system-prompt", claudeSystemPrompt, "--max-turns", "1", "--safe-mode", "--strict-mcp-config",
		"--disable-slash-commands", "--no-session-persistence")
	cmd.Dir = dir
	cmd.Env = append(process.Without(c.host.Environ, "CLAUDECODE", "PWD", "OLDPWD"), "PWD="+dir,
		"CLAUDE_CODE_DISABLE_ATTACHMENTS=1", "CLAUDE_CODE_DISABLE_FILE_MENTIONS=1")
	stdout, stderr := &process.Output{Limit: transport.MaxResponse}, &process.Output{Limit: text.MiB}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(message), stdout, stderr
	runErr := cmd.Run()
	if ctx.Err() != nil {
		return gjson.Result{}, context.Cause(ctx)
	}

	var result gjson.Result
	if printed := stdout.String(); transport.IsJSON(printed) {
		// In verbose mode the result is one message in a list.
		for _, message := range gjson.Parse(printed).Array() {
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
