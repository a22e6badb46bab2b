package broker

import (
	"bytes"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"llmjudge/drivers"
)

// handle applies every guard, and then forwards.
func (b *Broker) handle(w http.ResponseWriter, r *http.Request, overTCP bool) {
	_, port, _ := net.SplitHostPort(b.address)
	route := b.routeOf(r)
	switch {
	case r.Method == http.MethodConnect || !strings.HasPrefix(r.RequestURI, "/"):
		refuse(w, http.StatusBadRequest, "it is not a general proxy; ask for a path")
		return
	case overTCP && r.Host != b.address && r.Host != "localhost:"+port:
		refuse(w, http.StatusForbidden, "the Host header is not its address")
		return
	case r.Header["Origin"] != nil || r.Header["Sec-Fetch-Site"] != nil:
		refuse(w, http.StatusForbidden, "it serves no browser")
		return
	case route == nil:
		refuse(w, http.StatusUnauthorized, "the request carries no placeholder of this run")
		return
	}
	isOwn := !route.agent && r.Method == http.MethodPost && slices.Contains([]string{drivers.RoutePath, drivers.AdmitPath, drivers.KeyPath}, r.RequestURI)
	if !isOwn && !route.allows(r.Method, r.URL) {
		refuse(w, http.StatusForbidden, "only the API of the configured endpoint can be reached")
		return
	}

	body, err := readBody(w, r)
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case tooLarge:
		refuse(w, http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is larger than the limit of %d MiB", maxBody>>20))
	case err != nil:
		refuse(w, http.StatusRequestTimeout, "the body did not arrive whole")
	case !isOwn:
		b.forward(w, r, route, body)
	case r.RequestURI == drivers.AdmitPath && r.Header.Get(drivers.SeatHeader) == "":
		writeJSON(w, http.StatusOK, b.budget.state())
	case r.RequestURI == drivers.AdmitPath:
		b.holdSeat(w, r, body)
	case r.RequestURI == drivers.KeyPath:
		b.answerKey(w, body)
	default:
		b.answerRoute(w, body)
	}
}

// holdSeat keeps the response open for as long as the judgment runs, so a killed caller frees its seat.
func (b *Broker) holdSeat(w http.ResponseWriter, r *http.Request, body []byte) {
	calls, _ := strconv.Atoi(string(body)) // none means an ordinary judgment
	state, leave, err := b.budget.admit(r.Context(), r.Header.Get(drivers.SeatHeader) == "shell", calls)
	if err != nil {
		refuse(w, http.StatusTooManyRequests, err.Error())
		return
	}
	writeJSON(w, http.StatusOK, state)
	if leave != nil {
		defer leave()
		_ = http.NewResponseController(w).Flush() // a caller that has gone ends the context too
		<-r.Context().Done()
	}
}

// readBody takes the whole body first, so that a slow or oversized one never reaches the upstream.
func readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	if r.ContentLength > maxBody {
		return nil, &http.MaxBytesError{Limit: maxBody}
	}
	control := http.NewResponseController(w)
	if err := control.SetReadDeadline(time.Now().Add(bodyTimeout)); err != nil {
		return nil, err
	}
	body := bytes.NewBuffer(make([]byte, 0, max(r.ContentLength, 0)+bytes.MinRead)) // growing would double a large one
	if _, err := body.ReadFrom(http.MaxBytesReader(w, r.Body, maxBody)); err != nil {
		return nil, err
	}
	return body.Bytes(), control.SetReadDeadline(time.Time{})
}

func (b *Broker) answerRoute(w http.ResponseWriter, body []byte) {
	var wanted drivers.Route
	if err := json.Unmarshal(body, &wanted); err != nil {
		refuse(w, http.StatusBadRequest, "the body is not a route")
	} else if found, ok := b.routeFor(wanted); ok {
		writeJSON(w, http.StatusOK, found)
	} else {
		refuse(w, http.StatusConflict, fmt.Sprintf("it serves %s at %s, not %s at %s",
			b.routes[0].Backend, b.routes[0].Endpoint, wanted.Backend, wanted.Endpoint))
	}
}

// answerKey finishes a cache key that covers query values which the command may not see.
func (b *Broker) answerKey(w http.ResponseWriter, body []byte) {
	var request drivers.KeyRequest
	var upstreams []drivers.Upstream
	for _, r := range b.routes {
		upstreams = append(upstreams, r.upstream)
	}
	if err := json.Unmarshal(body, &request); err != nil {
		refuse(w, http.StatusBadRequest, "the body is not part of a cache key")
	} else if key, err := request.Finish(upstreams); err != nil {
		refuse(w, http.StatusBadRequest, err.Error())
	} else {
		writeJSON(w, http.StatusOK, key)
	}
}

// routeOf looks for a placeholder wherever a client would put a credential, but never in the body.
func (b *Broker) routeOf(r *http.Request) *route {
	var found *route
	for _, fields := range []map[string][]string{r.Header, r.URL.Query()} {
		for name, values := range fields {
			for _, route := range b.routes {
				if drivers.IsCredentialName(name) && route.isIn(values[0]) {
					found = route
				}
			}
		}
	}
	return found
}

// isIn reports whether value is the placeholder, alone or after a word such as Bearer.
func (r *route) isIn(value string) bool {
	token := value[strings.IndexByte(value, ' ')+1:]
	return subtle.ConstantTimeCompare([]byte(token), []byte(r.Placeholder)) == 1
}

// An apiError has the shape that every provider's clients can read.
type apiError struct {
	Type  string `json:"type"`
	Error struct {
		Type    string `json:"type"`
		Message string `json:"message"`
	} `json:"error"`
}

func refuse(w http.ResponseWriter, status int, why string) {
	body := apiError{Type: "error"}
	body.Error.Type, body.Error.Message = "broker_error", "the judge's broker refused: "+why
	if status < http.StatusInternalServerError {
		w.Header().Set("X-Should-Retry", "false")
		w.Header().Set("Connection", "close") // or the server would wait for a body that no one reads
	}
	writeJSON(w, status, body)
}

func writeJSON[T string | apiError | drivers.Route | drivers.Budget](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // the client has gone
}
