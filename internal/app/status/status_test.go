package status

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"nfpd/internal/base/promise"
	"nfpd/internal/base/testenv"
	"nfpd/internal/job/config"
	"nfpd/watch"
)

func fetch(b *Board, path string) (int, string) {
	w := httptest.NewRecorder()
	NewServer(b, nil, nil).handler(config.HTTP{}).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "http://localhost"+path, nil))
	return w.Code, w.Body.String()
}

func TestRoutesFieldsAndMetricsOfReleasesStay(t *testing.T) {
	b := NewBoard(t.TempDir(), func() watch.State { return watch.State{} })
	promise.Keep(t, "routes", slices.Collect(maps.Keys(b.routes())))
	promise.Keep(t, "status", promise.Fields[snapshot]("status.json"))
	_, body := fetch(b, "/metrics")
	promise.Keep(t, "metrics", slices.DeleteFunc(strings.Split(body, "\n"), func(line string) bool { return !strings.HasPrefix(line, "# TYPE nfpd_") }))
}

func TestTheStatusShowsWhatWaitsAndWhatFailed(t *testing.T) {
	root := t.TempDir()
	testenv.Write(t, filepath.Join(root, "failed", "old", "error.txt"), "Job FAILED.\r\n\r\nThe originals.")
	b := NewBoard(root, func() watch.State {
		return watch.State{Queued: []string{"a", "b"}, Arriving: []string{"in/c"}, Notes: map[string]string{"in/c": "on hold", "in/~d": "hidden"}}
	})
	b.Start("a")
	_, body := fetch(b, "/status.json")
	for _, want := range []string{`"queued":["b"]`, `"waiting":2`, `"reasons":{"in/c":"on hold"}`, `"passed_over":[{"name":"in/~d","why":"hidden"}]`, `"dir":"failed/old"`} {
		if !strings.Contains(body, want) {
			t.Errorf("want %s in %s", want, body)
		}
	}
}

func TestHealthFollowsFaultsAndTheScan(t *testing.T) {
	for _, c := range []struct {
		state watch.State
		want  int
	}{{watch.State{Beat: time.Now()}, 200}, {watch.State{Beat: time.Now(), Faults: []string{"full"}}, 503}, {watch.State{Beat: time.Now().Add(-time.Hour)}, 503}} {
		if got, _ := fetch(NewBoard(t.TempDir(), func() watch.State { return c.state }), "/healthz"); got != c.want {
			t.Errorf("%+v: %d", c.state, got)
		}
	}
}
