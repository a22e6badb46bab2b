package drivers

import (
	"fmt"
	"io"
	"net"
)

// overTCP returns a URL that curl can use. For a socket it starts a relay on loopback.
func (l *brokerLink) overTCP() (endpoint string, stop func(), err error) {
	if l.shell = true; l.socket == "" {
		return l.url(l.host), func() {}, nil
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", nil, brokerError(fmt.Errorf("a shell driver needs loopback to reach the socket: %w", err))
	}
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go relay(conn, l.socket)
		}
	}()
	return l.url(listener.Addr().String()), func() { listener.Close() }, nil
}

func relay(client net.Conn, socket string) {
	defer client.Close()
	broker, err := net.Dial("unix", socket)
	if err != nil {
		return
	}
	// Either side reports a broken copy in its own way.
	go func() {
		_, _ = io.Copy(broker, client)
		broker.Close()
	}()
	_, _ = io.Copy(client, broker)
}
