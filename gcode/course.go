package gcode

import (
	"math"
	"slices"
	"sort"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// span is a stretch of a path, by distance from its start.
type span struct{ from, to float64 }

func (s span) middle() float64 { return (s.from + s.to) / 2 }

// crumb is a length of path that is not worth a move.
const crumb = 1e-7

// stretch returns part of a path. On a closed path it may run past the start, and round again.
func stretch(path geom.Path, sp span) geom.Path {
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

// course is a loop in one direction of travel, in its part's coordinates. It keeps what all the part's copies share.
type course struct {
	*loop
	track  geom.Path
	starts []float64 // the distance to each move, and to the end
	side   float64   // 1 if the scrap is left of the direction of travel, else -1
	moves  *spatial.Index

	places [2][]station // few, and many
	alone  [2][]facing  // beside those, with no other kerf near
	leads  map[leadKey]geom.Path
	gaps   map[float64]gap
}

func (l *loop) courseOf(backwards bool) *course {
	way := map[bool]int{true: 1}[backwards]
	if l.courses[way] == nil {
		c := &course{loop: l, track: l.path, side: -1, starts: []float64{0}, leads: map[leadKey]geom.Path{}, gaps: map[float64]gap{}}
		if backwards {
			c.track, c.side = l.path.Reverse(), 1
		}
		for i, s := range c.track {
			c.starts = append(c.starts, c.starts[i]+s.Len())
		}
		l.courses[way] = c
	}
	return l.courses[way]
}

func (c *course) total() float64 { return c.starts[len(c.track)] }

// wrap returns a distance within the first round.
func (c *course) wrap(at float64) float64 { return at - c.total()*math.Floor(at/c.total()) }

// apart returns how far two places are from each other, the shorter way round.
func (c *course) apart(a, b float64) float64 { return min(c.wrap(a-b), c.wrap(b-a)) }

// stretchOf returns a span of a path that runs as the course does. The span may begin before the start.
func (c *course) stretchOf(path geom.Path, sp span) geom.Path {
	from := c.wrap(sp.from)
	return stretch(path, span{from, from + sp.to - sp.from})
}

// placeAt returns the place a distance along the course.
func (c *course) placeAt(at float64) place {
	at = c.wrap(at)
	i := min(sort.Search(len(c.track), func(i int) bool { return c.starts[i+1] > at }), len(c.track)-1)
	t := (at - c.starts[i]) / max(c.starts[i+1]-c.starts[i], crumb)
	return place{at, c.track[i].At(t), c.track[i].Tangent(t)}
}

// near calls visit for each move within a box.
func (c *course) near(box geom.Box, visit func(i int)) {
	if c.moves == nil {
		c.moves = spatial.OfSegs(c.track)
	}
	for i := range c.moves.Near(box) {
		visit(i)
	}
}

// nearest returns the place nearest to a point, if one is within reach.
func (c *course) nearest(p geom.Point, reach float64) (best place, found bool) {
	c.near(geom.BoxOf(p).Grow(reach), func(i int) {
		if s := c.track[i]; s.Dist(p) < reach {
			t := s.Nearest(p)
			best, reach, found = place{c.starts[i] + t*s.Len(), s.At(t), s.Tangent(t)}, s.Dist(p), true
		}
	})
	return best, found
}

// place is a point of a course.
type place struct {
	at           float64
	point, along geom.Point
}

// station is a place at which a course may begin and end.
type station struct {
	place
	corner float64 // the length of the turn round a sharp outer corner that it follows; else 0
	// last is where the part hangs on just before a cut that ends here frees it, a little way back from the kerf of the start.
	// What a station faces is judged there, and its tab goes there.
	last place
}

// stationsOf returns places all round a course: the middles of its longer moves, and the ends of its corners.
// Many are for where few would miss the little scrap that is left between close neighbours.
func (c *course) stationsOf(s Settings, many bool) []station {
	n := map[bool]int{true: 1}[many]
	if c.places[n] != nil {
		return c.places[n]
	}
	want := min(max(6, int(c.length/25)), 24)
	if many {
		want = min(max(16, int(c.length/max(s.reach(), 4))), 120)
	}
	step, due := c.length/float64(want), 0.0
	var out []station
	for i, move := range c.track {
		before, after := c.track[(i+len(c.track)-1)%len(c.track)], c.track[(i+1)%len(c.track)]
		if s.DogBones && (move.Reverse() == before || move.Reverse() == after) {
			continue
		}
		at, length := c.starts[i], c.starts[i+1]-c.starts[i]
		if (s.Lead == LeadLine || s.Process == Plasma) && s.LeadIn > 0 && c.outline && !move.IsArc() && length > s.Kerf && isCorner(before, c.side, s.Kerf) {
			out = append(out, station{place{at, move.From, move.Tangent(0)}, before.Len(), c.placeAt(at - before.Len() - s.reach())})
		}
		parts := max(1, math.Round(length/step))
		for k := 0.5; k < parts; k++ {
			if here := at + length*k/parts; here >= due && (length > step/8 || here > due+step/2) {
				p := place{here, move.At(k / parts), move.Tangent(k / parts)}
				out, due = append(out, station{place: p, last: c.placeAt(here - s.reach())}), here+0.6*step
			}
		}
	}
	if !slices.ContainsFunc(out, func(st station) bool { return st.corner == 0 }) {
		out = append(out, station{place: c.placeAt(0), last: c.placeAt(-s.reach())})
	}
	c.places[n] = out
	return out
}

// isCorner reports whether a move is the tool's turn round a sharp outer corner, with the scrap on the given side.
func isCorner(move geom.Seg, side, kerf float64) bool {
	// At a blunter one a straight lead would graze the part, and at a sharper one it would have far to go.
	const leastTurn, mostTurn = math.Pi / 3, 0.76 * math.Pi
	_, radius := move.Circle()
	turn := -side * move.Sweep()
	return move.IsArc() && leastTurn < turn && turn < mostTurn && math.Abs(radius-kerf/2) < smoothing/2
}
