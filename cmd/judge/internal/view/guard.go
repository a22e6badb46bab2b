package view

import (
	"net"
	"net/http"
	"slices"
	"strings"
)

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// guard is in front of every route.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin", "Cache-Control": "no-store",
			"Cross-Origin-Resource-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin", "X-Frame-Options": "DENY",
		} {
			w.Header().Set(name, value)
		}
		changes := r.Method != http.MethodGet && r.Method != http.MethodHead
		holdsData := strings.HasPrefix(r.URL.Path, "/_") && r.URL.Path != "/_auth/redeem"
		ours, foreign := origin(r)
		switch {
		case !s.allowsHost(r.Host):
			http.Error(w, "this Host is not allowed; for a tunnel, name it with --allow-host", http.StatusForbidden)
		case holdsData && !s.door.admits(r):
			http.Error(w, "not signed in; run `judge open` for a link", http.StatusUnauthorized)
		// A page on another port of this machine is of the same site, so its requests carry the cookie.
		case (changes && !ours || holdsData && foreign) && !s.door.hasRoot(r):
			http.Error(w, "this request must come from the page itself", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// origin reports whether a request says that it is from our page, or from another. It may say neither.
func origin(r *http.Request) (ours, foreign bool) {
	site, from := r.Header.Get("Sec-Fetch-Site"), r.Header.Get("Origin")
	isOwn := from == "http://"+r.Host || from == "https://"+r.Host
	foreign = site != "" && site != "same-origin" && site != "none" || from != "" && !isOwn
	return !foreign && (site == "same-origin" || isOwn), foreign
}

// allowsHost keeps out a page whose own name has been pointed at this machine.
func (s *Server) allowsHost(host string) bool {
	name, port, err := net.SplitHostPort(host)
	if err != nil {
		name, port = host, "80"
	}
	return port == s.port && (name == "127.0.0.1" || strings.EqualFold(name, "localhost")) ||
		slices.ContainsFunc(s.AllowHosts, func(allowed string) bool { return strings.EqualFold(allowed, host) || strings.EqualFold(allowed, name) })
}
