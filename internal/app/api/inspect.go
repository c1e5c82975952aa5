package api

import (
	"bytes"
	"cmp"
	"context"
	"io/fs"
	"path"
	"slices"

	"github.com/danielgtaylor/huma/v2"

	"nfpd/drawing"
	"nfpd/internal/base/text"
	"nfpd/internal/job"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/order"
	"nfpd/internal/job/part"
	"nfpd/internal/job/preview"
	"nfpd/internal/job/result"
	"nfpd/problem"
)

const (
	// mostReaders is of requests that read drawings at once, each of which can take a core and much memory.
	mostReaders = 2
	// mostCorners bounds an answer at some tens of megabytes.
	mostCorners = 1_000_000
	// mostReadings is of the files in one answer that are drawn whole, which is slow.
	mostReadings = 40
)

// Inspection is what a job would make of some files.
type Inspection struct {
	Files    []Drawing `json:"files" nullable:"false"`
	Problems []Problem `json:"problems" nullable:"false" doc:"Of the order as a whole"`
}

// Drawing is a file as it is read: a line of nfpd inspect --json, with pictures.
type Drawing struct {
	File     string       `json:"file"`
	Units    drawing.Unit `json:"units"`
	Quantity int          `json:"quantity" doc:"Of each of its parts, by its name or the list; summed over its rows"`
	Parts    []Part       `json:"parts" nullable:"false"`
	Problems []Problem    `json:"problems" nullable:"false"`
	Picture  string       `json:"picture,omitempty" doc:"An SVG of what is cut, marked and left out, with the problems' places. In an inspection, only for the first 40 files with problems"`
	Pens     []Pen        `json:"pens" nullable:"false"`
}

// Part is one shape, at its drawn position.
type Part struct {
	Outer     [][2]float64   `json:"outer"`
	Holes     [][][2]float64 `json:"holes"`
	Marks     [][][2]float64 `json:"marks"`
	Slits     [][][2]float64 `json:"slits"`
	Area      float64        `json:"area"`
	CutLength float64        `json:"cut_length"`
	Width     float64        `json:"width"`
	Height    float64        `json:"height"`
	Picture   string         `json:"picture" doc:"An SVG"`
}

// whenFree runs work that reads drawings, in its turn.
func whenFree[T any](ctx context.Context, a *API, work func() (T, error)) (*struct{ Body T }, error) {
	select {
	case a.readers <- struct{}{}:
	case <-ctx.Done():
		return nil, huma.Error503ServiceUnavailable("the request was given up while others were read; try again")
	}
	defer func() { <-a.readers }()
	body, err := work()
	return &struct{ Body T }{body}, err
}

func (a *API) inspect(ctx context.Context, in *exchange) (*struct{ Body Inspection }, error) {
	files, err := a.begin()
	if err != nil {
		return nil, err
	}
	defer files.end()
	fields, err := files.readForm(in, "material", "changes")
	if err != nil {
		return nil, err
	}
	material, err := files.addFields(fields)
	if err != nil {
		return nil, err
	}
	source, err := files.Files()
	if err != nil {
		return nil, a.diskFault(err)
	}
	return whenFree(ctx, a, func() (Inspection, error) { return a.inspectAll(ctx, source, material) })
}

func (a *API) inspectAll(ctx context.Context, source fs.FS, material string) (Inspection, error) {
	o, err := order.Read(source, a.Config(), order.Sender{Name: "inspection", Material: material})
	if err != nil {
		o.Lines, o.Problems = nil, append(o.Problems, problem.From(err, problem.Order))
	}
	out := Inspection{Files: []Drawing{}, Problems: a.told(o.Problems)}
	index, corners, drawn := map[string]int{}, 0, 0
	for _, line := range o.Lines {
		if i, seen := index[line.File.Name]; seen {
			out.Files[i].Quantity += line.Quantity
			continue
		}
		d := a.read(o, line, func(f part.File) bool { return len(f.Problems) > 0 && drawn < mostReadings })
		if d.Picture != "" {
			drawn++
		}
		for _, p := range d.Parts {
			corners += len(p.Outer) + len(slices.Concat(slices.Concat(p.Holes, p.Marks, p.Slits)...))
		}
		if corners > mostCorners || ctx.Err() != nil {
			return out, tooLarge("the number of the parts' corners", mostCorners, "inspect fewer files at a time; a job may have more")
		}
		index[d.File], out.Files = len(out.Files), append(out.Files, d)
	}
	return out, nil
}

func (a *API) told(problems []problem.Problem) []Problem {
	stored := make([]layout.Problem, len(problems))
	for i, p := range problems {
		stored[i] = layout.ProblemOf(p)
	}
	return problemsOf(stored, a.Config().Base().Report.Units)
}

// read reads a line's file as its job would.
func (a *API) read(o *order.Order, line order.Line, wantsPicture func(part.File) bool) Drawing {
	name := line.File.Name
	d := Drawing{File: name, Quantity: line.Quantity, Parts: []Part{}, Pens: []Pen{}}
	settings, settingsErr := o.Config.For(line.Material)
	data, err := line.File.Read()
	if err = cmp.Or(err, settingsErr); err != nil {
		d.Problems = a.told([]problem.Problem{problem.From(err, problem.Unreadable).In(name)})
		return d
	}
	settings = line.Settings(settings)
	f := job.ReadPart(name, bytes.NewReader(data), settings)
	if d.Problems = a.told(f.Problems); f.Drawing == nil {
		return d
	}
	d.Units, d.Pens = f.Drawing.Unit, pensOf(name, f.Drawing, settings.Import.Parts.Roles)
	for _, p := range f.Parts {
		d.Parts = append(d.Parts, partOf(p))
	}
	if len(f.Drawing.Strokes) > 0 && wantsPicture(f) {
		picture, _ := preview.ReadingPicture(".svg", preview.ReadingOf(name, f)) // the rest is worth having without it
		d.Picture = string(picture)
	}
	return d
}

func partOf(p part.Part) Part {
	all := func(lines []layout.Line) [][][2]float64 {
		out := make([][][2]float64, len(lines))
		for i, line := range lines {
			out[i] = pointsOf(line)
		}
		return out
	}
	o, size := job.Outline(p), p.Outer.Bounds().Size()
	return Part{
		Outer: pointsOf(o.Outer), Holes: all(o.Holes), Marks: all(o.Marks), Slits: all(o.Slits), Area: o.Area, CutLength: o.CutLength,
		Width: layout.Round(size.X, 4), Height: layout.Round(size.Y, 4), Picture: thumbnail(p.Shape, p.Marks, p.Slits),
	}
}

type drawingInput struct {
	OfJob
	File string `query:"file" required:"true" doc:"As a problem names it"`
}

func (a *API) drawing(ctx context.Context, in *drawingInput) (*struct{ Body Drawing }, error) {
	e, err := a.result(in.ID)
	if err != nil {
		return nil, err
	}
	return whenFree(ctx, a, func() (Drawing, error) {
		// An order that cannot be read has no lines.
		o, _ := order.Read(a.Ledger.Root().Sub(path.Join(e.Dir, result.SourceFolder)), a.Config(), order.Sender{Name: e.Name, Material: e.Material})
		i := slices.IndexFunc(o.Lines, func(l order.Line) bool { return l.File.Name == in.File })
		if i < 0 {
			return Drawing{}, huma.Error404NotFound("the job orders no drawing " + text.Quote(in.File) + "; name it as the job's problems do")
		}
		return a.read(o, o.Lines[i], func(part.File) bool { return true }), nil
	})
}
