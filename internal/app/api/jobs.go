package api

import (
	"context"
	"fmt"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"nfpd/internal/app/ledger"
	"nfpd/internal/job/layout"
	"nfpd/watch"
)

// longestWait is well within the server's time to answer.
const longestWait = 4 * time.Minute

// Summary is a job as it is listed.
type Summary struct {
	ID       string       `json:"id"`
	Name     string       `json:"name"`
	State    ledger.State `json:"state" enum:"queued,running,complete,partial,failed,cancelled"`
	Material string       `json:"material" doc:"That it was sent in; empty for none"`
	Rush     bool         `json:"rush"`
	Created  time.Time    `json:"created"`
	Ended    *time.Time   `json:"ended,omitempty"`
	Folder   string       `json:"folder,omitempty" doc:"Where its result lies, from the root"`
	Ordered  int          `json:"ordered" doc:"Pieces. A list has no totals for a result of release 1"`
	Placed   int          `json:"placed"`
	Sheets   int          `json:"sheets" doc:"Counting repeats"`
}

// HasEnded reports whether the job has a result.
func (s Summary) HasEnded() bool { return s.State != ledger.Queued && s.State != ledger.Running }

// Job is all that is known of one. Its lists are empty until it has ended.
type Job struct {
	Summary
	Files      map[string]string `json:"files" doc:"The URL of each file of the result, by its name"`
	Problems   []Problem         `json:"problems" nullable:"false"`
	Programs   []Program         `json:"programs" nullable:"false"`
	Quantities map[string]int    `json:"quantities" doc:"How many of each part were ordered, by the name of its file, for the files that are ordered once"`
	CutLength  float64           `json:"cut_length"`
	Seconds    float64           `json:"estimated_seconds"`
}

// Program is one sheet of a result, which may be cut several times.
type Program struct {
	Number      int     `json:"number" doc:"From 1"`
	GCode       string  `json:"gcode" doc:"The name of its file"`
	Material    string  `json:"material"`
	Width       float64 `json:"width"`
	Height      float64 `json:"height"`
	Stock       string  `json:"stock,omitempty" doc:"The remnant that it is cut from"`
	Repeat      int     `json:"repeat"`
	Pieces      int     `json:"pieces"`
	Utilization float64 `json:"utilization"`
	Offcuts     int     `json:"offcuts" doc:"Of each repeat"`
	Cut         bool    `json:"cut"`
}

type jobOutput struct {
	Location string `header:"Location"`
	Body     Job
}

func summaryOfWaiting(w watch.Waiting) Summary {
	s := Summary{ID: w.ID, Name: w.Name, State: ledger.Queued, Material: w.Inbox, Rush: w.Rush, Created: w.Since}
	if w.Running {
		s.State = ledger.Running
	}
	return s
}

func summaryOf(e ledger.Entry) Summary {
	return Summary{
		ID: e.ID, Name: e.Name, State: e.State, Material: e.Material, Created: e.Created, Ended: &e.Ended, Folder: e.Dir,
		Ordered: e.Ordered, Placed: e.Placed, Sheets: e.Sheets,
	}
}

// find returns a job, with its entry if it has ended. A result is entered before its job leaves the queue, so that is looked at first.
func (a *API) find(id string) (Summary, ledger.Entry, error) {
	queue := a.Folder().Queue()
	if e, ended := a.Ledger.Find(id); ended {
		return summaryOf(e), e, nil
	}
	if i := slices.IndexFunc(queue, func(w watch.Waiting) bool { return w.ID == id }); i >= 0 {
		return summaryOfWaiting(queue[i]), ledger.Entry{}, nil
	}
	return Summary{}, ledger.Entry{}, huma.Error404NotFound("there is no such job, or its result has been taken away; GET " + Prefix + "/jobs lists them")
}

// result returns that of a job that has ended.
func (a *API) result(id string) (ledger.Entry, error) {
	s, e, err := a.find(id)
	if err == nil && !s.HasEnded() {
		err = huma.Error409Conflict(fmt.Sprintf("the job is %s; wait for its end, or cancel it", s.State))
	}
	return e, err
}

// await returns a job once it has ended, or as it is after a time.
func (a *API) await(ctx context.Context, id string, wait time.Duration) (*jobOutput, error) {
	ctx, stop := context.WithTimeout(ctx, wait)
	defer stop()
	for {
		changed := a.Ledger.Changed()
		s, e, err := a.find(id)
		if err != nil {
			return nil, err
		}
		if s.HasEnded() || ctx.Err() != nil {
			return &jobOutput{Prefix + "/jobs/" + id, a.describe(s, e)}, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
}

// secondRow matches the ID of a part that another row has ordered already.
var secondRow = regexp.MustCompile(` \(\d+\)$`)

func (a *API) describe(s Summary, e ledger.Entry) Job {
	j := Job{Summary: s, Files: map[string]string{}, Problems: []Problem{}, Programs: []Program{}, Quantities: map[string]int{}}
	if !s.HasEnded() {
		return j
	}
	for _, f := range a.Ledger.Root().List(e.Dir) {
		if f.Type().IsRegular() && f.Name()[0] != '.' {
			j.Files[f.Name()] = "/" + path.Dir(e.Dir) + "/" + url.PathEscape(path.Base(e.Dir)) + "/" + url.PathEscape(f.Name())
		}
	}
	l := a.Ledger.Layout(e)
	if j.Problems = problemsOf(l.Problems, a.Config().Base().Report.Units); len(l.Sheets) > 0 {
		j.Ordered, j.Placed, j.Sheets = l.Totals()
	}
	for i, sheet := range l.Sheets {
		j.Programs = append(j.Programs, a.programOf(e, i+1, sheet))
		j.CutLength, j.Seconds = j.CutLength+float64(sheet.Repeat)*sheet.CutLength, j.Seconds+float64(sheet.Repeat)*sheet.Seconds
	}
	mixed := map[string]bool{}
	for _, p := range l.Parts {
		if n, seen := j.Quantities[p.Source]; seen && (n != p.Quantity || secondRow.MatchString(p.ID)) || mixed[p.Source] {
			mixed[p.Source] = true
			delete(j.Quantities, p.Source)
		} else {
			j.Quantities[p.Source] = p.Quantity
		}
	}
	return j
}

func (a *API) programOf(e ledger.Entry, number int, s layout.Sheet) Program {
	p := Program{
		Number: number, GCode: s.GCode, Material: s.Material, Width: s.Width, Height: s.Height, Stock: s.Stock, Repeat: s.Repeat,
		Pieces: len(s.Placements), Utilization: s.Utilization, Offcuts: len(s.Offcuts), Cut: a.Ledger.IsCut(e, number, s),
	}
	if s.Remnant != "" {
		p.Offcuts = max(1, p.Offcuts)
	}
	return p
}

// OfJob names the job of a request.
type OfJob struct {
	ID string `path:"id"`
}

type getInput struct {
	OfJob
	Wait string `query:"wait" example:"30s" doc:"Answer once the job has ended, or after this long; at most 4m"`
}

func (a *API) get(ctx context.Context, in *getInput) (*jobOutput, error) {
	wait, err := time.ParseDuration(in.Wait)
	if in.Wait != "" && (err != nil || wait < 0) {
		return nil, huma.Error422UnprocessableEntity("wait is not a time; write it with its unit, as in wait=30s")
	}
	return a.await(ctx, in.ID, min(wait, longestWait))
}

type listInput struct {
	State  ledger.State `query:"state" enum:"queued,running,complete,partial,failed,cancelled"`
	Query  string       `query:"q" doc:"Words that are all in the name or the material, in any case"`
	Limit  int          `query:"limit" default:"50" minimum:"1" maximum:"1000"`
	Cursor string       `query:"cursor" doc:"The next of the page before"`
}

// Page is some of a list of jobs.
type Page struct {
	Jobs []Summary `json:"jobs" nullable:"false"`
	Next string    `json:"next,omitempty" doc:"The cursor of the next page, if there is one"`
}

func (a *API) list(_ context.Context, in *listInput) (*struct{ Body Page }, error) {
	after, err := parseCursor(in.Cursor)
	if err != nil {
		return nil, err
	}
	words := strings.Fields(strings.ToLower(in.Query))
	wanted := func(e *ledger.Entry) bool {
		if in.State != "" && e.State != in.State || after != nil && ledger.Compare(e, after) >= 0 {
			return false
		}
		return !slices.ContainsFunc(words, func(word string) bool {
			return !strings.Contains(strings.ToLower(e.Name), word) && !strings.Contains(strings.ToLower(e.Material), word)
		})
	}
	page, queue := Page{Jobs: []Summary{}}, a.Folder().Queue()
	for _, e := range a.Ledger.Newest(in.Limit+1, wanted) {
		page.Jobs = append(page.Jobs, summaryOf(e))
	}
	ended := page.Jobs
	for _, w := range queue {
		if s := summaryOfWaiting(w); wanted(s.entry()) && !slices.ContainsFunc(ended, func(o Summary) bool { return o.ID == s.ID }) {
			page.Jobs = append(page.Jobs, s)
		}
	}
	slices.SortFunc(page.Jobs, func(p, q Summary) int { return ledger.Compare(q.entry(), p.entry()) })
	if len(page.Jobs) > in.Limit {
		last := page.Jobs[in.Limit-1]
		page.Jobs, page.Next = page.Jobs[:in.Limit], fmt.Sprintf("%d.%d.%s", last.Created.Unix(), last.Created.Nanosecond(), last.ID)
	}
	return &struct{ Body Page }{page}, nil
}

// entry returns what a job is sorted and searched by. Only the wall clock is kept, as on disk.
func (s Summary) entry() *ledger.Entry {
	return &ledger.Entry{ID: s.ID, Name: s.Name, Material: s.Material, State: s.State, Created: s.Created.Round(0)}
}

func parseCursor(cursor string) (*ledger.Entry, error) {
	if cursor == "" {
		return nil, nil
	}
	if fields := strings.Split(cursor, "."); len(fields) == 3 {
		seconds, err := strconv.ParseInt(fields[0], 10, 64)
		if nanos, nanosErr := strconv.ParseInt(fields[1], 10, 64); err == nil && nanosErr == nil {
			return &ledger.Entry{ID: fields[2], Created: time.Unix(seconds, nanos)}, nil
		}
	}
	return nil, huma.Error422UnprocessableEntity("the cursor is not one of ours; give the next of the page before, or none")
}
