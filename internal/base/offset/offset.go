// Package offset moves a closed path of lines and arcs sideways, keeping its arcs.
//
// Every point at the wanted distance lies on a shifted segment or on an arc
// round a corner. Those are cut where they cross, the pieces that come too near
// the path are dropped, and the rest are stitched into loops.
// Start at [Right].
package offset

import (
	"errors"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

const (
	slack    = 1e-9 // a piece may be this much too near, from rounding alone
	crumb    = 2e-4 // shorter pieces are left out, and their neighbours joined
	reach    = 2e-3 // the widest step between two stitched pieces
	flattest = 1e5  // a larger radius cannot be computed with to within slack
)

// ErrTangled means that the offset could not be made into closed loops.
var ErrTangled = errors.New("the offset path does not close")

// Right returns the loops at distance d to the right of a closed path that does
// not cross itself. Each runs the way the path does. A hole that is too small
// gives none, and a narrow neck gives one on each side. Lengths are
// millimetres, and the result is good to 0.002.
func Right(path geom.Path, d float64) ([]geom.Path, error) {
	if d <= crumb {
		return []geom.Path{path}, nil
	}
	// Small numbers round less.
	home := path.Bounds().Center()
	source := tidy(path.Transform(geom.Translate(home.Mul(-1))))
	index := spatial.OfSegs(source)
	// Staying a hair short opens a slot that is exactly as wide as the tool, and breaks other ties.
	for _, short := range [...]float64{2e-5, 7e-5, 1.9e-4, 4.3e-4} {
		r := max(d-short, d/2)
		if loops, ok := stitch(keep(shift(source, r), source, index, r)); ok {
			for i, loop := range loops {
				loops[i] = loop.Transform(geom.Translate(home))
			}
			return loops, nil
		}
	}
	return nil, ErrTangled
}

// tidy drops empty segments and turns the flattest arcs into lines.
func tidy(path geom.Path) geom.Path {
	out := make(geom.Path, 0, len(path))
	for _, s := range path {
		switch _, r := s.Circle(); {
		case s.From.Dist(s.To) < slack:
		case !s.IsArc():
			out = append(out, geom.Line(s.From, s.To))
		case r < flattest:
			out = append(out, s)
		default:
			points := geom.Path{s}.Flatten(crumb)
			out = append(out, points.Path()[:len(points)-1]...)
		}
	}
	return out
}

// shift returns each segment moved to its right, and an arc round each corner that turns left.
func shift(source geom.Path, d float64) []geom.Seg {
	raw := make([]geom.Seg, 0, 2*len(source))
	for i, s := range source {
		out := s.Tangent(1)
		moved := geom.Seg{From: s.From.Sub(s.Tangent(0).Left().Mul(d)), To: s.To.Sub(out.Left().Mul(d)), Bulge: s.Bulge}
		if _, r := s.Circle(); !s.IsArc() || s.Bulge > 0 || r > d {
			raw = append(raw, moved)
		}
		after := source[(i+1)%len(source)]
		next := after.Tangent(0)
		turn := out.AngleTo(next)
		if math.Abs(turn) > math.Pi-0.02 {
			// At a cusp the tangents cannot tell a point from a crack. How the two sides part can.
			way := min(s.Len(), after.Len(), 0.4) / 2
			if out.Cross(after.At(way/after.Len()).Sub(s.At(1-way/s.Len()))) < 0 {
				continue
			}
			turn = math.Mod(turn+2*math.Pi, 2*math.Pi)
		}
		if turn*d > slack {
			raw = append(raw, geom.Seg{From: moved.To, To: s.To.Sub(next.Left().Mul(d)), Bulge: math.Tan(turn / 4)})
		}
	}
	return raw
}

// keep cuts the raw segments where they cross and returns the stretches that stay d from the source.
func keep(raw []geom.Seg, source geom.Path, index *spatial.Index, d float64) []geom.Seg {
	kept := make([]geom.Seg, 0, len(raw))
	var cuts []float64
	var points []geom.Point
	blocker := 0 // the segment that was too near last time usually is again
	free := func(p geom.Point) bool {
		if source[blocker].Dist(p) < d-slack {
			return false
		}
		for i := range index.Around(p, d) {
			if source[i].Dist(p) < d-slack {
				blocker = i
				return false
			}
		}
		return true
	}
	others := spatial.OfSegs(raw)
	for i, s := range raw {
		points = points[:0]
		for j := range others.Near(s.Bounds().Grow(crumb)) {
			if j != i {
				points = s.Crossings(points, raw[j])
			}
		}
		cuts = append(cuts[:0], 0, 1)
		for _, p := range points {
			cuts = append(cuts, s.Nearest(p))
		}
		slices.Sort(cuts)
		cuts = slices.Compact(cuts)
		for k := 0; k < len(cuts)-1; k++ {
			first := k
			for k < len(cuts)-1 && free(s.At((cuts[k]+cuts[k+1])/2)) {
				k++
			}
			if (cuts[k]-cuts[first])*s.Len() > crumb {
				kept = append(kept, s.Slice(cuts[first], cuts[k]))
			}
		}
	}
	return kept
}

// stitch joins each piece to the nearest start. It fails if more than crumbs are left over.
func stitch(pieces []geom.Seg) (loops []geom.Path, ok bool) {
	starts := spatial.New(len(pieces), func(i int) geom.Box { return geom.BoxOf(pieces[i].From) })
	used := make([]bool, len(pieces))
	for first, s := range pieces {
		if used[first] || s.Len() < 2*reach {
			continue
		}
		loop := geom.Path{s}
		if len(loops) == 0 { // mostly the only one
			loop = slices.Grow(loop, len(pieces))
		}
		for {
			next, least := -1, reach
			for j := range starts.Around(loop.End(), reach) {
				if gap := pieces[j].From.Dist(loop.End()); !used[j] && gap < least {
					next, least = j, gap
				}
			}
			if next < 0 {
				return nil, false
			}
			used[next] = true
			if next == first {
				break
			}
			loop = append(loop, geom.Seg{From: loop.End(), To: pieces[next].To, Bulge: pieces[next].Bulge})
		}
		loop[len(loop)-1].To = loop.Start()
		loops = append(loops, loop)
	}
	return loops, true
}
