package broker

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"time"

	"llmjudge/compat/engine"
	"llmjudge/config"
	"llmjudge/drivers"
)

const secret = "sk-ant-oat01-the-real-one"

// A rig is a broker in front of an upstream that the test plays.
type rig struct {
	*Broker
	tb           testing.TB
	upstream     *httptest.Server
	reached      atomic.Int64
	judge, agent string // the placeholders
	clock        atomic.Int64
}

func newRig(tb testing.TB, upstream http.HandlerFunc, environ ...string) *rig {
	tb.Helper()
	r := &rig{tb: tb}
	r.upstream = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		r.reached.Add(1)
		upstream(w, req)
	}))
	tb.Cleanup(r.upstream.Close)
	environ = append([]string{"HOME=" + tb.TempDir(), "ANTHROPIC_JUDGE_API_KEY=" + secret, "E2E_JUDGE_ENDPOINT=@/v1/messages"}, environ...)
	for i := range environ {
		environ[i] = strings.Replace(environ[i], "=@", "="+r.upstream.URL, 1)
	}
	host := &drivers.Host{
		Env: config.ParseEnv(environ), Environ: environ, Stdout: io.Discard, Stderr: io.Discard, Secrets: &drivers.Secrets{},
		Now: func() time.Time { return time.Now().Add(time.Duration(r.clock.Load())) },
	}
	s, err := config.Load(config.Sources{Env: host.Env})
	if err == nil {
		r.Broker, err = Start(tb.Context(), s, host, Options{Agent: s.Backend == "anthropic"})
	}
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(r.Close)
	r.judge, r.agent = r.routes[0].Placeholder, r.routes[len(r.routes)-1].Placeholder
	return r
}

// raw sends a request exactly as it is written, which an HTTP client would tidy.
func (r *rig) raw(request string) *http.Response {
	conn, err := net.Dial("tcp", r.address)
	if err != nil {
		r.tb.Fatal(err)
	}
	r.tb.Cleanup(func() { conn.Close() })
	fill := strings.NewReplacer("$HOST", r.address, "$UPSTREAM", r.upstream.Listener.Addr().String(), "$JUDGE", r.judge, "$AGENT", r.agent, "\n", "\r\n")
	fmt.Fprint(conn, fill.Replace(request))
	resp, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		r.tb.Fatal(err)
	}
	return resp
}

func request(line, headers string) string {
	return line + " HTTP/1.1\nHost: $HOST\n" + headers + "\n\n"
}

var ordinary = request("POST /v1/messages", "X-Api-Key: $JUDGE")

func bodyOf(resp *http.Response) string {
	body, _ := io.ReadAll(resp.Body)
	return string(body)
}

func answer(http.ResponseWriter, *http.Request) {}

func TestGuards(t *testing.T) {
	const judge, agent = "X-Api-Key: $JUDGE", "Authorization: Bearer $AGENT"
	for _, tc := range []struct {
		name, request string
		want          int
	}{
		{"the judge", ordinary, 200},
		{"the agent", request("POST /v1/messages?beta=true", agent), 200},
		{"the agent counting tokens", request("POST /v1/messages/count_tokens", agent), 200},
		{"the agent reading a model", request("GET /v1/models/claude-x", agent), 200},
		{"no placeholder", request("POST /v1/messages", "Accept: */*"), 401},
		{"a longer placeholder", request("POST /v1/messages", judge+"x"), 401},
		{"the real credential", request("POST /v1/messages", "X-Api-Key: "+secret), 401},
		{"a placeholder in a header that could be echoed", request("POST /v1/messages", "Anthropic-Version: $JUDGE"), 401},
		{"CONNECT", request("CONNECT $UPSTREAM", judge), 400},
		{"an absolute URL", request("POST http://$UPSTREAM/v1/messages", judge), 400},
		{"an absolute URL of the broker", request("POST http://$HOST/v1/messages", judge), 400},
		{"an asterisk", request("OPTIONS *", judge), 400},
		{"another API", request("POST /v1/organizations/api_keys", agent), 403},
		{"batches", request("POST /v1/messages/batches", agent), 403},
		{"another method", request("DELETE /v1/messages", judge), 403},
		{"the judge on the agent's paths", request("GET /v1/models", judge), 403},
		{"the agent on the judge's paths", request("POST "+drivers.RoutePath, agent), 403},
		{"dots", request("GET /v1/models/..", agent), 403},
		{"dots that come back", request("POST /v1/files/../messages", judge), 403},
		{"escaped dots", request("GET /v1/models/%2e%2e", agent), 403},
		{"an escaped slash", request("POST /v1%2fmessages", judge), 403},
		{"twice-escaped dots", request("GET /v1/models/%252e%252e", agent), 403},
		{"a backslash", request(`GET /v1/models/..\files`, agent), 403},
		{"a path parameter", request("GET /v1/models/..;", agent), 403},
		{"two slashes", request("POST //$UPSTREAM/v1/messages", judge), 403},
		{"another Host", strings.Replace(ordinary, "$HOST", "rebound.example", 1), 403},
		{"Origin", request("POST /v1/messages", judge+"\nOrigin: null"), 403},
		{"Sec-Fetch-Site", request("POST /v1/messages", judge+"\nSec-Fetch-Site: none"), 403},
		{"a large body", request("POST /v1/messages", fmt.Sprint(judge, "\nContent-Length: ", maxBody+1)), 413},
		{"large headers", request("POST /v1/messages", judge+"\nX-Pad: "+strings.Repeat("x", maxHeader+5000)), 431},
	} {
		t.Run(tc.name, func(t *testing.T) {
			r := newRig(t, answer)
			if got := r.raw(tc.request).StatusCode; got != tc.want || (r.reached.Load() > 0) != (tc.want == 200) {
				t.Errorf("got %d with %d upstream calls, want %d", got, r.reached.Load(), tc.want)
			}
		})
	}
}

func TestOnlyTheHeaderIsSwapped(t *testing.T) {
	seen := make(chan string, 1)
	r := newRig(t, func(_ http.ResponseWriter, req *http.Request) {
		body, _ := io.ReadAll(req.Body)
		h := req.Header
		seen <- fmt.Sprint(h["Authorization"], h["X-Api-Key"], h["Anthropic-Beta"], h["Anthropic-Version"], h["Upgrade"], " ", req.RequestURI, " ", string(body))
	})
	r.raw(request("POST /v1/messages?beta=true", fmt.Sprint(
		"X-Api-Key: $AGENT\nAnthropic-Beta: own\nAnthropic-Version: 2026-10-21\nConnection: Upgrade\nUpgrade: h2c\nContent-Length: ", len(r.agent))) + "$AGENT")
	if got, want := <-seen, "[Bearer "+secret+"] [] [own,oauth-2025-04-20] [2026-10-21] [] /v1/messages?beta=true "+r.agent; got != want {
		t.Errorf("the upstream got\n%s, want\n%s", got, want)
	}
}

func TestResponsesHoldNoSecret(t *testing.T) {
	for name, upstream := range map[string]http.HandlerFunc{
		"an error": func(w http.ResponseWriter, _ *http.Request) {
			http.Error(w, "bad key "+secret, http.StatusUnauthorized)
		},
		"a header": func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("X-Echo", secret) },
		"a trailer": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Trailer", "X-Echo")
			fmt.Fprint(w, "body")
			w.Header().Set("X-Echo", secret)
		},
		"an early hint": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Link", secret)
			w.WriteHeader(http.StatusEarlyHints)
		},
		"a redirect": func(w http.ResponseWriter, req *http.Request) {
			http.Redirect(w, req, "/moved?key="+secret, http.StatusTemporaryRedirect)
		},
		"gzip": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Encoding", "gzip")
			packed, _ := gzip.NewWriterLevel(w, gzip.NoCompression)
			fmt.Fprint(packed, secret)
			packed.Close()
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, upstream)
			resp := r.raw(request("POST /v1/messages", "X-Api-Key: $JUDGE\nAccept-Encoding: gzip\nTe: trailers"))
			got := fmt.Sprint(bodyOf(resp), resp.Header, resp.Trailer)
			if strings.Contains(got, secret) || resp.Header["Location"] != nil || resp.Header["Content-Encoding"] != nil || r.reached.Load() != 1 {
				t.Errorf("got %s after %d upstream calls", got, r.reached.Load())
			}
		})
	}
}

func TestAnEscapedSecretIsMasked(t *testing.T) {
	const echoed, want = `bad key wJalrXUtnFEMI\/K7MDENG\u002bKEY.`, "bad key *******************************."
	for name, upstream := range map[string]http.HandlerFunc{
		"an answer": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, echoed) },
		"an error in pieces": func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusUnauthorized)
			for _, b := range []byte(echoed) {
				_, _ = w.Write([]byte{b})
				_ = http.NewResponseController(w).Flush()
			}
		},
	} {
		r := newRig(t, upstream, "ANTHROPIC_JUDGE_API_KEY=wJalrXUtnFEMI/K7MDENG+KEY")
		if got := bodyOf(r.raw(request("POST /v1/messages", "X-Api-Key: $JUDGE"))); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestMaskAcrossReads(t *testing.T) {
	const said, want = "a sesecretsecret, top+secret= and top+secret, sec", "a se************, *********** and top+******, sec"
	sources := []io.Reader{iotest.OneByteReader(strings.NewReader(said))}
	for cut := range len(said) {
		sources = append(sources, io.MultiReader(strings.NewReader(said[:cut]), strings.NewReader(said[cut:])))
	}
	for _, source := range sources {
		got, err := io.ReadAll(&maskedBody{source: io.NopCloser(source), secrets: []string{"top+secret=", "secret"}, alive: func() {}})
		if err != nil || string(got) != want {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestALargeBodyIsNotHeldWhole(t *testing.T) {
	source := strings.NewReader(strings.Repeat("x", 2*mostHeld))
	body := &maskedBody{source: io.NopCloser(source), alive: func() {}, atOnce: func([]byte) {}}
	if n, err := body.Read(make([]byte, 32<<10)); n == 0 || err != nil || source.Len() == 0 {
		t.Errorf("got %d bytes and %v, with %d unread", n, err, source.Len())
	}
}

func TestStreamsPassUnbuffered(t *testing.T) {
	received := make(chan struct{})
	r := newRig(t, func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "data: first\n")
		_ = http.NewResponseController(w).Flush()
		<-received // so a broker that buffered would never end
		fmt.Fprint(w, "data: second\n")
	})
	events := bufio.NewReader(r.raw(request("POST /v1/messages", "X-Api-Key: $AGENT")).Body)
	first, _ := events.ReadString('\n')
	close(received)
	if second, _ := events.ReadString('\n'); first+second != "data: first\ndata: second\n" {
		t.Errorf("got %q and %q", first, second)
	}
}

func (r *rig) post(client *http.Client, url string) int {
	req, _ := http.NewRequest(http.MethodPost, url+"/v1/messages", strings.NewReader("{}"))
	req.Header.Set("X-Api-Key", r.judge)
	resp, err := client.Do(req)
	if err != nil {
		r.tb.Error(err)
		return 0
	}
	defer resp.Body.Close()
	bodyOf(resp)
	return resp.StatusCode
}

func TestBudgetHoldsForManyCallers(t *testing.T) {
	var calls, answered atomic.Int64
	r := newRig(t, func(w http.ResponseWriter, _ *http.Request) {
		if calls.Add(1) <= 5 {
			w.WriteHeader(http.StatusInternalServerError) // these cost nothing
		}
	}, "E2E_JUDGE_MAX_CALLS=10")
	var callers sync.WaitGroup
	for range 64 {
		callers.Go(func() {
			if r.post(r.upstream.Client(), "http://"+r.address) == http.StatusOK {
				answered.Add(1)
			}
		})
	}
	callers.Wait()
	if answered.Load() != 10 || calls.Load() != 15 {
		t.Errorf("%d answers from %d upstream calls, want 10 from 15", answered.Load(), calls.Load())
	}
	if got := r.raw(request("POST /v1/messages", "X-Api-Key: $AGENT")).StatusCode; got != http.StatusOK {
		t.Errorf("the agent got %d after the judge's budget was spent", got)
	}
}

func TestHangingUpFreesTheSeat(t *testing.T) {
	r := newRig(t, answer, "E2E_JUDGE_MAX_CALLS=1")
	for range 2 { // the second would wait if the first seat stayed taken
		req, _ := http.NewRequest(http.MethodPost, "http://"+r.address+drivers.AdmitPath, nil)
		req.Header.Set("X-Api-Key", r.judge)
		req.Header.Set(drivers.SeatHeader, "native")
		resp, err := r.upstream.Client().Do(req)
		if err != nil || resp.StatusCode != http.StatusOK {
			t.Fatalf("got %v, %v", resp, err)
		}
		resp.Body.Close()
	}
}

func TestCarriesTheLargestInputs(t *testing.T) {
	const size = 2*engine.MaxInput*len(`\u0001`) + 4096
	r := newRig(t, func(w http.ResponseWriter, req *http.Request) {
		n, _ := io.Copy(io.Discard, req.Body)
		fmt.Fprint(w, n)
	})
	req, _ := http.NewRequest(http.MethodPost, "http://"+r.address+"/v1/messages", bytes.NewReader(make([]byte, size)))
	req.Header.Set("X-Api-Key", r.judge)
	resp, err := r.upstream.Client().Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	if got := bodyOf(resp); got != fmt.Sprint(size) {
		t.Errorf("got %s, want %d", got, size)
	}
}

func TestGoogleTokenIsRenewed(t *testing.T) {
	login := t.TempDir() + "/login.json"
	if err := os.WriteFile(login, []byte(`{"refresh_token":"r","client_id":"c","client_secret":"s"}`), 0o600); err != nil {
		t.Fatal(err)
	}
	var issued atomic.Int64
	r := newRig(t, func(w http.ResponseWriter, req *http.Request) {
		if req.URL.Path == "/token" {
			w.Header().Set("Content-Type", "application/json")
			fmt.Fprintf(w, `{"access_token":"token-%d","expires_in":3600}`, issued.Add(1))
			return
		}
		fmt.Fprint(w, strings.TrimPrefix(req.Header.Get("Authorization"), "Bearer token-"))
	}, "E2E_JUDGE_BACKEND=gemini", "E2E_JUDGE_AUTH_MODE=oauth", "GEMINI_CREDENTIALS_PATH="+login, "GEMINI_TOKEN_ENDPOINT=@/token")
	var used []string
	for _, later := range []time.Duration{0, 50 * time.Minute, 3599 * time.Second} {
		r.clock.Store(int64(later))
		used = append(used, bodyOf(r.raw(ordinary)))
	}
	if want := []string{"1", "1", "2"}; !slices.Equal(used, want) {
		t.Errorf("used the tokens %q, want %q", used, want)
	}
}

func BenchmarkAdded(b *testing.B) {
	r := newRig(b, answer, "E2E_JUDGE_MAX_CALLS=100000000")
	client := r.upstream.Client()
	timed := func(url string) time.Duration {
		start := time.Now()
		if status := r.post(client, url); status != http.StatusOK {
			b.Fatalf("got %d", status)
		}
		return time.Since(start)
	}
	var added []time.Duration
	for b.Loop() {
		added = append(added, timed("http://"+r.address)-timed(r.upstream.URL))
	}
	slices.Sort(added)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(added[len(added)/2].Seconds()*1000, "added-ms")
}

func Benchmark64Callers(b *testing.B) {
	r := newRig(b, answer, "E2E_JUDGE_MAX_CALLS=100000000")
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}
	var started, failed atomic.Int64
	var callers sync.WaitGroup
	b.ResetTimer()
	for range 64 {
		callers.Go(func() {
			for started.Add(1) <= int64(b.N) {
				if r.post(client, "http://"+r.address) != http.StatusOK {
					failed.Add(1)
				}
			}
		})
	}
	callers.Wait()
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "requests/s")
	b.ReportMetric(float64(failed.Load()), "errors")
}
