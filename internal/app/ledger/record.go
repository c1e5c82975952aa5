package ledger

import (
	"cmp"
	"crypto/sha256"
	"encoding/base32"
	"encoding/json"
	"path"
	"regexp"
	"strings"
	"time"

	"nfpd/internal/job/layout"
	"nfpd/internal/job/result"
	"nfpd/problem"
	"nfpd/watch"
)

// recordName is the file in a result that says which job it was.
const recordName = ".nfpd-result.json"

const (
	mostRecord = 4 << 20
	// mostProblems of a failed job are kept in its record; error.txt has them all.
	mostProblems = 500
	mostLayout   = 512 << 20
)

// State is where a job stands.
type State string

// The states.
const (
	Queued    State = "queued"
	Running   State = "running"
	Complete        = State(layout.Complete)
	Partial         = State(layout.Partial)
	Failed          = State(layout.Failed)
	Cancelled State = "cancelled"
)

// Entry is what is kept in mind of a result.
type Entry struct {
	ID       string    `json:"id"`
	Name     string    `json:"name"`
	Material string    `json:"material,omitempty"`
	State    State     `json:"state"`
	Created  time.Time `json:"created"`
	Ended    time.Time `json:"ended"`
	Ordered  int       `json:"ordered"`
	Placed   int       `json:"placed"`
	Sheets   int       `json:"sheets"`
	Dir      string    `json:"-"` // from the root
}

type record struct {
	Entry
	Problems []layout.Problem `json:"problems,omitempty"` // of a job that has no layout.json
}

// Record returns the file by which a result is known. The layout is nil for a job that was not done.
func Record(j watch.Job, state State, l *layout.Layout) watch.File {
	now := time.Now()
	r := record{Entry: Entry{ID: j.ID, Name: j.Name, Material: j.Inbox, State: state, Created: cmp.Or(j.Since, now), Ended: now}}
	if l != nil {
		r.Name = l.Job
		if r.Ordered, r.Placed, r.Sheets = l.Totals(); state == Failed {
			r.Problems = l.Problems[:min(len(l.Problems), mostProblems)]
		}
	}
	data, err := json.Marshal(r)
	if err != nil || len(data) > mostRecord {
		data, _ = json.Marshal(r.Entry) // plain values cannot fail
	}
	return watch.File{Name: recordName, Data: data}
}

var (
	validID  = regexp.MustCompile(`^[A-Z2-7]{26}$`)
	statusOf = regexp.MustCompile(`"status":\s*"(complete|partial)"`)
)

func (l *Ledger) recordOf(dir string) (r record, ok bool) {
	ok = json.Unmarshal(l.root.Contents(path.Join(dir, recordName), mostRecord), &r) == nil && validID.MatchString(r.ID)
	return r, ok && (r.State == Complete || r.State == Partial || r.State == Failed || r.State == Cancelled)
}

// read sums up a folder. One from before there were records is known by its name and its first lines.
func (l *Ledger) read(dir string) (Entry, bool) {
	if r, ok := l.recordOf(dir); ok {
		r.Dir = dir
		return r.Entry, true
	}
	const head = 2 << 10
	e := Entry{ID: idOf(dir), Name: path.Base(dir), State: Failed, Dir: dir}
	f, info, err := l.root.Open(path.Join(dir, layout.FileName))
	if err != nil {
		if f, info, err = l.root.Open(path.Join(dir, result.ErrorFile)); err != nil {
			return e, false
		}
	}
	defer f.Close()
	start := make([]byte, head)
	n, _ := f.Read(start) // then it counts as failed
	if m := statusOf.FindSubmatch(start[:n]); m != nil && info.Name() == layout.FileName {
		e.State = State(m[1])
	}
	e.Created, e.Ended = info.ModTime(), info.ModTime()
	return e, true
}

func idOf(dir string) string {
	sum := sha256.Sum256([]byte("folder " + dir))
	return base32.StdEncoding.WithPadding(base32.NoPadding).EncodeToString(sum[:16])
}

// Layout returns that of a result. For a job that failed, it has only the problems.
func (l *Ledger) Layout(e Entry) *layout.Layout {
	if read, err := layout.Decode(l.root.Contents(path.Join(e.Dir, layout.FileName), mostLayout)); err == nil {
		return read
	}
	if r, _ := l.recordOf(e.Dir); len(r.Problems) > 0 {
		return &layout.Layout{Problems: r.Problems}
	}
	const most = 8 << 10
	paragraphs := strings.Split(string(l.root.Contents(path.Join(e.Dir, result.ErrorFile), most)), "\r\n\r\n")
	message := cmp.Or(strings.Join(paragraphs[:max(1, len(paragraphs)-1)], "\n"), layout.FileName+" is damaged or has gone; run the job again")
	return &layout.Layout{Problems: []layout.Problem{{Severity: problem.Error, Code: problem.Order, Message: message}}}
}

// MaterialOf returns the material that a job was sent in, or in which all of it was cut.
func (l *Ledger) MaterialOf(e Entry) string {
	earlier, _ := result.Recognise(func(name string) []byte { return l.root.Contents(path.Join(e.Dir, name), mostLayout) })
	if e.Material != "" || earlier.Material != "" {
		return cmp.Or(e.Material, earlier.Material)
	}
	if _, labelled := result.DecodeLabel(l.root.Contents(path.Join(e.Dir, result.SourceFolder, result.LabelName), mostRecord)); labelled {
		return ""
	}
	materials := map[string]bool{}
	for _, m := range earlier.Materials {
		materials[m], e.Material = true, m
	}
	if len(materials) != 1 {
		return ""
	}
	return e.Material
}
