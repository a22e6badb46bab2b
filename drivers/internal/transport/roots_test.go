package transport

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// issue makes a certificate that is good for 127.0.0.1, with its chain below the root.
func issue(t *testing.T, name string, by *tls.Certificate, change func(*x509.Certificate)) *tls.Certificate {
	t.Helper()
	public, private, _ := ed25519.GenerateKey(nil)
	own := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().Add(-2 * time.Hour), NotAfter: time.Now().Add(time.Hour),
		IsCA: true, BasicConstraintsValid: true, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	if change != nil {
		change(own)
	}
	if by == nil {
		by = &tls.Certificate{Leaf: own, PrivateKey: private, Certificate: [][]byte{nil}}
	}
	der, err := x509.CreateCertificate(rand.Reader, own, by.Leaf, public, by.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	leaf, _ := x509.ParseCertificate(der)
	chain := [][]byte{der}
	if by.Leaf.Issuer.CommonName != by.Leaf.Subject.CommonName && by.Leaf != own {
		chain = append(chain, by.Certificate...)
	}
	return &tls.Certificate{Leaf: leaf, PrivateKey: private, Certificate: chain}
}

func serveTLS(t *testing.T, as *tls.Certificate, handler http.HandlerFunc) string {
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog, server.TLS = log.New(io.Discard, "", 0), &tls.Config{Certificates: []tls.Certificate{*as}}
	server.StartTLS()
	t.Cleanup(server.Close)
	return server.URL
}

func asPEM(c *tls.Certificate, kind string, headers map[string]string) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Headers: headers, Bytes: c.Leaf.Raw}))
}

func outcome(through http.RoundTripper, address string) string {
	req, _ := http.NewRequest(http.MethodGet, address, nil)
	resp, err := through.RoundTrip(req)
	if err != nil {
		return err.Error()
	}
	resp.Body.Close()
	return "trusted"
}

// TestSameRootsAsGo compares with the standard client, in a process of its own since Go reads the system's roots once.
func TestSameRootsAsGo(t *testing.T) {
	if servers := os.Getenv("SERVERS"); servers != "" {
		standard := &http.Transport{}
		if data, err := os.ReadFile(os.Getenv("CURL_CA_BUNDLE")); err == nil {
			standard.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
			standard.TLSClientConfig.RootCAs.AppendCertsFromPEM(data)
		}
		ours := New(os.Environ())
		for _, server := range strings.Fields(servers) {
			name, address, _ := strings.Cut(server, "=")
			if got, want := outcome(ours, address), outcome(standard, address); got != want && !strings.Contains(got, "expired") {
				t.Errorf("%s: got %s, want %s", name, got, want)
			} else if got == "trusted" {
				fmt.Print(name, " ")
			}
		}
		return
	}
	if runtime.GOOS != "linux" {
		t.Skip("other systems verify by themselves")
	}
	root, inFolder, withHeader, otherKind := issue(t, "root", nil, nil), issue(t, "folder", nil, nil), issue(t, "header", nil, nil), issue(t, "kind", nil, nil)
	limited := issue(t, "limited", nil, func(c *x509.Certificate) { c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth} })
	pinned := issue(t, "pinned", issue(t, "unknown", nil, nil), nil)
	var servers []string
	for name, as := range map[string]*tls.Certificate{
		"direct":       issue(t, "leaf", root, nil),
		"intermediate": issue(t, "leaf", issue(t, "middle", root, nil), nil),
		"pinned":       pinned,
		"folder":       issue(t, "leaf", inFolder, nil),
		"header":       issue(t, "leaf", withHeader, nil),
		"kind":         issue(t, "leaf", otherKind, nil),
		"limited":      issue(t, "leaf", limited, nil),
		"namesake":     issue(t, "leaf", issue(t, "root", nil, nil), nil),
		"self-signed":  issue(t, "root", nil, nil),
		"expired":      issue(t, "leaf", root, func(c *x509.Certificate) { c.NotAfter = time.Now().Add(-time.Hour) }),
		"other-host":   issue(t, "leaf", root, func(c *x509.Certificate) { c.IPAddresses, c.DNSNames = nil, []string{"localhost"} }),
	} {
		address := serveTLS(t, as, func(http.ResponseWriter, *http.Request) {})
		servers = append(servers, name+"="+address, name+"-by-name="+strings.Replace(address, "127.0.0.1", "localhost", 1))
	}
	slices.Sort(servers)
	bundle, folder := t.TempDir()+"/bundle.pem", t.TempDir()
	for path, content := range map[string]string{
		folder + "/one.pem": asPEM(inFolder, "CERTIFICATE", nil),
		bundle: "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n" + asPEM(withHeader, "CERTIFICATE", map[string]string{"A": "b"}) +
			asPEM(otherKind, "TRUSTED CERTIFICATE", nil) + asPEM(limited, "CERTIFICATE", nil) + asPEM(pinned, "CERTIFICATE", nil) + asPEM(root, "CERTIFICATE", nil),
	} {
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for variables, want := range map[string]string{
		"SSL_CERT_FILE=" + bundle:                                       "direct folder intermediate other-host-by-name pinned ",
		"SSL_CERT_FILE=/dev/stdin":                                      "direct folder intermediate other-host-by-name pinned ",
		"SSL_CERT_FILE=/no/such":                                        "folder ",
		"CURL_CA_BUNDLE=" + bundle:                                      "direct intermediate other-host-by-name pinned ",
		"CURL_CA_BUNDLE=" + folder + "/one.pem SSL_CERT_FILE=" + bundle: "folder ",
	} {
		cmd := exec.Command(os.Args[0], "-test.run", "^TestSameRootsAsGo$")
		cmd.Env = append(strings.Fields(variables), "SSL_CERT_DIR="+folder, "SERVERS="+strings.Join(servers, " "), "GORACE=atexit_sleep_ms=0")
		data, _ := os.ReadFile(bundle)
		cmd.Stdin = strings.NewReader(string(data))
		if got, _ := cmd.CombinedOutput(); !strings.HasPrefix(string(got), want+"PASS\n") {
			t.Errorf("with %s: got %s, want %s", variables, got, want)
		}
	}
}

func TestTheSystemsBundleIsPartOfItsRoots(t *testing.T) {
	all, err := x509.SystemCertPool()
	if err != nil {
		t.Skip(err)
	}
	with := all.Clone()
	if with.AppendCertsFromPEM(systemBundle()); !with.Equal(all) {
		t.Error("the bundle has a root that Go does not trust")
	}
}

// trustedRoot makes a root, and a bundle that holds it alone.
func trustedRoot(t *testing.T) (root *tls.Certificate, bundle string) {
	t.Helper()
	root, bundle = issue(t, "root", nil, nil), t.TempDir()+"/bundle.pem"
	if err := os.WriteFile(bundle, []byte(asPEM(root, "CERTIFICATE", nil)), 0o666); err != nil {
		t.Fatal(err)
	}
	return root, bundle
}

func asProvider(c *x509.Certificate) { c.IPAddresses, c.DNSNames = nil, []string{"provider.invalid"} }

func TestAProxyIsVerifiedByItsOwnName(t *testing.T) {
	root, bundle := trustedRoot(t)
	for want, as := range map[string]*tls.Certificate{"I'm a teapot": issue(t, "proxy", root, nil), "failed to verify": issue(t, "proxy", root, asProvider)} {
		proxy := serveTLS(t, as, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTeapot) })
		if got := outcome(New([]string{"CURL_CA_BUNDLE=" + bundle, "https_proxy=" + proxy}), "https://provider.invalid"); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAServerBehindAProxyIsVerifiedByItsOwnName(t *testing.T) {
	root, bundle := trustedRoot(t)
	for _, tc := range []struct {
		as   *tls.Certificate
		want string
	}{
		{issue(t, "provider", root, asProvider), "trusted"},
		{issue(t, "good for the proxy alone", root, nil), "failed to verify"},
		{issue(t, "provider", issue(t, "unknown", nil, nil), asProvider), "unknown authority"},
	} {
		tunnel := tunnelTo(strings.TrimPrefix(serveTLS(t, tc.as, func(http.ResponseWriter, *http.Request) {}), "https://"))
		plain := httptest.NewServer(tunnel)
		t.Cleanup(plain.Close)
		for _, proxy := range []string{plain.URL, serveTLS(t, issue(t, "proxy", root, nil), tunnel)} {
			if got := outcome(New([]string{"CURL_CA_BUNDLE=" + bundle, "https_proxy=" + proxy}), "https://provider.invalid"); !strings.Contains(got, tc.want) {
				t.Errorf("%s through %s: got %s, want %s", tc.as.Leaf.Subject, proxy, got, tc.want)
			}
		}
	}
}

// tunnelTo is a proxy that joins every CONNECT to one address.
func tunnelTo(address string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		server, err := net.Dial("tcp", address)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}
		defer server.Close()
		client, _, _ := http.NewResponseController(w).Hijack()
		defer client.Close()
		_, _ = io.WriteString(client, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(server, client) }()
		_, _ = io.Copy(client, server)
	}
}
