package gcode

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"nfpd/geom"
	"nfpd/internal/base/arcfit"
	"nfpd/internal/base/offset"
	"nfpd/internal/base/spatial"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// smoothing is how far, in millimetres, a toolpath may stray to have fewer moves.
const smoothing = 0.01

// tooled is a part's toolpaths, in its own coordinates.
type tooled struct {
	edges geom.Path
	body  func() geom.Polygon
	loops []*loop
	marks []geom.Path
}

// loop is a closed toolpath with the scrap on its right.
type loop struct {
	path    geom.Path
	ring    geom.Ring
	area    float64
	length  float64
	outline bool // else it frees scrap: a hole, or a bay whose mouth is narrower than the kerf
	tabs    int
	// detours returns points just outside the loop, by which a rapid can pass it.
	detours func() []bend
}

func (p *Planner) tool(part *Part) (*tooled, error) {
	s := p.settings
	t := &tooled{edges: slices.Concat(part.Shape.Contours()...)}
	t.body = sync.OnceValue(func() geom.Polygon { return part.Shape.Flatten(smoothing / 2) })
	for _, m := range part.Marks {
		t.marks = append(t.marks, arcfit.Simplify(m, smoothing))
	}
	var narrow []geom.Point
	for i, contour := range part.Shape.Contours() {
		paths, err := offset.Right(contour, s.Kerf/2)
		if err != nil || i == 0 && len(paths) == 0 {
			return nil, problem.Reject(problem.Internal, "no toolpath could be found for the contour of %s at (%.2f, %.2f)",
				text.Quote(part.Name), contour.Start().X, contour.Start().Y).Fix("simplify the contour there").In(part.File)
		}
		if at, found := unreached(contour, paths, s.Kerf/2); found {
			narrow = append(narrow, at)
		}
		slices.SortStableFunc(paths, func(a, b geom.Path) int { return cmp.Compare(b.Area(), a.Area()) })
		for k, path := range paths {
			t.loops = append(t.loops, p.newLoop(part, contour, path, i == 0 && k == 0))
		}
	}
	if len(narrow) > 0 {
		p.warn(part, problem.Warn(problem.Narrow, "a kerf of %g mm is too wide for a hole, slot or corner in %s, as at (%.2f, %.2f), which is left uncut",
			s.Kerf, text.Count(len(narrow), "contour"), narrow[0].X, narrow[0].Y).Fix("drill or file it afterwards, widen it, or use a finer tool").At(narrow...))
	}
	return t, nil
}

func (p *Planner) newLoop(part *Part, contour, path geom.Path, outline bool) *loop {
	s := p.settings
	path = arcfit.Simplify(path, smoothing)
	l := &loop{path: path, ring: path.Flatten(0.002 + s.Kerf/8), area: math.Abs(path.Area()), length: path.Len(), outline: outline}
	l.detours = sync.OnceValue(func() []bend { return detours(path) })
	if s.DogBones {
		l.path = withDogBones(path, contour, s.Kerf/2)
	}
	if size := contour.Bounds().Size(); outline && s.TabWidth > 0 && (s.TabsUpTo == 0 || max(size.X, size.Y) <= s.TabsUpTo) {
		const mostHeld = 0.2 // of the outline
		least := 1.0
		if s.Process == Router {
			least = 2 // a cutter would swing the part round a single tab
		}
		if l.tabs = int(min(max(least, math.Round(l.length/s.TabSpacing)), mostHeld*l.length/(s.TabWidth+s.Kerf))); l.tabs == 0 {
			p.warn(part, problem.Warn(problem.Tabs, "it is too small for a tab %g mm wide, and is cut loose", s.TabWidth).Fix("use narrower tabs"))
		}
	}
	return l
}

// unreached returns the place on a contour that the tool misses most, if that is more than a round tool leaves in a plain corner.
func unreached(contour geom.Path, paths []geom.Path, radius float64) (at geom.Point, found bool) {
	if len(paths) == 0 {
		return contour.Bounds().Center(), true
	}
	all := slices.Concat(paths...)
	index, reach := spatial.OfSegs(all), radius+max(0.6*radius, 0.3)
	reached := func(p geom.Point) bool {
		for i := range index.Around(p, reach) {
			if all[i].Dist(p) <= reach {
				return true
			}
		}
		return false
	}
	for _, s := range contour {
		for _, p := range [...]geom.Point{s.From, s.At(0.5)} {
			if !reached(p) {
				return p, true
			}
		}
	}
	return at, false
}

// withDogBones sends the tool into each inner corner until its edge touches the drawn corner.
func withDogBones(path, contour geom.Path, radius float64) geom.Path {
	const leastTurn, mostTurn = 30 * math.Pi / 180, 135 * math.Pi / 180
	var out geom.Path
	for i, s := range path {
		out = append(out, s)
		in, on := s.Tangent(1), path[(i+1)%len(path)].Tangent(0)
		turn := -in.AngleTo(on)
		if turn < leastTurn || turn > mostTurn {
			continue
		}
		// Where the tool only spans the mouth of a slot, there is no drawn corner here.
		want := s.To.Add(in.Sub(on).Unit().Mul(radius / math.Cos(turn/2)))
		if k := slices.IndexFunc(contour, func(c geom.Seg) bool { return c.From.Dist(want) < 0.1*radius }); k >= 0 {
			corner := contour[k].From
			tip := corner.Lerp(s.To, radius/corner.Dist(s.To))
			out = append(out, geom.Line(s.To, tip), geom.Line(tip, s.To))
		}
	}
	return out
}

// span is a stretch of a path, by distance from its start.
type span struct{ from, to float64 }

// stretch returns part of a path. On a closed path it may run past the start, and round again.
func stretch(path geom.Path, sp span) geom.Path {
	const crumb = 1e-7
	var out geom.Path
	for at, i := 0.0, 0; at < sp.to-crumb && (i < len(path) || path.Closed() && at > 0); i++ {
		s := path[i%len(path)]
		length := s.Len()
		if from, to := max(sp.from-at, 0), min(sp.to-at, length); to-from > crumb {
			out = append(out, s.Slice(from/length, to/length))
		}
		at += length
	}
	return out
}
