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
const CauseAccount cause.Kind = "account"
const CauseBusy cause.Kind = "busy"
const CauseForbidden cause.Kind = "forbidden"
const CauseOther cause.Kind = "other"
const CauseRequest cause.Kind = "request"
const CauseSetup cause.Kind = "setup"
const CauseSubject cause.Kind = "subject"
const Fail Verdict = "FAIL"
const KeyPath = "/judge/v1/key"
const Native = "built-in"
const Pass Verdict = "PASS"
const PlaceholderVariable = "E2E_JUDGE_BROKER_TOKEN"
const RoutePath = "/judge/v1/route"
const SeatHeader = "X-Judge-Seat"
const Uncertain Verdict = "UNCERTAIN"

func BuiltIn() []string { select {} }
func CacheKey(ctx context.Context, question []string, voters []*Selection) (string, error) {
	select {}
}
func FailedVote(err error) Vote           { select {} }
func InspectCommand(command string) error { select {} }
func InterpretCommand(ctx context.Context, prelude string, command string) (status int, wait func(), err error) {
	select {}
}
func IsCredentialName(name string) bool                             { select {} }
func IsLoopback(u *url.URL) bool                                    { select {} }
func IsOAuthToken(token string) bool                                { select {} }
func KindOf(err error) CauseKind                                    { select {} }
func NewCredential(value string, source string) (Credential, error) { select {} }
func NoAgent() error                                                { select {} }
func ParseEndpoint(address string) (*url.URL, error)                { select {} }
func Provider(backend string) string                                { select {} }
func PublicKeyEnv(name string) string                               { select {} }
func Seal(backend string, body string) string                       { select {} }
func Select(ctx context.Context, s config.Settings, host *Host, library Library) (*Selection, error) {
	select {}
}
func Unmasked(stream io.Writer) io.Writer                      { select {} }
func WithHostLogin(s config.Settings) (config.Settings, error) { select {} }

type Agent = api.Agent
type AuthModeError = cause.AuthModeError

type Budget struct {
	Count  int
	Max    int
	Broker bool
}

func (*Budget) Error() string { select {} }

type Caller struct {
	Dir       string
	AbsDir    string
	UTF8      bool
	StubsCurl bool
	IFS       string
	State     func() (ShellState, error)
}

type CauseKind = cause.Kind

type Checklist struct {
	Prompt    string
	Reference string
	Files     []SubjectFile
	Unseen    []string
	Excluded  []string
	HasHidden bool
	Mock      bool
}

func (*Checklist) Wording() string     { select {} }
func (*Checklist) SubjectText() string { select {} }
func (*Checklist) Digest() string      { select {} }
func (*Checklist) Tokens() int         { select {} }

type Choice = Selection
type Credential = api.Credential
type CredentialError = cause.CredentialError

type Driver interface {
	Call(ctx context.Context, token string, q *Question) Vote
	Preflight(ctx context.Context) (Credential, error)
}

type Finding struct {
	Vote
	Quoted bool
	Quotes []string
	Absent bool
}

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

func (*Host) AgentEnviron(judges []config.Settings, command []string) []string { select {} }
func (*Host) Guarded(s config.Settings) *Host                                  { select {} }
func (*Host) StubsCurl() bool                                                  { select {} }
func (*Host) LearnUsualKeys()                                                  { select {} }

type KeyRequest struct {
	State  []byte
	Fields []string
}

func (KeyRequest) Finish(upstreams []Upstream) (string, error) { select {} }

type Library = shell.Library

type NotFoundError struct {
	Backend string
	Path    string
}

func (*NotFoundError) Error() string { select {} }

type Question struct {
	Prompt     string
	Subject    string
	Criterion  string
	Explain    bool
	Mock       bool
	Attachment *SubjectFile
}

func (*Question) Message() string { select {} }
func (*Question) Tokens() int     { select {} }

type Route struct {
	Backend     string
	KeyEnv      string
	Endpoint    string
	Stock       bool
	Seat        int
	Extras      string
	Placeholder string
}

type Secrets = secret.Set

type Selection struct {
	Driver
	Engine   string
	Model    string
	Why      string
	Caveat   string
	Path     string
	Digest   string
	Stubbed  bool
	Endpoint string
	_        func()
}

func (*Selection) Check(ctx context.Context, token string, list *Checklist, criteria []string, again bool) []Finding {
	select {}
}
func (*Selection) Takes(files []SubjectFile) error                                    { select {} }
func (*Selection) Admit(ctx context.Context) error                                    { select {} }
func (*Selection) Reserve(ctx context.Context, calls int) (release func(), err error) { select {} }
func (*Selection) Jobs() int                                                          { select {} }
func (*Selection) Traps(credential Credential, err error) []Trap                      { select {} }
func (*Selection) Suggest() *Suggestion                                               { select {} }
func (*Selection) Close()                                                             { select {} }
func (*Selection) Upstream() (Upstream, error)                                        { select {} }

type SetupError = cause.SetupError
type ShellState = shell.State

type StatusError struct {
	Function string
	Status   int
}

func (*StatusError) Error() string { select {} }

type SubjectFile struct {
	Path         string
	Text         string
	MediaType    string
	Data         []byte
	IsTranscript bool
	LacksCalls   bool
	HasGap       bool
}

type Suggestion struct {
	Found      string
	ExportLine string
}

type Trap = api.Trap

type Upstream struct {
	URL       *url.URL
	Transport http.RoundTripper
	Authorize func(req *http.Request, token string) error
	Renewing  func(ctx context.Context, token string, try func() (refused bool))
	Extras    string
	Routes    func(own string, asked string) bool
	Agent     *Agent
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
	Model        string
	Cost         float64
	Err          error
	Stubbed      bool
	Rejected     bool
}

func (*Vote) Spend(other Vote) { select {} }
