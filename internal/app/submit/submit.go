// Package submit sends a job to a daemon, and fetches its result. Start at [Client.Send].
package submit

import (
	"archive/zip"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"nfpd/internal/app/api"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/order"
	"nfpd/internal/job/result"
)

// patience is how long a daemon that has answered may be away, as for a restart.
const patience = time.Minute

// ErrRefused marks an answer that says that the request itself is wrong.
var ErrRefused = errors.New("the daemon refuses it")

// Client talks to one daemon.
type Client struct {
	url, token string
	http       *http.Client
	answered   time.Time
}

// New returns a client that trusts the system's authorities, and the certificate in a file if that is named.
func New(url, token, certificate string) (*Client, error) {
	transport := &http.Transport{} // with no proxy, which would see the token
	if certificate != "" {
		pem, err := os.ReadFile(certificate)
		if err != nil {
			return nil, err
		}
		trusted, err := x509.SystemCertPool()
		if err != nil {
			trusted = x509.NewCertPool()
		}
		trusted.AppendCertsFromPEM(pem)
		transport.TLSClientConfig = &tls.Config{RootCAs: trusted}
	}
	noRedirects := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Client{url: strings.TrimSuffix(url, "/"), token: token, http: &http.Client{Transport: transport, CheckRedirect: noRedirects}}, nil
}

// Order is what to send.
type Order struct {
	Files          fs.FS
	Name, Material string
	Rush           bool
}

// Send returns the job once the daemon has it safe. However often it has to try, that is one job.
func (c *Client) Send(ctx context.Context, o Order) (j api.Job, err error) {
	key := rand.Text()
	data, err := c.do(ctx, func() (*http.Request, error) {
		body, pipe := io.Pipe()
		form := multipart.NewWriter(pipe)
		r, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url+api.Prefix+"/jobs", body)
		if err == nil {
			go func() { pipe.CloseWithError(o.write(form)) }()
			r.Header.Set("Content-Type", form.FormDataContentType())
			r.Header.Set("Idempotency-Key", key)
		}
		return r, err
	})
	if err != nil {
		return j, err
	}
	return j, json.Unmarshal(data, &j)
}

// list returns all the files that a job would read or report, so that none is left behind in silence.
func (o Order) list(dir string) (names []string, err error) {
	entries, err := fs.ReadDir(o.Files, dir)
	for i := 0; err == nil && i < len(entries); i++ {
		e, name := entries[i], path.Join(dir, entries[i].Name())
		switch {
		case order.IsClutter(e.Name()) && !order.IsNotable(e.Name()) && e.Name() != result.LabelName:
		case e.Type().IsRegular():
			names = append(names, name)
		case e.IsDir() && strings.Count(name, "/") <= limit.FolderDepth:
			var within []string
			within, err = o.list(name)
			names = append(names, within...)
		default:
			err = &fs.PathError{Op: "send", Path: name, Err: errors.New("it is a link, a device or a folder too deep; put the files themselves in the job")}
		}
	}
	return names, err
}

// write sends files one by one, or in a zip if they lie in folders or have a label. Zips go beside that, since one within is not opened.
func (o Order) write(form *multipart.Writer) error {
	names, err := o.list(".")
	err = errors.Join(err, form.WriteField("name", o.Name), form.WriteField("material", o.Material), form.WriteField("rush", strconv.FormatBool(o.Rush)))
	var packed []string
	nested := slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, "/") || name == result.LabelName })
	for _, name := range names {
		if nested && !order.IsZip(name) {
			packed = append(packed, name)
		} else if err == nil {
			err = o.copy(name, func(name string) (io.Writer, error) { return form.CreateFormFile("file", path.Base(name)) })
		}
	}
	if err == nil && len(packed) > 0 {
		err = o.pack(form, packed)
	}
	if err != nil {
		return err
	}
	return form.Close()
}

func (o Order) pack(form *multipart.Writer, names []string) error {
	w, err := form.CreateFormFile("file", "submitted.zip")
	if err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	for _, name := range names {
		if err := o.copy(name, archive.Create); err != nil {
			return err
		}
	}
	return archive.Close()
}

func (o Order) copy(name string, create func(string) (io.Writer, error)) error {
	f, err := o.Files.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	w, err := create(name)
	if err == nil {
		_, err = io.Copy(w, f)
	}
	return err
}

// Wait returns a job once it has ended.
func (c *Client) Wait(ctx context.Context, j api.Job) (api.Job, error) {
	for !j.HasEnded() {
		data, err := c.get(ctx, api.Prefix+"/jobs/"+j.ID+"?wait=30s")
		if err == nil {
			err = json.Unmarshal(data, &j)
		}
		if err != nil {
			return j, fmt.Errorf("job %s was sent, but its end is not known: %w", j.ID, err)
		}
	}
	return j, nil
}

// Fetch returns the files of a job's result.
func (c *Client) Fetch(ctx context.Context, j api.Job) (files []job.File, err error) {
	for name, url := range j.Files {
		if !result.IsOwnName(name) || !strings.HasPrefix(url, "/") {
			continue // someone has put it there since
		}
		data, err := c.get(ctx, url)
		if err != nil {
			return nil, err
		}
		files = append(files, job.File{Name: name, Data: data})
	}
	return append(files, job.LabelFile(result.Label{Job: j.Name, Material: j.Material})), nil
}

func (c *Client) get(ctx context.Context, route string) ([]byte, error) {
	return c.do(ctx, func() (*http.Request, error) {
		return http.NewRequestWithContext(ctx, http.MethodGet, c.url+route, nil)
	})
}

// do repeats a request while the daemon is busy, or away after it has been there.
func (c *Client) do(ctx context.Context, request func() (*http.Request, error)) ([]byte, error) {
	for began := time.Now(); ; {
		r, err := request()
		if err != nil {
			return nil, err
		}
		data, again, err := c.try(r)
		if !again || time.Since(began) > 2*patience {
			return data, err
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(time.Second):
		}
	}
}

func (c *Client) try(r *http.Request) (data []byte, again bool, err error) {
	r.Header.Set("Authorization", "Bearer "+c.token)
	response, err := c.http.Do(r)
	if err == nil {
		defer response.Body.Close()
		c.answered = time.Now()
		data, err = io.ReadAll(response.Body)
	}
	if unreadable, ours := errors.AsType[*fs.PathError](err); ours {
		return nil, false, unreadable
	} else if err != nil {
		// An upload that broke off may have arrived, and only its key can tell.
		brokeOff := errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE)
		if brokeOff && c.answered.IsZero() {
			c.answered = time.Now()
		}
		return nil, time.Since(c.answered) < patience, fmt.Errorf("%w; check that nfpd runs there, or give --url", err)
	}
	if response.StatusCode < http.StatusMultipleChoices {
		return data, false, nil
	}
	var detail struct{ Detail string }
	_ = json.Unmarshal(data, &detail) // then the status has to do
	why := text.Line(cmp.Or(detail.Detail, response.Status))
	if slices.Contains([]int{http.StatusUnauthorized, http.StatusForbidden, http.StatusUnprocessableEntity}, response.StatusCode) {
		return nil, false, fmt.Errorf("%w: %s", ErrRefused, why)
	}
	return nil, response.StatusCode == http.StatusTooManyRequests, errors.New(why)
}
