package view

import (
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
)

// What a client signs in with.
const (
	RootVariable    = "E2E_JUDGE_VIEW_TOKEN"
	CookieName      = "judge_s"
	RootHeader      = "X-Judge-Auth"
	BootstrapHeader = "X-Judge-Bootstrap"
)

const (
	linkLife    = time.Minute
	sessionLife = 8 * time.Hour
)

// A doorkeeper keeps no list of sign-ins, so they outlive a restart.
type doorkeeper struct {
	root [sha256.Size]byte // hashed, so that a comparison takes the same time for any length
	key  []byte
	now  func() time.Time

	mu     sync.Mutex
	tokens map[[sha256.Size]byte]time.Time // to their end
}

func newDoorkeeper(root string, now func() time.Time) *doorkeeper {
	key, _ := hkdf.Key(sha256.New, []byte(root), nil, "judge view session cookie 1", sha256.Size) // it fails only for a longer key
	return &doorkeeper{root: sha256.Sum256([]byte(root)), key: key, now: now, tokens: make(map[[sha256.Size]byte]time.Time)}
}

// newToken returns what is good for one sign-in.
func (d *doorkeeper) newToken() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	maps.DeleteFunc(d.tokens, func(_ [sha256.Size]byte, end time.Time) bool { return !d.now().Before(end) })
	token := rand.Text()
	d.tokens[sha256.Sum256([]byte(token))] = d.now().Add(linkLife)
	return token
}

func (d *doorkeeper) redeem(token string) (*http.Cookie, bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	hash := sha256.Sum256([]byte(token))
	end := d.tokens[hash]
	if delete(d.tokens, hash); !d.now().Before(end) {
		return nil, false
	}
	return &http.Cookie{
		Name: CookieName, Value: d.signed(strconv.FormatInt(d.now().Add(sessionLife).Unix(), 10)),
		Path: "/", MaxAge: int(sessionLife.Seconds()), HttpOnly: true, SameSite: http.SameSiteStrictMode,
	}, true
}

func (d *doorkeeper) signed(end string) string {
	mac := hmac.New(sha256.New, d.key)
	mac.Write([]byte(end))
	return end + "." + base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

func (d *doorkeeper) hasRoot(r *http.Request) bool {
	isRoot := func(given string) bool {
		hash := sha256.Sum256([]byte(given))
		return hmac.Equal(hash[:], d.root[:])
	}
	scheme, bearer, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.EqualFold(scheme, "Bearer") && isRoot(bearer) || isRoot(r.Header.Get(RootHeader))
}

// admits tries every cookie of our name, since a program on another port can set one too.
func (d *doorkeeper) admits(r *http.Request) bool {
	for _, cookie := range r.CookiesNamed(CookieName) {
		end, _, _ := strings.Cut(cookie.Value, ".")
		if seconds, err := strconv.ParseInt(end, 10, 64); err == nil && d.now().Unix() < seconds && hmac.Equal([]byte(cookie.Value), []byte(d.signed(end))) {
			return true
		}
	}
	return d.hasRoot(r)
}
