package transport

import (
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"llmjudge/drivers/internal/cause"
)

func TestCertificates(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "answer") }))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	bundle := t.TempDir() + "/bundle.pem"
	if err := os.WriteFile(bundle, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o666); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{bundle: "answer", "": "certificate", "/no/such": "cannot read CURL_CA_BUNDLE"} {
		sender := Sender{Client: Client(New([]string{"CURL_CA_BUNDLE=" + path})), Now: time.Now}
		req, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, server.URL+"/?key=the-key", nil)
		got, err := sender.Once(req)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) || strings.Contains(got, "the-key") {
			t.Errorf("with the bundle %q: got %q, want %q and no key", path, got, want)
		}
	}
}

func TestUnusableVariables(t *testing.T) {
	target := &url.URL{Scheme: "https", Host: "provider.invalid"}
	for _, variable := range []string{
		"https_proxy=http://u:hunter2%zz@proxy", "HTTPS_PROXY=http://u:hunter2@proxy:port", "all_proxy=u:hunter2@[::1", "ALL_PROXY=http://",
		"https_proxy=ftp://proxy", "https_proxy=proxy:99999", "https_proxy=http://u:1/hunter2@proxy", "https_proxy= ",
		"CURL_CA_BUNDLE=/no/such", "CURL_CA_BUNDLE=transport_test.go",
	} {
		name, _, _ := strings.Cut(variable, "=")
		err := Check(New([]string{variable}), target)
		if cause.Of(err) != cause.Setup || !strings.Contains(err.Error(), name) || strings.Contains(err.Error(), "hunter2") {
			t.Fatalf("%s: got %v", variable, err)
		}
		_, err = Client(New([]string{variable})).Do(&http.Request{URL: target})
		if cause.Of(err) != cause.Setup {
			t.Errorf("%s: a request got %v", variable, err)
		}
	}
}

func TestChoiceOfProxy(t *testing.T) {
	for _, tc := range []struct{ environ, target, want string }{
		{"https_proxy=u:p@a:1 HTTPS_PROXY=% all_proxy=%", "https://provider.invalid", "http://u:p@a:1"},
		{"HTTP_PROXY=% https_proxy=% all_proxy=socks5h://b", "http://provider.invalid", "socks5h://b"},
		{"https_proxy=% no_proxy=.invalid", "https://provider.invalid", "<nil>"},
		{"http_proxy=%", "http://127.0.0.1:1", "<nil>"},
	} {
		req, _ := http.NewRequest(http.MethodPost, tc.target, nil)
		got, err := New(strings.Fields(tc.environ)).(*byHost).plain().Proxy(req)
		if err != nil || fmt.Sprint(got) != tc.want {
			t.Errorf("%+v: got %v, %v", tc, got, err)
		}
	}
}

func TestAResponseOfTooManyValuesIsNotParsed(t *testing.T) {
	if IsJSON("[" + strings.Repeat("1,", 200_000) + "1]") {
		t.Error("it is taken for JSON")
	}
}
