package dxfio

import (
	"math"
	"slices"

	"nfpd/internal/base/text"
	"nfpd/problem"
)

const (
	// unevenness is how far, in mm, a point may lie from a plane and count as in it. Exporters round coordinates.
	unevenness = 0.01
	// gentleSlope shortens a line by 0.005% when it is seen from above.
	gentleSlope = 0.01
	// plumb is the run, for each unit of rise, of a line that is seen end on.
	plumb = 1e-6
	// parallel is the cosine between directions that count as the same.
	parallel = 0.9999
)

// posture is how a figure stands to the XY plane, from the best to the worst.
type posture int

const (
	lying   posture = iota
	upright         // it has edges that are seen end on, as an extruded plate has
	leaning
)

// postureOf ignores a difference of height up to noise.
func postureOf(chains [][]vec, noise float64) (worst posture) {
	if low, high := heights(chains); high-low <= noise {
		return lying
	}
	for _, chain := range chains {
		for i := 1; i < len(chain); i++ {
			worst = max(worst, edgePosture(chain[i-1], chain[i]))
		}
	}
	return worst
}

func edgePosture(a, b vec) posture {
	switch rise, run := math.Abs(a.z-b.z), a.xy().Dist(b.xy()); {
	case rise <= gentleSlope*run+rounding:
		return lying
	case run <= plumb*rise:
		return upright
	}
	return leaning
}

// survey is where in space a drawing's entities are.
type survey struct {
	lines, fills [][]vec
	normals      []vec // of the entities' own planes
}

func (s *survey) add(e *entity, t *frame) {
	if e.isFill() {
		s.fills = append(s.fills, sketch(e.figure, t)...)
	} else {
		s.lines = append(s.lines, sketch(e.figure, t)...)
	}
	normal := t.x.cross(t.y).unit()
	if normal.dot(t.z) < 0 {
		normal = normal.mul(-1)
	}
	if n := len(s.normals); n == 0 || s.normals[n-1] != normal {
		s.normals = append(s.normals, normal)
	}
}

// planeOf returns a normal of the one plane that holds all the points.
func planeOf(points []vec) (normal vec, ok bool) {
	if len(points) < 3 {
		return vec{}, false
	}
	farthest := func(distance func(vec) float64) (best vec, most float64) {
		for _, p := range points {
			if d := distance(p); d > most {
				best, most = p, d
			}
		}
		return best, most
	}
	a, _ := farthest(func(p vec) float64 { return p.sub(points[0]).len() })
	b, _ := farthest(func(p vec) float64 { return p.sub(a).len() })
	along := b.sub(a).unit()
	c, width := farthest(func(p vec) float64 { return along.cross(p.sub(a)).len() })
	normal = along.cross(c.sub(a)).unit()
	_, off := farthest(func(p vec) float64 { return math.Abs(normal.dot(p.sub(a))) })
	return normal, width > unevenness && off <= unevenness
}

// facing turns a normal to the side that the entities face. If they do not agree on one, it is the top, front or right.
func (s *survey) facing(normal vec) (side vec, known bool) {
	with := slices.ContainsFunc(s.normals, func(n vec) bool { return n.dot(normal) > parallel })
	against := slices.ContainsFunc(s.normals, func(n vec) bool { return n.dot(normal) < -parallel })
	if with != against {
		if against {
			normal = normal.mul(-1)
		}
		return normal, true
	}
	for _, view := range []vec{{z: 1}, {y: -1}, {x: 1}} {
		if towards := normal.dot(view); math.Abs(towards) > gentleSlope {
			return normal.mul(math.Copysign(1, towards)), false
		}
	}
	return normal, false
}

// extruded reports whether upright edges join only levels that are alike: a plate's two faces, not a bent part's flanges.
func (s *survey) extruded() bool {
	const alike = 0.05 // of their length; the two faces' curves may be divided differently
	lengths := map[float64]float64{}
	var joined [][2]float64
	for _, chain := range s.lines {
		for i := 1; i < len(chain); i++ {
			if a, b := chain[i-1], chain[i]; edgePosture(a, b) == upright {
				joined = append(joined, [2]float64{levelOf(a.z), levelOf(b.z)})
			} else {
				lengths[levelOf(a.z)] += a.sub(b).len()
			}
		}
	}
	return !slices.ContainsFunc(joined, func(levels [2]float64) bool {
		a, b := lengths[levels[0]], lengths[levels[1]]
		return min(a, b) > 0 && math.Abs(a-b) > alike*max(a, b)
	})
}

// levelOf numbers heights so that those that differ only by rounding are nearly always the same.
func levelOf(z float64) float64 { return math.Round(z / unevenness) }

// layFlat expands a drawing as seen from above or, if it lies in another plane, square on to that.
func layFlat(doc *document, scale float64) (*expander, error) {
	world := scaling(scale)
	x := newExpander(doc, unevenness).run(&world)
	if x.pen.Err != nil || x.lines.posture == lying && x.fills.posture == lying {
		return x, x.pen.Err
	}
	surveyor := newExpander(doc, unevenness)
	s := &survey{}
	surveyor.survey = s
	surveyor.run(&world)
	normal, flat := planeOf(slices.Concat(slices.Concat(s.lines, s.fills)...))
	if !flat && x.lines.posture != lying {
		normal, flat = planeOf(slices.Concat(s.lines...))
	}
	switch {
	case flat:
		return turnFlat(doc, &world, s, normal)
	case x.lines.posture == leaning || x.lines.posture == upright && !s.extruded():
		return nil, x.lines.refusal()
	case len(s.lines) == 0:
		return nil, x.fills.refusal()
	}
	return x, nil
}

func turnFlat(doc *document, world *frame, s *survey, normal vec) (*expander, error) {
	normal, known := s.facing(normal)
	plane := objectFrame(normal)
	view := plane.inverse()
	view = world.then(&view)
	x := newExpander(doc, 2*unevenness).run(&view) // points may be off to either side
	warning := problem.Warn(problem.Healed, "the drawing is not in the XY plane, so it is laid flat at its true size").Fix("check it in the preview")
	if !known {
		warning.Cause += "; the file does not say which side is up"
		warning.Cure = "check in the preview that it is not mirrored"
	}
	x.warnings = append(x.warnings, warning)
	if x.lines.posture != lying {
		x.pen.Fail(x.lines.refusal())
	}
	return x, x.pen.Err
}

// worst is the first of the entities that stand furthest from lying flat.
type worst struct {
	posture     posture
	kind, layer string
}

func (w *worst) note(p posture, e *entity, on *layer) {
	if p > w.posture {
		*w = worst{p, e.kind, on.name}
	}
}

func (w *worst) refusal() problem.Problem {
	return problem.Reject(problem.Unreadable, "the drawing is not flat: a %s on layer %s leaves the XY plane, and no other plane holds all of it", w.kind, text.Quote(w.layer)).
		Fix("export the flat pattern, or one face seen square on")
}
