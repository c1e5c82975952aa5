package part

import (
	"math"
	"slices"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/spatial"
	"nfpd/problem"
)

// contour is a closed path, anticlockwise, and its place among the others.
type contour struct {
	path      geom.Path
	flat      geom.Ring // made when first needed
	box       geom.Box
	area      float64
	stroke    *drawing.Stroke // one of those that it is made of
	walk      int32           // the same for the loops of one closed line; -1 if it is the edge of several
	clockwise bool            // as it was drawn
	loose     bool            // it is made of open strokes
	gone      bool            // it is no outline after all

	cluster  *cluster // nil if it meets no other
	meets    []meeting
	depth    int // how many contours are round it: a part's outline has an even number
	parent   *contour
	children []*contour
	doubt    *problem.Problem // why it is held back, with all that is in it
}

func newContour(path geom.Path) *contour {
	c := &contour{path: path, box: path.Bounds(), area: path.Area()}
	if c.clockwise = c.area < 0; c.clockwise {
		c.path, c.area = path.Reverse(), -c.area
	}
	return c
}

func (c *contour) width() float64 { return 2 * c.area / c.path.Len() }

func (c *contour) size() float64 { return max(c.box.Size().X, c.box.Size().Y) }

// inside returns a point just within the contour.
func (c *contour) inside() geom.Point {
	return c.path[0].At(0.5).Add(c.path[0].Tangent(0.5).Left().Mul(sameLine / 2))
}

func (c *contour) isCircle() bool {
	const leastRoundness = 0.985 // that of 15 facets
	return 4*math.Pi*c.area > leastRoundness*c.path.Len()*c.path.Len()
}

func (c *contour) ring() geom.Ring {
	if c.flat == nil {
		c.flat = c.path.Flatten(Flatness)
	}
	return c.flat
}

// contains reports whether p is inside the flattened contour. Away from its arcs, their chords give the same answer.
func (c *contour) contains(p geom.Point) bool {
	nearArc := func(s geom.Seg) bool {
		d, chord := p.Sub(s.From.Lerp(s.To, 0.5)), s.To.Sub(s.From)
		return s.IsArc() && 3.9*d.Dot(d) <= chord.Dot(chord)*max(1, s.Bulge*s.Bulge)
	}
	const few = 32
	if c.flat != nil || len(c.path) > few || slices.ContainsFunc(c.path, nearArc) {
		return c.ring().Contains(p)
	}
	corners := make(geom.Ring, 0, few)
	for _, s := range c.path {
		corners = append(corners, s.From)
	}
	return corners.Contains(p)
}

// flatSize estimates how many more corners the strokes have when flattened.
func flatSize(strokes []*drawing.Stroke) int {
	sum := 0.0
	for _, stroke := range strokes {
		for _, s := range stroke.Path {
			if s.IsArc() {
				sum += math.Sqrt(s.Len() * math.Abs(s.Sweep()) / (8 * Flatness))
			}
		}
	}
	return int(sum)
}

// forest is contours, largest first.
type forest struct {
	contours []*contour
	index    *spatial.Index
}

func newForest(contours []*contour) forest {
	return forest{contours, spatial.New(len(contours), func(i int) geom.Box { return contours[i].box })}
}

// innermost returns the smallest contour round p for which holds is true, or nil.
func (r *reading) innermost(f forest, p geom.Point, holds func(i int) bool) *contour {
	around := make([]int, 0, 8)
	for i := range f.index.Around(p, 0) {
		around = append(around, i)
	}
	slices.Sort(around)
	for _, i := range slices.Backward(around) {
		if r.work.Spend(1+len(f.contours[i].flat)/64) && holds(i) {
			return f.contours[i]
		}
	}
	return nil
}

func (r *reading) around(f forest, p geom.Point) *contour {
	return r.innermost(f, p, func(i int) bool { return f.contours[i].contains(p) })
}

// nest gives each contour the smallest one that it lies in.
func (r *reading) nest(contours []*contour) forest {
	f := newForest(contours)
	for n, c := range contours {
		c.depth, c.parent, c.children = 0, nil, nil
		if !r.work.Spend(len(c.meets)) {
			continue
		}
		c.parent = r.innermost(f, c.box.Center(), func(i int) bool {
			o := contours[i]
			if c.cluster != nil && o.cluster == c.cluster {
				return c.relationTo(o) == within
			}
			return i < n && o.contains(c.path.Start())
		})
		if c.parent != nil {
			c.depth, c.parent.children = c.parent.depth+1, append(c.parent.children, c)
		}
	}
	return f
}

func (f forest) outermost() []*contour {
	return slices.DeleteFunc(slices.Clone(f.contours), func(c *contour) bool { return c.parent != nil })
}

// dropSpecks leaves out what is too small to cut, and specks that lie beside parts many times their size.
func (r *reading) dropSpecks(contours []*contour) []*contour {
	const manyTimes = 10
	f := newForest(contours)
	return slices.DeleteFunc(slices.Clone(contours), func(c *contour) bool {
		if c.gone = c.width() < sameLine/2; !c.gone && c.meets == nil && c.area < speck*speck && manyTimes*c.size() < contours[0].size() {
			c.gone = r.innermost(f, c.box.Center(), func(i int) bool { return contours[i].area >= speck*speck && contours[i].contains(c.box.Center()) }) == nil
		}
		if c.gone {
			r.LeftOut = append(r.LeftOut, c.path)
			r.note(problem.Warn(problem.Skipped, "specks under %g mm² are not cut, as at %s", speck, place(c.path.Start())))
		}
		return c.gone
	})
}
