// Package web serves the IDE to a browser: the front end's files, and its
// calls for whoever holds the token.
package web

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/netip"
	"os"
	"strings"
	"time"

	"surety/backend/ide/rpc"
)

// contentPolicy lets the page load and reach nothing but this server. The
// editor writes its own style sheets, and a report's preview is a frame.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; " +
	"img-src 'self' data: blob:; font-src 'self' data:; connect-src 'self'; frame-src blob:; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// MissingFrontEnd explains a build that holds no front end.
const MissingFrontEnd = "this build has no front end, which only the IDE needs; in the source folder, run `make run`, " +
	"or run `npm ci` and `npm run build` in frontend/ and build Surety again"

// HasFrontEnd reports whether the front end was built before the program.
func HasFrontEnd(assets fs.FS) bool {
	if assets == nil {
		return false
	}
	_, err := fs.Stat(assets, "index.html")
	return err == nil
}

// Server is a listening web server.
type Server struct {
	listener net.Listener
	token    string
	// names are the hosts, other than addresses, that a request may name.
	names []string
}

// Listen listens on address, a host and port. An empty host means loopback.
func Listen(address string) (*Server, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	if host == "" {
		host = "127.0.0.1"
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, err
	}
	s := &Server{listener: listener, token: rand.Text(), names: []string{"localhost", host}}
	if name, err := os.Hostname(); err == nil && !s.Local() {
		s.names = append(s.names, name)
	}
	return s, nil
}

func (s *Server) address() *net.TCPAddr { return s.listener.Addr().(*net.TCPAddr) }

// Local reports whether only this machine can reach the server.
func (s *Server) Local() bool { return s.address().IP.IsLoopback() }

// URL is the address to open, with the token.
func (s *Server) URL() string {
	address := *s.address()
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String() + "/?token=" + s.token
}

// Serve answers requests until ctx ends.
func (s *Server) Serve(ctx context.Context, caller *rpc.Caller, assets fs.FS) error {
	routes := http.NewServeMux()
	routes.Handle("GET /", frontEnd(assets))
	routes.Handle("GET /api/", s.calls(caller))
	routes.Handle("POST /api/{method}", s.calls(caller))
	server := &http.Server{
		Handler:           s.guard(routes),
		ReadHeaderTimeout: time.Minute,
		BaseContext:       func(net.Listener) context.Context { return ctx },
	}
	defer context.AfterFunc(ctx, func() { server.Close() })()
	if err := server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// guard keeps other web sites out: Origin shows a call from one, and Host shows
// one whose name has been pointed at this machine.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		switch origin := r.Header.Get("Origin"); {
		case !s.answersTo(r.Host):
			refuse(w, http.StatusForbidden, errors.New("this server does not answer to that name; use the address that surety serve printed"))
		case origin != "" && origin != "http://"+r.Host:
			refuse(w, http.StatusForbidden, errors.New("requests from other web sites are refused"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// answersTo ignores the port, which a tunnel or a container may change.
func (s *Server) answersTo(host string) bool {
	if bare, _, err := net.SplitHostPort(host); err == nil {
		host = bare
	}
	if address, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil {
		return address.IsLoopback() || !s.Local()
	}
	for _, name := range s.names {
		if strings.EqualFold(name, host) {
			return true
		}
	}
	return false
}

func (s *Server) calls(caller *rpc.Caller) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+s.token)) != 1 {
			refuse(w, http.StatusUnauthorized, errors.New("the token is missing or old; open the whole address that surety serve printed"))
			return
		}
		if r.Method != http.MethodPost {
			refuse(w, http.StatusMethodNotAllowed, errors.New("calls use POST"))
			return
		}
		if r.ContentLength > rpc.MaxRequest {
			refuse(w, http.StatusRequestEntityTooLarge, rpc.ErrTooLarge)
			return
		}
		request, err := io.ReadAll(http.MaxBytesReader(w, r.Body, rpc.MaxRequest))
		if err != nil {
			refuse(w, http.StatusRequestEntityTooLarge, rpc.ErrTooLarge)
			return
		}
		reply(w, http.StatusOK, caller.Call(r.Context(), r.PathValue("method"), request))
	}
}

func refuse(w http.ResponseWriter, status int, why error) { reply(w, status, rpc.Refusal(why)) }

func reply(w http.ResponseWriter, status int, body []byte) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(body) // Whoever has hung up needs no answer.
}

func frontEnd(assets fs.FS) http.HandlerFunc {
	if !HasFrontEnd(assets) {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "text/plain; charset=utf-8")
			_, _ = io.WriteString(w, "Surety: "+MissingFrontEnd+".\n")
		}
	}
	files := http.FileServerFS(assets)
	return func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(r.URL.Path, "/assets/") {
			// Their names hold a digest of their content.
			w.Header().Set("Cache-Control", "max-age=31536000, immutable")
		}
		files.ServeHTTP(w, r)
	}
}
