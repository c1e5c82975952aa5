package api

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/danielgtaylor/huma/v2"

	"nfpd/drawing"
	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/app/ledger"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/text"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
	"nfpd/internal/job/result"
	"nfpd/internal/job/verify"
)

type sheetInput struct {
	OfJob
	Number int `path:"n" doc:"From 1"`
}

// Sheet is a program to draw. Its paths are SVG path data, with Y up.
type Sheet struct {
	Program
	Outline    string            `json:"outline"`
	Remains    []string          `json:"offcut_outlines" nullable:"false"`
	Shapes     map[string]string `json:"shapes" doc:"The path of each part, by its ID"`
	Placements []Placement       `json:"placements" nullable:"false"`
	Cuts       []Cut             `json:"cuts" nullable:"false" doc:"In their order, as read from the G-code"`
}

// Placement is as in layout.json.
type Placement layout.Placement

// Cut is one stretch with the tool on.
type Cut struct {
	Kind  gcode.Kind `json:"kind"`
	Start [2]float64 `json:"start"`
	End   [2]float64 `json:"end"`
	Path  string     `json:"path"`
}

func (a *API) sheetOf(in *sheetInput) (ledger.Entry, *layout.Layout, error) {
	e, err := a.result(in.ID)
	if err != nil {
		return e, nil, err
	}
	l := a.Ledger.Layout(e)
	if in.Number < 1 || in.Number > len(l.Sheets) {
		return e, nil, huma.Error404NotFound(fmt.Sprintf("the job has %s; give the number of one, from 1", text.Count(len(l.Sheets), "program")))
	}
	return e, l, nil
}

func (a *API) sheet(ctx context.Context, in *sheetInput) (*struct{ Body Sheet }, error) {
	return whenFree(ctx, a, func() (Sheet, error) {
		e, l, err := a.sheetOf(in)
		if err != nil {
			return Sheet{}, err
		}
		s := l.Sheets[in.Number-1]
		out := Sheet{
			Program: a.programOf(e, in.Number, s), Outline: pathData(s.Polygon().Shape().Contours()...),
			Remains: []string{}, Shapes: map[string]string{}, Placements: []Placement{}, Cuts: []Cut{},
		}
		for _, o := range s.Offcuts {
			out.Remains = append(out.Remains, pathData(o.Polygon().Shape().Contours()...))
		}
		for _, at := range s.Placements {
			out.Placements, out.Shapes[at.Part] = append(out.Placements, Placement(at)), ""
		}
		for _, p := range l.Parts {
			if _, placed := out.Shapes[p.ID]; placed {
				out.Shapes[p.ID] = pathData(p.Polygon().Shape().Contours()...)
			}
		}
		cuts, err := verify.Cuts(a.Ledger.Root().Contents(path.Join(e.Dir, path.Base(s.GCode)), limit.JobBytes), s.Settings)
		if err != nil {
			return out, huma.Error409Conflict(fmt.Sprintf("%s has gone or been changed (%v); do not cut it, and run the job again", text.Quote(s.GCode), err))
		}
		for _, c := range cuts {
			ends := pointsOf(layout.Line{c.Start, append(geom.Path{geom.Line(c.Start, c.Start)}, c.Moves...).End()})
			out.Cuts = append(out.Cuts, Cut{c.Kind, ends[0], ends[1], pathData(c.Moves)})
		}
		return out, nil
	})
}

// Shelved is a sheet that has been cut.
type Shelved struct {
	Program
	Remnants []string `json:"remnants" nullable:"false" doc:"The files that this request put in stock, from the root"`
}

func (a *API) cut(_ context.Context, in *sheetInput) (*struct{ Body Shelved }, error) {
	e, l, err := a.sheetOf(in)
	if err != nil {
		return nil, err
	}
	s := l.Sheets[in.Number-1]
	names, err := a.Ledger.MarkCut(e, in.Number, s)
	if errors.Is(err, ledger.ErrGivenBack) {
		return nil, huma.Error409Conflict(fmt.Sprintf("%v; if the sheet was cut after all, move %s back into the result", err, text.Quote(path.Base(s.Stock))))
	} else if err != nil {
		return nil, a.diskFault(err)
	}
	return &struct{ Body Shelved }{Shelved{a.programOf(e, in.Number, s), append([]string{}, names...)}}, nil
}

// Shelf is a material's remnants.
type Shelf struct {
	Material string    `json:"material" doc:"Empty for jobs that name none"`
	Count    int       `json:"count" doc:"Of all its remnants; the first 200 are listed"`
	Remnants []Remnant `json:"remnants" nullable:"false"`
}

// Remnant is a file of the stock. One that is not a single shape has no size.
type Remnant struct {
	Name    string  `json:"name"`
	Width   float64 `json:"width"`
	Height  float64 `json:"height"`
	Picture string  `json:"picture,omitempty" doc:"An SVG"`
}

// Stock is all the shelves.
type Stock struct {
	Shelves []Shelf `json:"shelves" nullable:"false"`
}

func (a *API) stock(ctx context.Context, _ *struct{}) (*struct{ Body Stock }, error) {
	const mostListed = 200
	return whenFree(ctx, a, func() (out Stock, _ error) {
		for _, material := range append([]string{""}, a.Config().Materials()...) {
			dir := path.Join(result.StockFolder, cmp.Or(material, result.DefaultShelf))
			names := slices.DeleteFunc(a.Ledger.Root().Names(dir), func(name string) bool { return name[0] == '.' || !part.IsDrawing(name) })
			slices.Sort(names)
			shelf := Shelf{material, len(names), []Remnant{}}
			for _, name := range names[:min(len(names), mostListed)] {
				shelf.Remnants = append(shelf.Remnants, a.remnant(dir, name))
			}
			out.Shelves = append(out.Shelves, shelf)
		}
		return out, nil
	})
}

func (a *API) remnant(dir, name string) Remnant {
	r := Remnant{Name: name}
	data := a.Ledger.Root().Contents(path.Join(dir, name), limit.FileBytes)
	if f := part.Read(name, bytes.NewReader(data), drawing.Options{Assume: a.Config().Base().Import.Scale.Assume}, part.Options{KeepFrames: true}); len(f.Parts) == 1 {
		size := f.Parts[0].Outer.Bounds().Size()
		r.Width, r.Height, r.Picture = layout.Round(size.X, 4), layout.Round(size.Y, 4), thumbnail(f.Parts[0].Shape, nil, nil)
	}
	return r
}
