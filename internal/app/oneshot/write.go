package oneshot

import (
	"bytes"
	"io"
	"os"
	"path"

	"nfpd/internal/job"
	"nfpd/internal/job/order"
	"nfpd/internal/job/result"
)

// Write puts a result in the output folder, in place of any earlier one.
func (j *Job) Write(r *job.Result) error {
	files := j.originals()
	add := func(name string, data []byte) {
		files = append(files, file{name: name, open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }})
	}
	for _, f := range r.Files {
		add(f.Name, f.Data)
	}
	for _, f := range r.Used {
		add(path.Join(result.StockFolder, f.Name), f.Data)
	}
	return j.out.replace(files)
}

// originals returns the files that the job can read; it reports the rest.
func (j *Job) originals() (files []file) {
	for _, name := range order.Originals(j) {
		from := j.find(name)
		if f, err := os.Open(from); err == nil {
			_ = f.Close()
			files = append(files, file{name: path.Join(result.SourceFolder, name), open: func() (io.ReadCloser, error) { return os.Open(from) }})
		}
	}
	return files
}
