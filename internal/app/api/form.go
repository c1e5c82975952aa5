package api

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/danielgtaylor/huma/v2"

	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
	"nfpd/watch"
)

const (
	mostUploads = 64   // at once
	mostQueued  = 2000 // jobs, past which no upload is taken
	mostName    = 200  // bytes
	mostField   = 1 << 20
	// An upload that sends nothing for this long is given up, so that it holds no place.
	longestSilence = 30 * time.Second
	// formOverhead is the most that the headers and fields of a full form take.
	formOverhead = limit.JobFiles<<10 + 4*mostField
)

// intake is a job's files on their way to the disk, within a job's limits.
type intake struct {
	*API
	*watch.Upload
	names []string
	seen  map[string]bool
	bytes int64
}

// begin takes a place among the uploads. The caller must end the intake.
func (a *API) begin() (*intake, error) {
	select {
	case a.uploads <- struct{}{}:
	default:
		return nil, tooBusy(fmt.Sprintf("%d uploads are under way", mostUploads))
	}
	upload, err := a.Folder().Receive()
	if err != nil {
		<-a.uploads
		return nil, a.diskFault(err)
	}
	return &intake{API: a, Upload: upload, seen: map[string]bool{}}, nil
}

func tooBusy(why string) error {
	return huma.ErrorWithHeaders(huma.Error429TooManyRequests(why+", which is the limit; try again shortly"), http.Header{"Retry-After": {"5"}})
}

func (in *intake) end() {
	if err := in.Close(); err != nil {
		_ = in.diskFault(err) // the next start removes it
	}
	<-in.uploads
}

func tooLarge(what string, most int, cure string) error {
	return huma.NewError(http.StatusRequestEntityTooLarge, limit.Exceeded(what, most, cure).Message())
}

// watched keeps a reader's error apart from that of the disk.
type watched struct {
	io.Reader
	read int64
	err  error
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if w.read += int64(n); err != nil && !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

func (in *intake) add(name string, from io.Reader) error {
	if len(in.names) >= limit.JobFiles {
		return tooLarge("the number of files", limit.JobFiles, "split the job")
	}
	r := &watched{Reader: io.LimitReader(from, min(limit.FileBytes, limit.JobBytes-in.bytes)+1)}
	err := in.Add(name, r)
	in.names, in.bytes = append(in.names, name), in.bytes+r.read
	switch {
	case r.err != nil:
		return brokenForm(r.err)
	case r.read > limit.FileBytes:
		return tooLarge("the size of "+text.Quote(name)+" in megabytes", limit.FileBytes>>20, "export only the outlines to be cut, or split the file")
	case in.bytes > limit.JobBytes:
		return tooLarge("the job's size in megabytes", limit.JobBytes>>20, "split the job")
	case errors.Is(err, fs.ErrExist):
		return twice(name)
	case err != nil:
		return in.diskFault(err)
	}
	return nil
}

func twice(name string) error {
	return huma.Error422UnprocessableEntity("two files are named " + text.Quote(name) + "; rename one, or send them in a zip with folders")
}

func brokenForm(err error) error {
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return tooLarge("the job's size in megabytes", limit.JobBytes>>20, "split the job")
	}
	return huma.Error400BadRequest("the form is cut off or damaged, so nothing of it is kept; send it again")
}

// patient gives a body more time whenever some of it comes.
type patient struct {
	io.ReadCloser
	control *http.ResponseController
}

func (p patient) Read(buf []byte) (int, error) {
	// A server that has no deadlines needs none moved.
	_, _ = p.control.SetReadDeadline(time.Now().Add(longestSilence)), p.control.SetWriteDeadline(time.Now().Add(longestWait))
	return p.ReadCloser.Read(buf)
}

// readForm streams a form's files to the disk, and returns its other fields, which must be among the given ones.
func (in *intake) readForm(e *exchange, known ...string) (fields map[string]string, err error) {
	if e.request.ContentLength > limit.JobBytes+formOverhead {
		return nil, brokenForm(&http.MaxBytesError{})
	}
	control := http.NewResponseController(e.writer)
	defer func() {
		if err == nil { // else the server may be waiting for the rest
			_ = control.SetReadDeadline(time.Time{})
		}
	}()
	// The server must keep its own body, to know what is left of it.
	request := *e.request
	request.Body = http.MaxBytesReader(e.writer, patient{e.request.Body, control}, limit.JobBytes+formOverhead)
	form, err := request.MultipartReader()
	if err != nil {
		return nil, huma.Error415UnsupportedMediaType("the body is not a multipart form; send each file as a part named file, as curl -F file=@part.dxf does")
	}
	for fields = map[string]string{}; ; {
		part, err := form.NextPart()
		switch {
		case err == io.EOF && len(in.names) == 0: //nolint:errorlint // one that is wrapped means a form that is cut off
			return nil, huma.Error422UnprocessableEntity("the form has no file; send each as a part named file, with its file name")
		case err == io.EOF: //nolint:errorlint // likewise
			return fields, nil
		case err != nil:
			return nil, brokenForm(err)
		case part.FormName() == "file":
			err = in.addPart(part)
		default:
			err = readField(part, fields, known)
		}
		if err != nil {
			return nil, err
		}
	}
}

// addPart keeps only the last step of a file's name, whichever system wrote it.
func (in *intake) addPart(part *multipart.Part) error {
	name := part.FileName()
	name = strings.ToValidUTF8(name[strings.LastIndexAny(name, `/\`)+1:], "_")
	if strings.Trim(name, ". ") == "" || len(name) > mostName || strings.ContainsFunc(name, unicode.IsControl) || strings.HasPrefix(strings.ToLower(name), ".nfpd-") {
		return huma.Error422UnprocessableEntity(fmt.Sprintf("a file is named %s; give each a plain name of at most %d bytes, such as bracket.dxf", text.Quote(name), mostName))
	}
	// On the share, names that differ only by case are one.
	if in.seen[strings.ToLower(name)] {
		return twice(name)
	}
	in.seen[strings.ToLower(name)] = true
	return in.add(name, part)
}

func readField(part *multipart.Part, fields map[string]string, known []string) error {
	name := part.FormName()
	if _, again := fields[name]; again || !slices.Contains(known, name) {
		return huma.Error422UnprocessableEntity(fmt.Sprintf("the field %s is not known, or comes twice; send only %s", text.Quote(name), strings.Join(append([]string{"file"}, known...), ", ")))
	}
	value, err := io.ReadAll(io.LimitReader(part, mostField+1))
	if err != nil {
		return brokenForm(err)
	}
	if fields[name] = string(value); len(value) > mostField {
		return tooLarge("the size of the field "+name+" in bytes", mostField, "shorten it")
	}
	return nil
}

// describeForms adds the bodies that huma is not shown, since it would hold them in memory.
func (a *API) describeForms() {
	field := func(doc string) *huma.Schema { return &huma.Schema{Type: huma.TypeString, Description: doc} }
	inspect := map[string]*huma.Schema{
		"file":     {Type: huma.TypeArray, Items: &huma.Schema{Type: huma.TypeString, Format: "binary"}, Description: "Drawings, a parts list, a job.toml or zips"},
		"material": field("One of those in the settings"),
		"changes":  field("Changes in JSON, as in the body of a retry"),
	}
	send := map[string]*huma.Schema{"name": field("By default that of the first drawing"), "rush": {Type: huma.TypeBoolean}}
	maps.Copy(send, inspect)
	for path, fields := range map[string]map[string]*huma.Schema{"/jobs": send, "/inspect": inspect} {
		a.spec.Paths[Prefix+path].Post.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{
			"multipart/form-data": {Schema: &huma.Schema{Type: huma.TypeObject, Properties: fields, Required: []string{"file"}}},
		}}
	}
}
