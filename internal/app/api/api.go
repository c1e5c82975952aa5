// Package api lets order systems and the page send, steer and mend jobs over HTTP. The routes
// are in [New], who may use them in auth.go, and their description comes from their types.
package api

import (
	"encoding/json"
	"errors"
	"net/http"
	"sync/atomic"
	"syscall"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"go.uber.org/zap"

	"nfpd/internal/app/ledger"
	"nfpd/internal/job/config"
	"nfpd/watch"
)

// Prefix begins the path of every route.
const Prefix = "/api/v1"

// Daemon is what the API works on.
type Daemon struct {
	Folder func() *watch.Folder
	Config func() *config.Config
	Ledger *ledger.Ledger
	// Finish has the job in hand publish its best nest so far, and reports whether that has the ID.
	Finish func(id string) bool
	Log    *zap.Logger
}

// API serves all under /api/.
type API struct {
	Daemon
	mux     *http.ServeMux
	origins *http.CrossOriginProtection
	spec    *huma.OpenAPI
	secret  atomic.Pointer[string]
	// These hold a token for each upload under way, and for each request that reads drawings.
	uploads, readers chan struct{}
}

// New returns an API that refuses everyone until it has a token.
func New(d Daemon) *API {
	a := &API{
		Daemon: d, mux: http.NewServeMux(), origins: http.NewCrossOriginProtection(),
		uploads: make(chan struct{}, mostUploads), readers: make(chan struct{}, mostReaders),
	}
	a.SetToken("")
	c := huma.DefaultConfig("nfpd", "1")
	// The viewer would come from another site, and answers need no links to their schemas.
	c.OpenAPIPath, c.DocsPath, c.SchemasPath, c.CreateHooks = "/api/openapi", "", "", nil
	c.Info.Description = "Send, steer and mend nesting jobs. Lengths are millimetres."
	c.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"token": {Type: "http", Scheme: "bearer"}}
	c.Security = []map[string][]string{{"token": {}}}
	h := humago.New(a.mux, c)
	a.spec = h.OpenAPI()
	op := func(method, path, id, summary string, status int) huma.Operation {
		return huma.Operation{Method: method, Path: Prefix + path, OperationID: id, Summary: summary, DefaultStatus: status}
	}
	const get, post = http.MethodGet, http.MethodPost
	huma.Register(h, op(post, "/jobs", "sendJob", "Send a job", http.StatusAccepted), a.send)
	huma.Register(h, op(get, "/jobs", "listJobs", "List jobs, newest first", http.StatusOK), a.list)
	huma.Register(h, op(get, "/jobs/{id}", "getJob", "Get a job, or wait for its end", http.StatusOK), a.get)
	huma.Register(h, op(post, "/jobs/{id}/cancel", "cancelJob", "Cancel a queued or running job", http.StatusOK), a.cancel)
	huma.Register(h, op(post, "/jobs/{id}/finish", "finishJob", "Publish the best nest so far", http.StatusOK), a.finish)
	huma.Register(h, op(post, "/jobs/{id}/rush", "rushJob", "Have a job go next", http.StatusOK), a.rush)
	huma.Register(h, op(post, "/jobs/{id}/retry", "retryJob", "Make a new job of the same originals, with changes", http.StatusAccepted), a.retry)
	huma.Register(h, op(get, "/jobs/{id}/drawing", "getDrawing", "Show how one of a job's originals is read", http.StatusOK), a.drawing)
	huma.Register(h, op(get, "/jobs/{id}/sheets/{n}", "getSheet", "Get a sheet's parts and cuts, to draw", http.StatusOK), a.sheet)
	huma.Register(h, op(post, "/jobs/{id}/sheets/{n}/cut", "cutSheet", "Mark a sheet as cut, which puts its offcuts in stock", http.StatusOK), a.cut)
	huma.Register(h, op(post, "/inspect", "inspect", "Read files without making a job", http.StatusOK), a.inspect)
	huma.Register(h, op(get, "/stock", "getStock", "List the materials and their remnants", http.StatusOK), a.stock)
	huma.Register(h, op(post, "/session", "signIn", "Get the page's cookie", http.StatusNoContent), a.signIn)
	huma.Register(h, op(http.MethodDelete, "/session", "signOut", "Drop the page's cookie", http.StatusNoContent), a.signOut)
	a.describeForms()
	return a
}

// route serves a request that has been let in. The mux's own refusals become problem details too.
func (a *API) route(w http.ResponseWriter, r *http.Request) {
	if _, pattern := a.mux.Handler(r); pattern != "" {
		a.mux.ServeHTTP(w, r)
		return
	}
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodDelete} {
		other := *r
		other.Method = method
		if _, pattern := a.mux.Handler(&other); pattern != "" {
			w.Header().Add("Allow", method)
		}
	}
	if w.Header().Get("Allow") != "" {
		Refuse(w, http.StatusMethodNotAllowed, "the route does not take that method; use one in the header Allow")
	} else {
		Refuse(w, http.StatusNotFound, "there is no such route; /api/openapi.json lists them")
	}
}

// Refuse answers with a problem detail.
func Refuse(w http.ResponseWriter, status int, detail string) {
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(huma.NewError(status, detail)) // the client may have gone
}

// diskFault logs what went wrong, and tells the client only what it can do.
func (a *API) diskFault(err error) error {
	a.Log.Error("a request met a fault of the disk", zap.Error(err))
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return huma.NewError(http.StatusInsufficientStorage, "the disk is full; free some space, and try again")
	}
	return huma.Error503ServiceUnavailable("the hot folder cannot be read or written; the daemon's log says why. Try again once that is mended")
}

// exchange gives a handler the request itself, to stream its body.
type exchange struct {
	request *http.Request
	writer  http.ResponseWriter
}

// Resolve implements huma.Resolver.
func (e *exchange) Resolve(ctx huma.Context) []error {
	e.request, e.writer = humago.Unwrap(ctx)
	return nil
}
