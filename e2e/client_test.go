package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"nfpd/internal/app/api"
	"nfpd/internal/base/testenv"
)

// client talks to a daemon's API, and holds every answer against the daemon's own description.
type client struct {
	t          testing.TB
	url, token string
	http       *http.Client
	spec       struct {
		Paths map[string]map[string]struct {
			Responses map[string]struct{ Content map[string]json.RawMessage }
		}
	}
	mu       sync.Mutex
	compiler *jsonschema.Compiler
	seen     map[string]bool // the operations that have succeeded
}

func withAPI(t testing.TB, root string, flags ...string) (*daemon, *client) {
	t.Helper()
	d, url := withPage(t, root, append(instant[:len(instant):len(instant)], flags...)...)
	c := &client{t: t, url: url, token: strings.TrimSpace(string(testenv.Read(t, d.path(".nfpd-token")))), compiler: jsonschema.NewCompiler(), seen: map[string]bool{}}
	c.http = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 100}}
	_, spec := get(t, url+"/api/openapi.json", "")
	doc, err := jsonschema.UnmarshalJSON(strings.NewReader(spec))
	must(t, err)
	must(t, json.Unmarshal([]byte(spec), &c.spec))
	c.compiler.AssertFormat()
	must(t, c.compiler.AddResource("mem:spec", doc))
	return d, c
}

type answer struct {
	status int
	header http.Header
	body   []byte
	err    error
}

func (c *client) request(method, path string, body io.Reader, headers ...string) *http.Request {
	r, err := http.NewRequest(method, c.url+api.Prefix+path, body)
	if err != nil {
		panic(err)
	}
	r.Header.Set("Authorization", "Bearer "+c.token)
	for i := 0; i < len(headers); i += 2 {
		if r.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			r.Host = headers[i+1]
		}
	}
	return r
}

func (c *client) try(r *http.Request) (a answer) {
	response, err := c.http.Do(r)
	if err != nil {
		return answer{err: err}
	}
	defer response.Body.Close()
	a.status, a.header = response.StatusCode, response.Header
	a.body, a.err = io.ReadAll(response.Body)
	return a
}

func (c *client) do(method, path string, body io.Reader, headers ...string) answer {
	r := c.request(method, path, body, headers...)
	a := c.try(r)
	if a.err == nil {
		if err := c.validate(r, a); err != nil {
			c.t.Errorf("%s %s: %v\n%.500s", method, path, err, a.body)
		}
	}
	return a
}

var parameter = regexp.MustCompile(`\{\w+\}`)

func (c *client) validate(r *http.Request, a answer) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	method, status := strings.ToLower(r.Method), fmt.Sprint(a.status)
	for path, operations := range c.spec.Paths {
		op, has := operations[method]
		if !has || !regexp.MustCompile("^"+parameter.ReplaceAllString(path, "[^/]+")+"$").MatchString(r.URL.Path) {
			continue
		}
		if a.status >= 400 {
			status = "default"
		} else {
			c.seen[method+" "+path] = true
		}
		if response, listed := op.Responses[status]; !listed || len(response.Content) == 0 {
			return map[bool]error{true: fmt.Errorf("the answer %s is not described", status)}[!listed || len(a.body) > 0]
		}
		step := strings.NewReplacer("/", "~1", "{", "%7B", "}", "%7D").Replace
		schema, err := c.compiler.Compile(fmt.Sprintf("mem:spec#/paths/%s/%s/responses/%s/content/%s/schema", step(path), method, status, step(a.header.Get("Content-Type"))))
		if err != nil {
			return err
		}
		body, err := jsonschema.UnmarshalJSON(bytes.NewReader(a.body))
		if err != nil {
			return err
		}
		return schema.Validate(body)
	}
	return map[bool]error{true: fmt.Errorf("it is not described, and answers %d", a.status)}[a.status != 404 && a.status != 405]
}

// form returns a body with some fields, of which those with a dot in their names are files.
func form(fields ...string) (body *bytes.Buffer, contentType string) {
	body = &bytes.Buffer{}
	w := multipart.NewWriter(body)
	for i := 0; i < len(fields); i += 2 {
		if strings.Contains(fields[i], ".") {
			part, _ := w.CreateFormFile("file", fields[i])
			_, _ = io.WriteString(part, fields[i+1])
		} else {
			_ = w.WriteField(fields[i], fields[i+1])
		}
	}
	_ = w.Close()
	return body, w.FormDataContentType()
}

func (c *client) upload(path, key string, fields ...string) answer {
	body, contentType := form(fields...)
	return c.do(http.MethodPost, path, body, "Content-Type", contentType, "Idempotency-Key", key)
}

func (c *client) post(path, body string) answer {
	return c.do(http.MethodPost, path, strings.NewReader(body), "Content-Type", "application/json")
}

func (c *client) get(path string) answer { return c.do(http.MethodGet, path, nil) }

func decoded[T any](t testing.TB, a answer, status int) (v T) {
	t.Helper()
	if a.err != nil || a.status != status {
		t.Fatalf("got %d (%v), want %d: %s", a.status, a.err, status, a.body)
	}
	must(t, json.Unmarshal(a.body, &v))
	return v
}

func (c *client) send(fields ...string) api.Job {
	c.t.Helper()
	return decoded[api.Job](c.t, c.upload("/jobs", "", fields...), 202)
}

// ended waits for a job, which must end in a state.
func (c *client) ended(j api.Job, state string) api.Job {
	c.t.Helper()
	if j = decoded[api.Job](c.t, c.get("/jobs/"+j.ID+"?wait=3m"), 200); string(j.State) != state {
		c.t.Fatalf("want %s: %+v", state, j)
	}
	return j
}

// endless is a job named "long" that would search for minutes.
func endless(t testing.TB) []string {
	return []string{"name", "long", "job.toml", "nest.time = '10m'", "hook_x40.svg", string(testenv.Read(t, examples(t, "trailer-kit", "tie-down-hook_x6.svg")))}
}

// falseUnit is a plate of 300 × 200 mm that says that it is in inches.
var falseUnit = strings.Replace(plate(300, 200), "$INSUNITS\n70\n4", "$INSUNITS\n70\n1", 1)
