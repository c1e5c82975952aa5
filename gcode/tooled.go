package gcode

import (
	"cmp"
	"math"
	"slices"

	"nfpd/gcode/internal/hold"
	"nfpd/geom"
	"nfpd/internal/base/arcfit"
	"nfpd/internal/base/offset"
	"nfpd/internal/base/spatial"
	"nfpd/internal/base/text"
	"nfpd/problem"
)

// smoothing is how far, in millimetres, a toolpath may stray to have fewer moves.
const smoothing = 0.01

// toolpaths are those of a shape, in its own coordinates. They do not change once made.
type toolpaths struct {
	loops   []loop // without what newTooled adds
	marks   []geom.Path
	spots   []geom.Point
	narrow  *problem.Problem // the warning of what the tool cannot reach
	tangled *geom.Point      // on a contour that has no toolpath
}

// tooled is a shape's toolpaths, indexed for one sheet.
type tooled struct {
	edges  geom.Path
	bounds geom.Box
	index  *spatial.Index
	body   func() geom.Polygon
	loops  []*loop
	marks  []geom.Path
	spots  []geom.Point // to drill or to spot
}

// loop is a closed toolpath with the scrap on its right.
type loop struct {
	part    *tooled
	path    geom.Path
	plain   geom.Path // without dog bones
	ring    geom.Ring
	bounds  geom.Box
	area    float64
	length  float64
	drawn   float64 // the length of its contour
	outline bool    // else it frees scrap: a hole, or a bay whose mouth is narrower than the kerf
	split   bool    // its contour gives other loops too
	small   bool    // a torch has to slow down in it
	courses [2]*course
	ownMap  func() *hold.Map
	// detours returns points just outside the loop, by which a rapid can pass it.
	detours func() []bend
}

func (s Settings) tool(part *Part) *toolpaths {
	t := &toolpaths{}
	for _, m := range part.Marks {
		t.marks = append(t.marks, arcfit.Simplify(m, smoothing))
	}
	spots := s.Process == Plasma && s.Spots
	if spots {
		t.spots = slices.Clone(part.Points)
	}
	var narrow []geom.Point
	fate := "left uncut"
	for i, contour := range part.Shape.Contours() {
		paths, err := offset.Right(contour, s.Kerf/2)
		if err != nil || i == 0 && len(paths) == 0 {
			return &toolpaths{tangled: new(contour.Start())}
		}
		switch diameter, round := diameterOf(contour); {
		case len(paths) > 0 || !round:
		case s.Process == Router && diameter >= s.Kerf-mostOversize:
			t.spots = append(t.spots, contour.Bounds().Center())
			continue
		case spots:
			t.spots, fate = append(t.spots, contour.Bounds().Center()), "left uncut; the centre of a round hole is spotted"
		}
		if at, found := unreached(contour, paths, s.Kerf/2); found {
			narrow = append(narrow, at)
		}
		slices.SortStableFunc(paths, func(a, b geom.Path) int { return cmp.Compare(b.Area(), a.Area()) })
		for k, path := range paths {
			l := s.newLoop(contour, path, i == 0 && k == 0)
			l.split = len(paths) > 1
			t.loops = append(t.loops, *l)
		}
	}
	if len(narrow) > 0 {
		t.narrow = new(problem.Warn(problem.Narrow, "a kerf of %g mm is too wide for a hole, slot or corner in %s, as at (%.2f, %.2f), which is %s",
			s.Kerf, text.Count(len(narrow), "contour"), narrow[0].X, narrow[0].Y, fate).Fix("drill or file it afterwards, widen it, or use a finer tool").At(narrow...))
	}
	return t
}

// mostOversize is how much wider than a hole, in millimetres, a cutter may be and still plunge it: no more than its run-out.
const mostOversize = 0.1

// diameterOf returns that of a contour, and whether it is a circle or the facets of one.
func diameterOf(contour geom.Path) (diameter float64, round bool) {
	const leastRoundness = 0.98 // that of 13 facets
	area, length := math.Abs(contour.Area()), contour.Len()
	return 2 * math.Sqrt(area/math.Pi), 4*math.Pi*area > leastRoundness*length*length
}

func (s Settings) newLoop(contour, path geom.Path, outline bool) *loop {
	path = s.smoothed(path)
	l := &loop{
		path: path, plain: path, bounds: path.Bounds(),
		area: math.Abs(path.Area()), length: path.Len(), drawn: contour.Len(), outline: outline,
	}
	if s.DogBones {
		l.path = withDogBones(path, contour, s.Kerf/2)
	}
	if width := s.SmallHole - s.Kerf; s.Process == Plasma && !outline && width > 0 {
		// It is small if no disc of that width fits, however long it is.
		if l.small = min(l.bounds.Size().X, l.bounds.Size().Y) < width-smoothing; !l.small && 2*l.area/l.length < width {
			inner, err := offset.Right(path, width/2-smoothing)
			l.small = err == nil && len(inner) == 0
		}
	}
	return l
}

// inside returns a point of the part, a little way in from its outline.
func (t *tooled) inside() geom.Point {
	return t.edges[0].At(0.5).Add(t.edges[0].Tangent(0.5).Left().Mul(smoothing))
}

// clear reports whether a move keeps some room from the part's edges.
func (t *tooled) clear(move geom.Seg, room float64) bool {
	for i := range t.index.Near(move.Bounds().Grow(room)) {
		if t.edges[i].Gap(move) < room {
			return false
		}
	}
	return true
}

// spares reports whether a move that starts on a toolpath leaves the part whole.
func (t *tooled) spares(move geom.Seg, kerf float64) bool {
	if room := kerf/2 - 1.2*smoothing; room > 0 {
		return t.clear(move, room)
	}
	// With no kerf the move starts on the part, and there distance alone cannot tell scrap from part.
	for k := 1.0; k <= 6; k++ {
		if at := move.At(k * 0.05); t.clear(geom.Line(at, at), smoothing) && t.body().Contains(at) {
			return false
		}
	}
	return t.clear(move.Slice(0.3, 1), smoothing)
}

// unreached returns a place on a contour that the tool misses by more than a round tool leaves in a plain corner,
// or by a little on much of its length, as on fine teeth.
func unreached(contour geom.Path, paths []geom.Path, radius float64) (at geom.Point, found bool) {
	const little, much = 0.3, 0.25 // mm, and a share of the length
	if len(paths) == 0 {
		return contour.Bounds().Center(), true
	}
	all := slices.Concat(paths...)
	index := spatial.OfSegs(all)
	misses := func(p geom.Point, by float64) bool {
		for i := range index.Around(p, radius+by) {
			if all[i].Dist(p) <= radius+by {
				return false
			}
		}
		return true
	}
	missed := 0.0
	for _, s := range contour {
		for _, p := range [...]geom.Point{s.From, s.At(0.5)} {
			if misses(p, max(0.6*radius, little)) {
				return p, true
			}
		}
		if misses(s.At(0.5), little) {
			at, missed = s.At(0.5), missed+s.Len()
		}
	}
	return at, missed > much*contour.Len()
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
