// Package job is the whole job as a function: files and settings in, files out.
// It writes nothing itself, and returns nothing that has not passed verify.
// Start at [Run]; each stage is a package beneath this one.
package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"nfpd/gcode"
	"nfpd/internal/base/parallel"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/order"
	"nfpd/internal/job/preview"
	"nfpd/internal/job/report"
	"nfpd/internal/job/result"
	"nfpd/internal/job/verify"
	"nfpd/problem"
)

// Input is a job to do.
type Input struct {
	order.Sender
	Source fs.FS
	Config *config.Config
	Stock  fs.FS // a folder of remnants for each material; may be nil
	// Progress, if set, is called as the nest improves.
	Progress func(Progress)
	// Unwanted, if set, is closed when not even the best layout so far is wanted. The context must have ended by then.
	Unwanted <-chan struct{}
}

// File is a file of a result.
type File struct {
	Name string
	Data []byte
}

// Result is a job done, or failed.
type Result struct {
	Layout *layout.Layout
	Files  []File // with the label that goes among the originals
	Used   []File // the remnants that it is cut from, as they were read from Input.Stock
}

// run is the state of one job.
type run struct {
	Input
	order    *order.Order
	started  time.Time
	units    text.Units
	groups   []*group
	pieces   []*piece
	layout   *layout.Layout
	files    []File
	used     []File
	stock    []report.Stock
	pages    []preview.Sheet
	rejected []preview.Rejection
	readings []preview.Reading
	undrawn  int // readings, past the most that are drawn
}

// Run does a job. Whatever is wrong with the input is told in the result. If ctx
// ends while nesting, the best layout so far is finished; if there is none yet, or it is unwanted, that is the only error.
func Run(ctx context.Context, in Input) (done *Result, err error) {
	r := &run{Input: in, started: time.Now(), units: in.Config.Base().Report.Units, layout: &layout.Layout{Format: layout.Format, Job: in.Name}}
	r.order = &order.Order{Label: result.Label{Job: in.Name, Material: in.Material}}
	defer func() {
		if p := recover(); p != nil {
			r.note(bug(fmt.Sprintf("%v at %s", p, debug.Stack())))
			done, err = r.failure(), nil
		}
	}()
	if err := r.do(ctx); err != nil {
		if ctx.Err() != nil && err == context.Cause(ctx) { //nolint:errorlint // the very value, not one like it
			return nil, err
		}
		r.note(problem.From(err, problem.Internal))
		return r.failure(), nil
	}
	if len(r.layout.Sheets) == 0 {
		return r.failure(), nil
	}
	return &Result{r.layout, append(r.files, LabelFile(r.order.Label)), r.used}, nil
}

// LabelFile returns the file by which a result's originals, if they are sent again, are the same job.
func LabelFile(l result.Label) File {
	return File{path.Join(result.SourceFolder, result.LabelName), l.Encode()}
}

func bug(what string) problem.Problem {
	return problem.Reject(problem.Internal, "nfpd went wrong, so nothing is released for cutting: %s", what).
		Fix("drop the job again with another nest.seed, and please report it with its files")
}

func (r *run) do(ctx context.Context) error {
	o, err := order.Read(r.Source, r.Config, r.Sender)
	r.order, r.Name, r.layout.Job = o, o.Job, o.Job
	if r.note(o.Problems...); err != nil {
		return err
	}
	if err := r.readParts(ctx, o.Lines); err != nil {
		return err
	}
	for i, g := range r.groups {
		if err := r.nest(ctx, g, r.groups[i:]); err != nil {
			return err
		}
	}
	return r.write(ctx)
}

// write cuts the nests. Should shared lines ever fail the check, the same nests can still be cut part by part.
func (r *run) write(ctx context.Context) error {
	files, problems := len(r.files), len(r.layout.Problems)
	err := r.cutAll(ctx)
	failure, ours := errors.AsType[problem.Problem](err)
	if !ours || failure.Code != problem.Internal || !slices.ContainsFunc(r.pieces, func(p *piece) bool { return p.tooled.Shares }) {
		return err
	}
	r.files, r.layout.Problems, r.layout.Sheets, r.used, r.stock, r.pages = r.files[:files], r.layout.Problems[:problems], nil, nil, nil, nil
	r.note(problem.Warn(problem.Internal, "no sound way was found to cut the shared lines once, so each part is cut all round").
		Fix("drop the job again with another nest.seed, and please report it with its files"))
	for _, p := range r.pieces {
		p.tooled.Shares = false
	}
	for _, g := range r.groups {
		if g.planner, err = gcode.NewPlanner(g.Cut); err != nil {
			return err
		}
	}
	return r.cutAll(ctx)
}

func (r *run) cutAll(ctx context.Context) error {
	for _, g := range r.groups {
		if err := r.cut(g); r.isUnwanted() {
			return context.Cause(ctx)
		} else if err != nil {
			return err
		}
		g.planner = nil // its toolpaths are as large as the parts
	}
	if len(r.layout.Sheets) == 0 {
		return nil
	}
	return r.finish()
}

func (r *run) isUnwanted() bool {
	select {
	case <-r.Unwanted:
		return true
	default:
		return false
	}
}

func (r *run) note(problems ...problem.Problem) {
	for _, p := range problems {
		r.layout.Problems = append(r.layout.Problems, layout.ProblemOf(retold(p, r.units)))
	}
}

func (r *run) add(name string, data []byte) { r.files = append(r.files, File{name, data}) }

func isError(p layout.Problem) bool { return p.Severity == problem.Error }

// finish checks the job from the very bytes that will be written, and adds the paperwork.
func (r *run) finish() error {
	l := r.layout
	if l.Status = layout.Complete; len(l.Unplaced) > 0 || slices.ContainsFunc(l.Problems, isError) {
		l.Status = layout.Partial
		r.add(result.ErrorFile, r.explain("is INCOMPLETE: what is named below is not cut. The rest is ready"))
	}
	data, err := l.Encode()
	if err != nil {
		return bug(err.Error())
	}
	r.add(layout.FileName, data)
	// The paperwork is drawn meanwhile, and thrown away if the check fails.
	var papers []File
	var errs [2]error
	parallel.Each(r.threads(), len(errs), func(i int) {
		if i == 0 {
			errs[i] = r.check()
		} else {
			papers, errs[i] = r.paperwork()
		}
	})
	r.files = append(r.files, papers...)
	return cmp.Or(errs[:]...)
}

func (r *run) check() error {
	faults, err := verify.JobOn(r.threads(), func(name string) ([]byte, error) {
		if i := slices.IndexFunc(r.files, func(f File) bool { return f.Name == name }); i >= 0 {
			return r.files[i].Data, nil
		}
		return nil, fs.ErrNotExist
	})
	if err != nil {
		return bug(err.Error())
	}
	if len(faults) > 0 {
		return bug("the result failed its check: " + strings.Join(faults[:min(len(faults), 3)], "; "))
	}
	return nil
}

func (r *run) paperwork() ([]File, error) {
	l, settings := r.layout, r.Config.Base().Report
	doc := preview.Job{Layout: l, Report: report.New(l, r.stock, settings.HourlyRate), Settings: settings, Sheets: r.pages, Rejected: r.rejected, Readings: r.readings, Undrawn: r.undrawn}
	var materials []string
	for _, g := range r.groups {
		materials = append(materials, g.Material.Name)
	}
	doc.SettingsFile, doc.Changes = r.order.SettingsFile, append(r.order.Config.JobChanges(r.order.Material, materials), r.order.FileChanges...)
	for _, p := range r.pieces {
		doc.Parts = append(doc.Parts, p.Part)
	}
	data, err := preview.PDF(doc)
	if err != nil {
		return nil, bug("the preview could not be drawn: " + err.Error())
	}
	return []File{{report.FileName, doc.Report.CSV(l)}, {preview.FileName, data}}, nil
}

// failure keeps only what explains the failure, so that no program of a failed job can be cut.
func (r *run) failure() *Result {
	l := r.layout
	l.Status, l.Sheets = layout.Failed, nil
	if !slices.ContainsFunc(l.Problems, isError) {
		r.note(problem.Reject(problem.Order, "the job has no part to cut").Fix("add DXF or SVG files"))
	}
	r.files = slices.DeleteFunc(r.files, func(f File) bool { return !strings.HasPrefix(f.Name, picturePrefix) })
	r.add(result.ErrorFile, r.explain("FAILED: nothing is to be cut"))
	return &Result{Layout: l, Files: append(r.files, LabelFile(r.order.Label))}
}

// explain returns the problems as text for Notepad, errors first.
func (r *run) explain(verdict string) []byte {
	lines := []string{"Job " + text.Quote(r.Name) + " " + verdict + "."}
	for _, severity := range []problem.Severity{problem.Error, problem.Warning} {
		for _, p := range r.layout.Problems {
			if p.Severity != severity {
				continue
			}
			if lines = append(lines, "", fmt.Sprintf("%s [%s] %s.", p.Severity, p.Code, text.Line(p.String()))); p.Picture != "" {
				lines = append(lines, "The place is circled in "+p.Picture+".")
			}
		}
	}
	lines = append(lines, "", "The original files are kept in the folder \"source\".", "")
	return []byte(strings.Join(lines, "\r\n"))
}
