package config

import (
	"time"
)

const Array Kind = 4
const Bool Kind = 1

func Document(env Env, files []string, warn func(string)) (*Node, error) { select {} }

type Env map[string]string

func (Env) Mock() bool        { select {} }
func (Env) ReportDir() string { select {} }

type Key struct {
	Name    string
	Kind    Kind
	Default string
	Help    string
}

func (Key) ShellName() string { select {} }
func (Key) Variable() string  { select {} }
func (Key) Flag() string      { select {} }
func Keys() []Key             { select {} }

type Kind int

func Load(from Sources) (Settings, error)        { select {} }
func Nearest(word string, known []string) string { select {} }

type Node struct {
	Kind     Kind
	Key      string
	Text     string
	Children []*Node
	File     string
	Line     int
	_        func()
}

func (*Node) Get(key string) *Node { select {} }
func (*Node) Position() string     { select {} }
func (*Node) JSON() string         { select {} }

const Null Kind = 0
const Number Kind = 2
const OriginalKeys = 10

func ParseEnv(environ []string) Env                              { select {} }
func ParseJSON(file string, line int, src string) (*Node, error) { select {} }
func ParseTOML(file string, src string) (*Node, error)           { select {} }

type Settings struct {
	Backend     string
	Model       string
	APIKeyEnv   string
	AuthMode    string
	Strict      bool
	MaxCalls    int
	Endpoint    string
	MaxTokens   int
	Temperature float64
	GCPProject  string
	Timeout     time.Duration
	Parallel    bool
	Explain     bool
	Cache       string
	Offline     bool
	Driver      string
	Panel       []Settings
	Invalid     error
	Warnings    []string
	Notes       []string
	_           func()
}

func (Settings) Value(key string) Value                { select {} }
func (Settings) With(values map[string]Value) Settings { select {} }
func (Settings) Voters() []Settings                    { select {} }

type Sources struct {
	Defaults map[string]string
	Files    []string
	Table    *Node
	Env      Env
	AsDriver bool
	Flags    map[string]string
}

const StockEndpoint = "https://api.anthropic.com/v1/messages"
const StockKeyEnv = "ANTHROPIC_JUDGE_API_KEY"
const String Kind = 3
const Table Kind = 5

type Value struct {
	Text   string
	Origin string
}
