package transport

import (
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"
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
