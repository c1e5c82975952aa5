package job

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"nfpd/drawing"
	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/base/limit"
	"nfpd/internal/base/parallel"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/order"
	"nfpd/internal/job/part"
	"nfpd/internal/job/preview"
)

// threads returns how many files or sheets are worked on at once.
func (r *run) threads() int {
	const most = 4 // each holds a whole drawing or sheet in memory
	return min(cmp.Or(r.order.Config.Base().Nest.Threads, runtime.GOMAXPROCS(0)), most)
}

// source is a file that has been read, and what its parts need whatever their names.
type source struct {
	part.File
	err      error
	shapes   []func() shape // beside Parts
	segments int            // of those
	noted    bool           // its problems are in the layout
}

// shape is a part moved to the origin.
type shape struct {
	preview.Part
	outline layout.Outline
}

func (s shape) corners() int {
	n := len(s.outline.Outer)
	for _, hole := range s.outline.Holes {
		n += len(hole)
	}
	return n
}

// readAhead reads the file of the first line and of some after it, on several threads. It notes nothing, so messages keep the order of the lines.
func (r *run) readAhead(ctx context.Context, lines []order.Line, read map[string]*source) error {
	// Enough to keep the threads busy, and few enough to be held as drawn.
	const mostLines, mostSegments = 128, 200_000
	var unread []order.Line
	var groups []*group
	listed := map[string]bool{}
	for _, line := range lines[:min(len(lines), mostLines)] {
		g, err := r.groupFor(line.Material)
		if err != nil {
			return err
		}
		if name := line.File.Name; read[name] == nil && !listed[name] {
			unread, groups, listed[name] = append(unread, line), append(groups, g), true
		}
	}
	sources := make([]*source, len(unread))
	var segments atomic.Int64
	parallel.Each(r.threads(), len(unread), func(i int) {
		if i > 0 && (segments.Load() > mostSegments || ctx.Err() != nil) {
			return
		}
		if sources[i] = groups[i].read(unread[i]); sources[i].Drawing != nil {
			for _, s := range sources[i].Drawing.Strokes {
				segments.Add(int64(len(s.Path)))
			}
		}
	})
	for i, s := range sources {
		if s != nil {
			read[unread[i].File.Name] = s
		}
	}
	return nil
}

// wanted is a part of a file that a line asks for.
type wanted struct {
	group *group
	line  order.Line
	id    string
	unit  drawing.Unit
	shape func() shape
}

// prepare works out the parts' outlines and toolpaths on several threads, for addPiece to find ready.
func (r *run) prepare(ctx context.Context, parts []wanted) error {
	var corners atomic.Int64
	parallel.Each(r.threads(), len(parts), func(i int) {
		if w := parts[i]; ctx.Err() == nil && corners.Load() <= limit.JobCorners {
			corners.Add(int64(w.shape().corners()))
			_ = w.group.planner.Fork().Prepare(w.group.tooledOf(w.shape().Part.Part)) // addPiece asks again, and reports it
		}
	})
	if corners.Load() > limit.JobCorners {
		return limit.Exceeded("the number of corners of all the job's parts, with arcs flattened,", limit.JobCorners, "split the order")
	}
	return context.Cause(ctx)
}

func (g *group) read(line order.Line) *source {
	data, err := line.File.Read()
	if err != nil {
		return &source{err: err}
	}
	s := &source{File: ReadPart(line.File.Name, bytes.NewReader(data), line.Settings(g.Settings))}
	copies := map[string]func() shape{}
	for _, drawn := range s.Parts {
		p, key := drawn.Transform(geom.Translate(drawn.Outer.Bounds().Min.Mul(-1))), ""
		if len(s.Parts) > 1 {
			key = likeness(p)
		}
		if copies[key] == nil {
			copies[key] = sync.OnceValue(func() shape { return shape{preview.NewPart("", p), Outline(p)} })
		}
		s.shapes, s.segments = append(s.shapes, copies[key]), s.segments+segmentsOf(p.Shape)
	}
	return s
}

// likeness is the same for parts that differ only by the rounding of their move to the origin.
func likeness(p part.Part) string {
	const steps = 1e9 // to a millimetre
	var key []byte
	put := func(values ...float64) {
		for _, v := range values {
			key = binary.AppendVarint(key, int64(math.Round(v*steps)))
		}
	}
	for _, paths := range [...][]geom.Path{p.Contours(), p.Marks, p.Slits} {
		put(float64(len(paths)))
		for _, path := range paths {
			put(float64(len(path)))
			for _, s := range path {
				put(s.From.X, s.From.Y, s.To.X, s.To.Y, s.Bulge)
			}
		}
	}
	for _, at := range p.Points {
		put(at.X, at.Y)
	}
	return string(key)
}

// tooledOf returns what this machine can make of a part.
func (g *group) tooledOf(p part.Part) *gcode.Part {
	t := &gcode.Part{Shape: p.Shape, Slits: p.Slits, Points: p.Points}
	if g.Machine.CanMark(g.Cut.Process) {
		t.Marks = p.Marks
	}
	return t
}
