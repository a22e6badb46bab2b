// Package broker is the proxy of `judge exec`. It holds the credential, and
// lends it to requests that carry a placeholder, toward one upstream each.
package broker

import (
	"context"
	"errors"
	"io"
	"log"
	"maps"
	"net"
	"net/http"
	"slices"
	"time"

	"llmjudge/compat"
	"llmjudge/compat/engine"
	"llmjudge/config"
	"llmjudge/config/text"
	"llmjudge/drivers"
)

// The limits that docs/sandbox.md states.
const (
	maxBody         = 3*6*engine.MaxInput + text.MiB // a prompt, a subject and a criterion, each byte as \u00XX
	maxHeader       = 64 << 10
	headerTimeout   = 10 * time.Second
	bodyTimeout     = time.Minute
	idleTimeout     = 2 * time.Minute
	upstreamSilence = 10 * time.Minute
)

// Options are the flags of `judge exec`.
type Options struct {
	Agent           bool
	TokenEnv        string
	HostLogin       bool
	Socket, EnvFile string
	Overrides       config.Env // more variables for the command
}

// A Broker serves until it is closed.
type Broker struct {
	host     *drivers.Host
	routes   []*route
	budget   *budget
	address  string // on loopback; empty when there is only a socket
	socket   string
	environ  []string
	withheld []string // the variables of header_env
	undo     []func()
}

// Start finds the credentials and begins to listen.
func Start(ctx context.Context, s config.Settings, host *drivers.Host, o Options) (*Broker, error) {
	if host.Env[drivers.BrokerVariable] != "" {
		return nil, errors.New("this is already inside `judge exec`; run the command directly")
	}
	hideFromOtherProcesses()
	b := &Broker{host: host.Guarded(s)}
	if err := b.start(ctx, s, o); err != nil {
		b.Close()
		return nil, err
	}
	return b, nil
}

func (b *Broker) start(ctx context.Context, s config.Settings, o Options) error {
	source, err := credentialSettings(s, o)
	if err != nil {
		return err
	}
	for _, voter := range append(s.Voters(), s) {
		b.withheld = slices.AppendSeq(b.withheld, maps.Values(voter.HeaderEnv))
	}
	judge := compat.New(source, b.host, engine.Options{})
	defer judge.Close()
	if err := b.addRoutes(ctx, s, judge, o); err != nil {
		return err
	}
	spent, err := judge.Spent()
	if err != nil {
		return err
	}
	b.budget = newBudget(spent, s.MaxCalls)

	var listeners []net.Listener
	if o.Socket != "" {
		listener, err := b.listenOnSocket(o.Socket)
		if err != nil {
			return err
		}
		listeners = append(listeners, listener)
	}
	// An agent's client knows only how to reach a URL.
	if o.Socket == "" || o.Agent {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return err
		}
		b.address, listeners = listener.Addr().String(), append(listeners, listener)
	}
	for _, listener := range listeners {
		b.serve(listener)
	}

	added := b.variables(o)
	b.environ = b.commandEnviron(added, o)
	if o.EnvFile != "" {
		return b.writeEnvFile(o.EnvFile, added, s)
	}
	return nil
}

func (b *Broker) serve(listener net.Listener) {
	overTCP := listener.Addr().Network() == "tcp"
	server := &http.Server{
		Handler:                      http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { b.handle(w, r, overTCP) }),
		ReadHeaderTimeout:            headerTimeout,
		IdleTimeout:                  idleTimeout,
		MaxHeaderBytes:               maxHeader,
		DisableGeneralOptionsHandler: true,
		ErrorLog:                     silentLog(),
	}
	b.undo = append(b.undo, func() {
		server.Close()
		listener.Close() // in case Serve has not begun
	})
	go func() { _ = server.Serve(listener) }() // it returns when the broker is closed
}

// silentLog is for net/http, whose messages may quote a URL with a key, on a stderr that the command shares.
func silentLog() *log.Logger { return log.New(io.Discard, "", 0) }

// Environ is the environment for the command. It holds no credential of the judge.
func (b *Broker) Environ() []string { return b.environ }

// Close stops serving, and removes the socket and the file of variables.
func (b *Broker) Close() {
	for _, undo := range slices.Backward(b.undo) {
		undo()
	}
	b.undo = nil
}
