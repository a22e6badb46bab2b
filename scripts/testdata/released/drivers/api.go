package drivers

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"time"

	"llmjudge/config"
	"llmjudge/drivers/internal/api"
	"llmjudge/drivers/internal/cause"
	"llmjudge/drivers/internal/secret"
	"llmjudge/drivers/internal/shell"
)

const AdmitPath = "/judge/v1/admit"

const BrokerVariable = "E2E_JUDGE_BROKER"

type Budget struct {
	Count  int
	Max    int
	Broker bool
}

func (*Budget) Error() string { select {} }
func BuiltIn() []string       { select {} }

type Caller struct {
	Dir       string
	AbsDir    string
	UTF8      bool
	StubsCurl bool
	IFS       string
	State     func() (ShellState, error)
}

type Driver interface {
	Call(ctx context.Context, token string, q *Question) Vote
	Preflight(ctx context.Context) (Credential, error)
}

const Fail Verdict = "FAIL"

func FailedVote(err error) Vote { select {} }

type Host struct {
	Env     config.Env
	Environ []string
	Stdout  io.Writer
	Stderr  io.Writer
	Now     func() time.Time
	OS      string
	Verbose bool
	Secrets *Secrets
	Caller  *Caller
}

func (*Host) StubsCurl() bool           { select {} }
func IsCredentialName(name string) bool { select {} }
func IsLoopback(u *url.URL) bool        { select {} }
func IsOAuthToken(token string) bool    { select {} }

const Native = "built-in"

func NewCredential(value string, source string) (Credential, error) { select {} }

type NotFoundError struct {
	Backend string
	Path    string
}

func (*NotFoundError) Error() string                  { select {} }
func ParseEndpoint(endpoint string) (*url.URL, error) { select {} }

const Pass Verdict = "PASS"
const PlaceholderVariable = "E2E_JUDGE_BROKER_TOKEN"

func PublicKeyEnv(name string) string { select {} }

type Question struct {
	Prompt    string
	Subject   string
	Criterion string
	Explain   bool
	Mock      bool
	_         func()
}

func (*Question) Message() string { select {} }

type Route struct {
	Backend     string
	KeyEnv      string
	Endpoint    string
	Stock       bool
	Placeholder string
}

const RoutePath = "/judge/v1/route"

func Seal(backend string, body string) string { select {} }

func Select(ctx context.Context, s config.Settings, host *Host, library Library) (*Choice, error) {
	select {}
}

type StatusError struct {
	Function string
	Status   int
}

func (*StatusError) Error() string { select {} }

const Uncertain Verdict = "UNCERTAIN"

type Upstream struct {
	URL       *url.URL
	Transport http.RoundTripper
	Authorize func(req *http.Request, token string) error
}
type Verdict string
type Vote struct {
	Verdict      Verdict
	Confidences  []float64
	Output       string
	Reason       string
	Calls        int
	InputTokens  int
	OutputTokens int
	Err          error
	Rejected     bool
}
type AuthModeError = cause.AuthModeError
type CredentialError = cause.CredentialError
type SetupError = cause.SetupError
type Credential = api.Credential
type Secrets = secret.Set
type Library = shell.Library
type ShellState = shell.State
type Choice = Selection
type Selection struct {
	Driver
	Engine   string
	Why      string
	Path     string
	Digest   string
	Endpoint string
	_        func()
}

func (*Selection) Admit(ctx context.Context) error { select {} }
func (*Selection) Close()                          { select {} }
func (*Selection) Upstream() (Upstream, error)     { select {} }
