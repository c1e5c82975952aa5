package status

import (
	"crypto/tls"
	"embed"
	"encoding/json"
	"io/fs"
	"mime"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"path"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.uber.org/zap"

	"nfpd/geom"
	"nfpd/internal/app/api"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/preview"
)

//go:embed page
var assets embed.FS

// Server serves a board and the API, on one address at a time.
type Server struct {
	board *Board
	api   http.Handler
	log   *zap.Logger

	mu       sync.Mutex
	settings config.HTTP
	http     *http.Server
	address  string
	keys     atomic.Pointer[tls.Certificate]
}

// NewServer returns a server that is not listening yet. It gives all under /api/ to api.
func NewServer(b *Board, api http.Handler, log *zap.Logger) *Server {
	return &Server{board: b, api: api, log: log}
}

// Listen moves the server to an address, or stops it for "", and reads its certificate again. It returns
// where it listens, if anywhere. A failure is logged: nesting matters more than the page.
func (s *Server) Listen(h config.HTTP) (address string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if h.Cert != "" {
		if keys, err := tls.LoadX509KeyPair(h.Cert, h.Key); err == nil {
			s.keys.Store(&keys)
		} else if s.log.Error("the certificate cannot be read; check http.tls_cert and http.tls_key, and reload", zap.Error(err)); s.keys.Load() == nil {
			h.Listen = "" // never fall back to sending the token in the clear
		}
	}
	if h.Listen == s.settings.Listen && (h.Cert == "") == (s.settings.Cert == "") && s.http != nil {
		return s.address
	}
	if s.http != nil {
		_ = s.http.Close() // an upload that it cuts off is not answered, and so is sent again
	}
	if s.settings, s.http = h, nil; h.Listen == "" {
		return ""
	}
	listener, err := net.Listen("tcp", h.Listen)
	if err != nil {
		s.log.Error("the status page is off; change http.listen and reload", zap.Error(err))
		return ""
	}
	scheme := "http://"
	if h.Cert != "" {
		scheme, listener = "https://", tls.NewListener(listener, &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return s.keys.Load(), nil }})
	}
	server := &http.Server{
		Handler: s.handler(h), ErrorLog: zap.NewStdLog(s.log), MaxHeaderBytes: 16 << 10,
		ReadTimeout: 10 * time.Second, WriteTimeout: 5 * time.Minute, IdleTimeout: time.Minute,
	}
	s.http, s.address = server, listener.Addr().String()
	go func() { _ = server.Serve(listener) }() // it ends only when closed
	s.log.Info("status page", zap.String("url", scheme+s.address))
	return s.address
}

// Close stops the server.
func (s *Server) Close() { s.Listen(config.HTTP{}) }

// routes returns the handlers by their patterns.
func (b *Board) routes() map[string]http.HandlerFunc {
	page, _ := fs.Sub(assets, "page") // the name is valid
	routes := map[string]http.HandlerFunc{
		"GET /":            http.FileServerFS(page).ServeHTTP,
		"GET /metrics":     promhttp.HandlerFor(b.metrics.registry, promhttp.HandlerOpts{}).ServeHTTP,
		"GET /healthz":     b.serveHealth,
		"GET /status.json": b.serveStatus,
		"GET /live.svg":    b.serveLive,
	}
	for _, parent := range []string{"out", "failed"} {
		routes["GET /"+parent+"/{job}/{file}"], routes["GET /picture/"+parent+"/{job}"] = b.serveFile, b.servePicture
	}
	return routes
}

func (b *Board) serveStatus(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(b.snapshot()) // the visitor may have gone
}

func (s *Server) handler(settings config.HTTP) http.Handler {
	mux := http.NewServeMux()
	for pattern, serve := range s.board.routes() {
		mux.Handle(pattern, serve)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		forAPI := strings.HasPrefix(r.URL.Path, "/api/")
		if !ownHost(r.Host, settings.Listen) && !s.isCertified(r) {
			const cure = "open this page by the machine's own name or address"
			if forAPI {
				api.Refuse(w, http.StatusForbidden, "the request is for another host; "+cure)
			} else {
				http.Error(w, cure, http.StatusForbidden)
			}
			return
		}
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Cache-Control", "no-cache")
		if forAPI {
			s.api.ServeHTTP(w, r)
		} else {
			mux.ServeHTTP(w, r)
		}
	})
}

// isCertified reports whether a request is for a name on the server's certificate.
func (s *Server) isCertified(r *http.Request) bool {
	keys := s.keys.Load()
	return r.TLS != nil && keys != nil && keys.Leaf.VerifyHostname((&url.URL{Host: r.Host}).Hostname()) == nil
}

// ownHost refuses other names, by which a foreign site could read the page after pointing its own name here.
func ownHost(host, address string) bool {
	bare := func(s string) string {
		if name, _, err := net.SplitHostPort(s); err == nil {
			s = name
		}
		return strings.ToLower(strings.Trim(s, "[]."))
	}
	host, listening := bare(host), bare(address)
	if _, err := netip.ParseAddr(host); err == nil || host == "localhost" || host == listening && host != "" {
		return true
	}
	machine, err := os.Hostname()
	return err == nil && strings.TrimSuffix(host, ".local") == strings.ToLower(machine)
}

func (b *Board) serveHealth(w http.ResponseWriter, _ *http.Request) {
	state := b.state()
	if time.Since(state.Beat) > time.Minute {
		state.Faults = append(state.Faults, "the folder is not being scanned")
	}
	if len(state.Faults) > 0 {
		http.Error(w, strings.Join(state.Faults, "\n"), http.StatusServiceUnavailable)
		return
	}
	_, _ = w.Write([]byte("ok\n"))
}

func (b *Board) serveLive(w http.ResponseWriter, r *http.Request) {
	live := b.snapshot().Running
	if live == nil || live.Version == 0 {
		http.NotFound(w, r)
		return
	}
	stock, parts := live.progress.Last()
	serveNest(w, stock, parts)
}

// servePicture draws a result's first sheet to be seen small.
func (b *Board) servePicture(w http.ResponseWriter, r *http.Request) {
	dir := strings.TrimPrefix(r.URL.Path, "/picture/")
	if !fs.ValidPath(dir) || strings.Count(dir, "/") != 1 {
		http.NotFound(w, r)
		return
	}
	l, err := layout.Decode(b.root.Contents(path.Join(dir, layout.FileName), 64<<20))
	if err != nil || len(l.Sheets) == 0 {
		http.NotFound(w, r)
		return
	}
	stock, parts := l.Shapes(0)
	serveNest(w, stock, parts)
}

func serveNest(w http.ResponseWriter, stock geom.Shape, parts []geom.Shape) {
	data, err := preview.Picture(".svg", preview.Nest(stock, parts))
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'")
	w.Header().Set("Content-Type", "image/svg+xml")
	_, _ = w.Write(data)
}

func (b *Board) serveFile(w http.ResponseWriter, r *http.Request) {
	name := strings.TrimPrefix(r.URL.Path, "/")
	if !fs.ValidPath(name) || strings.Count(name, "/") != 2 || strings.Contains(name, "/.") {
		http.NotFound(w, r)
		return
	}
	f, info, err := b.root.Open(name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	defer f.Close()
	if info.IsDir() {
		http.NotFound(w, r)
		return
	}
	// Anyone on the share can put files here, so none may run as part of this site.
	h, disposition := w.Header(), "inline"
	switch path.Ext(name) {
	case ".pdf":
		h.Set("Content-Type", "application/pdf") // a browser's viewer refuses a sandbox
	case ".svg":
		h.Set("Content-Type", "image/svg+xml")
		h.Set("Content-Security-Policy", "sandbox; default-src 'none'")
	case ".txt":
		h.Set("Content-Type", "text/plain; charset=utf-8")
	default:
		h.Set("Content-Type", "application/octet-stream")
		disposition = "attachment"
	}
	h.Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": path.Base(name)}))
	http.ServeContent(w, r, "", info.ModTime(), f)
}
