// Package verify checks a finished job from its files. It measures the drawn
// shapes and reads the G-code text, and shares no logic with the search or the planner.
// Start at [Job].
package verify

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/parallel"
	"nfpd/internal/base/spatial"
	"nfpd/internal/base/text"
	"nfpd/internal/job/layout"
	"nfpd/problem"
)

const (
	gapTolerance  = 0.012 // mm: two outlines, each flattened to 0.005
	pathTolerance = 0.022 // mm: an outline, and a toolpath smoothed to 0.01 and rounded
	mostFaults    = 40
)

// Folder returns the faults of the result in a folder.
func Folder(dir string) ([]string, error) {
	return Job(func(name string) ([]byte, error) {
		if !filepath.IsLocal(name) {
			return nil, fmt.Errorf("%s is not in the folder", text.Quote(name))
		}
		return os.ReadFile(filepath.Join(dir, name))
	})
}

// Job returns the faults of the job whose files read returns, at most a few dozen.
func Job(read func(name string) ([]byte, error)) ([]string, error) { return JobOn(1, read) }

// JobOn is [Job] with a sheet on each of some threads, all of which call read.
func JobOn(threads int, read func(name string) ([]byte, error)) ([]string, error) {
	data, err := read(layout.FileName)
	if err != nil {
		return nil, err
	}
	l, err := layout.Decode(data)
	if err != nil {
		return nil, err
	}
	c := newChecker(l)
	faults := make([][]string, len(l.Sheets))
	parallel.Each(threads, len(l.Sheets), func(n int) {
		own := &checker{parts: c.parts, shapes: map[string]*shape{}, warned: c.warned, where: fmt.Sprintf("sheet %d: ", n+1)}
		own.checkSheet(l.Sheets[n], read)
		faults[n] = own.faults
	})
	all := append(c.faults, slices.Concat(faults...)...)
	return all[:min(len(all), mostFaults)], nil
}

func (c *checker) checkSheet(s layout.Sheet, read func(name string) ([]byte, error)) {
	on := c.place(s)
	c.checkLayout(on)
	c.checkOffcuts(on, s.Offcuts)
	if s.GCode == "" && s.Settings.Dialect == "" {
		return // a benchmark has no programs
	}
	c.where += text.Line(s.GCode) + ": "
	if program, err := read(s.GCode); err != nil {
		c.fault("%v", err)
	} else {
		c.checkText(on, program)
	}
}

type checker struct {
	parts  map[string]*layout.Part
	shapes map[string]*shape // of the parts that have been asked for
	warned map[problem.Code]bool
	where  string
	faults []string
}

func newChecker(l *layout.Layout) *checker {
	c := &checker{parts: map[string]*layout.Part{}, shapes: map[string]*shape{}, warned: map[problem.Code]bool{}}
	for _, p := range l.Problems {
		c.warned[p.Code] = true
	}
	c.count(l)
	return c
}

func (c *checker) checkText(on *sheet, program []byte) {
	if t, err := replay(program, on.Settings); err != nil {
		c.fault("%v", err)
	} else {
		c.checkProgram(on, t)
	}
}

func (c *checker) fault(format string, args ...any) {
	if len(c.faults) < mostFaults {
		c.faults = append(c.faults, c.where+fmt.Sprintf(format, args...))
	}
}

func (c *checker) count(l *layout.Layout) {
	seen := l.Placed()
	for _, u := range l.Unplaced {
		seen[u.Part] += u.Quantity
	}
	for i, p := range l.Parts {
		if c.parts[p.ID] != nil || len(p.Outer) < 3 {
			c.fault("part %s is listed twice or has no outline", text.Quote(p.ID))
			continue
		}
		c.parts[p.ID] = &l.Parts[i]
		if seen[p.ID] != p.Quantity {
			c.fault("part %s: %d ordered, but %d placed or listed as unplaced", text.Quote(p.ID), p.Quantity, seen[p.ID])
		}
	}
	if _, placed, _ := l.Totals(); placed == 0 {
		c.fault("nothing is placed")
	}
}

// shapeOf returns that of a part, or nil if there is no such part.
func (c *checker) shapeOf(id string) *shape {
	if p := c.parts[id]; p != nil && c.shapes[id] == nil {
		s := newShape(p.Polygon())
		c.shapes[id], s.slits, s.marks, s.points = s, newLines(p.Slits), newLines(p.Marks), newPoints(p.Points)
	}
	return c.shapes[id]
}

// piece is a shape on a sheet.
type piece struct {
	*shape
	name     string
	shares   bool // it may lie one kerf from others that do
	to, from geom.Transform
	box      geom.Box
}

// local returns a move as the piece's own shape sees it.
func (p *piece) local(s geom.Seg) geom.Seg {
	if p.from.Mirrors() {
		s.Bulge = -s.Bulge
	}
	return geom.Seg{From: p.from.Apply(s.From), To: p.from.Apply(s.To), Bulge: s.Bulge}
}

type sheet struct {
	layout.Settings
	layout.Extras
	tabs      [][3]geom.Point
	cramped   lines
	cuts      *cuts // that go right through
	stock     *shape
	pieces    []piece
	offcuts   []offcut
	index     *spatial.Index
	tolerance float64
}

func (c *checker) place(s layout.Sheet) *sheet {
	on := &sheet{Settings: s.Settings, Extras: s.Extras, cramped: newPoints(s.Cramped), stock: newShape(s.Polygon()), tolerance: gapTolerance}
	if s.Settings.Dialect == "" {
		on.tolerance = 1e-7 * s.Height // exact polygons, in a unit of their own
	}
	for n, p := range s.Placements {
		name := fmt.Sprintf("%s (piece %d)", text.Quote(p.Part), n+1)
		sh := c.shapeOf(p.Part)
		if sh == nil {
			c.fault("%s is not among the parts", name)
			continue
		}
		t := p.Transform()
		on.pieces = append(on.pieces, piece{sh, name, s.Settings.CommonLine && c.parts[p.Part].CommonLine, t, t.Inverse(), geom.BoxOf(sh.rings[0].Transform(t)...)})
	}
	for _, tab := range s.Tabs {
		if len(tab) != 3 {
			c.fault("a tab is not given by its start, middle and end")
			continue
		}
		on.tabs = append(on.tabs, [3]geom.Point(tab))
	}
	on.index = spatial.New(len(on.pieces), func(i int) geom.Box { return on.pieces[i].box })
	return on
}

func (c *checker) checkLayout(on *sheet) {
	for i, a := range on.pieces {
		c.checkMargin(on, a)
		for j := range on.index.Near(a.box.Grow(on.Spacing)) {
			if j == i {
				continue
			}
			// Each pair comes up both ways round, so a's outline against all of b is enough.
			b, spacing := on.pieces[j], on.Spacing
			if a.shares && b.shares {
				spacing = on.Kerf
			}
			gap, overlaps := b.gapTo(a.rings[0].Transform(a.to.Then(b.from)), a.to.Mirrors() != b.to.Mirrors(), spacing, on.tolerance)
			if overlaps {
				c.fault("%s overlaps %s", a.name, b.name)
			} else if gap < spacing-on.tolerance {
				c.fault("%s is %.3f mm from %s; the spacing is %g", a.name, gap, b.name, spacing)
			}
		}
	}
}

func (c *checker) checkMargin(on *sheet, a piece) {
	outline := a.rings[0].Transform(a.to)
	ok := true
	for i, p := range outline {
		e := outline.Edge(i)
		ok = ok && on.stock.gap(e, on.Margin) >= on.Margin-on.tolerance && !on.stock.crosses(e, on.tolerance)
		if i == 0 || on.Margin < 2*on.tolerance {
			ok = ok && (on.stock.contains(p) || on.stock.gap(geom.Line(p, p), on.tolerance) < on.tolerance)
		}
	}
	for _, hole := range on.stock.rings[1:] {
		p := a.from.Apply(hole[0])
		ok = ok && (!a.contains(p) || a.gap(geom.Line(p, p), on.tolerance) < on.tolerance)
	}
	if !ok || math.IsNaN(a.box.Min.X) {
		c.fault("%s is off the sheet or in its margin", a.name)
	}
}
