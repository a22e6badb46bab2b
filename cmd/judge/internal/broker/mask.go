package broker

import (
	"bytes"
	"io"
	"net/http"
	"slices"
)

const mostHeld = 8 << 20

// A maskedBody overwrites secrets as they stream by. It holds back only bytes that could begin one.
type maskedBody struct {
	response *http.Response
	source   io.ReadCloser
	secrets  []string
	alive    func()
	atOnce   func([]byte) // if set, it masks the whole body before any of it is passed on

	buffer []byte
	ready  int // how much of buffer is known to be safe
	err    error
}

func (m *maskedBody) Read(p []byte) (int, error) {
	for m.ready == 0 && m.err == nil {
		var n int
		n, m.err = m.source.Read(p)
		m.alive()
		m.buffer = append(m.buffer, p[:n]...)
		m.mask()
	}
	n := copy(p, m.buffer[:m.ready])
	m.buffer, m.ready = m.buffer[n:], m.ready-n
	if m.ready > 0 {
		return n, nil
	}
	return n, m.err
}

// mask keeps the length, so Content-Length stays true.
func (m *maskedBody) mask() {
	if m.atOnce != nil {
		if m.err == nil && len(m.buffer) < mostHeld {
			return
		}
		m.atOnce(m.buffer)
		m.atOnce = nil
	}
	held := 0
	for _, secret := range m.secrets {
		for n := min(len(secret)-1, len(m.buffer)); n > held && m.err == nil; n-- {
			if string(m.buffer[len(m.buffer)-n:]) == secret[:n] {
				held = n
			}
		}
	}
	m.ready = len(m.buffer) - held
	// What is held stays as it is, or a secret inside a longer one would hide that from the next read.
	for _, secret := range m.secrets {
		for rest := m.buffer[:min(m.ready+len(secret)-1, len(m.buffer))]; ; {
			at := bytes.Index(rest, []byte(secret))
			if at < 0 {
				break
			}
			rest = rest[at+copy(rest[at:], bytes.Repeat([]byte{'*'}, len(secret))):]
		}
	}
}

// Close also drops the trailers, which arrive with the end of the body.
func (m *maskedBody) Close() error {
	err := m.source.Close()
	m.response.Trailer = nil
	return err
}

// sureSecrets leaves out a dummy key such as "text", which in an answer or a variable is only a word.
func (b *Broker) sureSecrets() []string {
	return slices.DeleteFunc(b.host.Secrets.Forms(), func(secret string) bool { return b.host.Secrets.Mask(secret) == secret })
}
