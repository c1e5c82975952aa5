package nest

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"nfpd/geom"
	"nfpd/internal/base/parallel"
	"nfpd/orbital"
)

// model is an order made ready for the search. Its lengths are in grid units,
// and every part is grown by half the spacing, so that parts may simply touch.
// It does not change once built.
type model struct {
	order   modelOrder
	scale   float64 // grid units to one of the order's
	slack   float64 // an overlap this shallow is only rounding
	kinds   []kind  // one for each part
	poses   []pose
	stocks  []stock
	limited bool // the stock can run out
}

type kind struct {
	poses []int32
	draws []int32 // the poses, each as often as it deserves to be tried
	area  float64 // with the spacing, less the holes that other parts could use
	bulk  float64 // of the convex hull
	unfit error   // why it has no poses
}

// family is a part at one angle, and its quarter turns. They share no-fit polygons.
type family struct {
	id       int32
	degrees  float64
	mirrored bool
	askew    bool
	origin   geom.Point // where the part's own origin is, from the polygon's
	polygon  geom.Polygon
	shapes   [4]func() *orbital.Shape
	// withMargin is the part grown by the margin instead, for a sheet of any outline.
	withMargin [4]func() *orbital.Shape
}

// pose is a part at one rotation. Its reference point is the middle of its box.
type pose struct {
	lo, hi  geom.Point
	heft    float64 // scales the loss of an overlap
	nudge   float64 // is added to the depth of any overlap
	id      int32
	kind    int32 // -1 for the edge of an odd sheet
	quarter int32
	family  *family
	edgeOf  *stock
}

func (p *pose) size() geom.Point { return p.hi.Sub(p.lo) }

func (p *pose) fits(room geom.Point) bool { return p.size().X <= room.X && p.size().Y <= room.Y }

type stock struct {
	modelSheet
	room    geom.Point // parts' boxes stay between the origin and this
	area    float64
	outline *orbital.Shape // nil for a rectangle
	edge    int32          // the pose that stands for all that is outside the outline
}

func newModel(ctx context.Context, order modelOrder, threads int) (*model, error) {
	m := &model{order: order, kinds: make([]kind, len(order.Parts))}
	m.chooseScale()
	m.limited = !slices.ContainsFunc(order.Stock, func(s modelSheet) bool { return s.Count == 0 })
	if err := m.addStock(); err != nil {
		return nil, err
	}
	smallest := math.Inf(1)
	for _, p := range order.Parts {
		smallest = min(smallest, p.Shape.Outer.Area()+p.Shape.Outer.Len()*order.Spacing/4)
	}
	poses := make([][]pose, len(order.Parts))
	var next atomic.Int64
	parallel.Run(threads, func(int) {
		for k := int(next.Add(1)) - 1; k < len(poses) && ctx.Err() == nil; k = int(next.Add(1)) - 1 {
			poses[k], m.kinds[k].unfit = m.posesOf(k, smallest)
		}
	})
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	for k, list := range poses {
		for _, p := range list {
			if p.id = int32(len(m.poses)); p.family.id == 0 {
				p.family.id = p.id + 1
			}
			m.kinds[k].poses, m.poses = append(m.kinds[k].poses, p.id), append(m.poses, p)
		}
		m.kinds[k].draws = m.drawsOf(m.kinds[k].poses)
	}
	m.boundRoll()
	return m, nil
}

// drawsOf lets askew poses thin out the search only a little.
func (m *model) drawsOf(poses []int32) []int32 {
	square := slices.DeleteFunc(slices.Clone(poses), func(id int32) bool { return m.poses[id].family.askew })
	if len(square) == len(poses) {
		return poses
	}
	return append(slices.Repeat(square, 7), poses...)
}

// chooseScale takes the finest decimal grid that holds every part, so that round numbers stay exact.
func (m *model) chooseScale() {
	sheet, extent := 0.0, 1e-9
	for _, s := range m.order.Stock {
		if sheet = max(sheet, math.Hypot(s.Width, s.Height)); s.Outline != nil {
			extent = max(extent, s.Width, s.Height)
		}
	}
	for _, p := range m.order.Parts {
		extent = max(extent, min(p.Shape.Outer.Bounds().Size().Len(), 2*sheet))
	}
	extent += 2*m.order.Margin + m.order.Spacing
	m.scale = math.Pow10(int(math.Floor(math.Log10(orbital.MaxCoordinate / extent / 1.01))))
	if m.order.Spacing > 0 {
		m.scale = min(m.scale, 1e4) // offsets are no more exact than this
	}
	m.slack = extent * m.scale * 1e-10
}

// inset is the distance from the sheet's edge to the room's.
func (m *model) inset() float64 { return m.order.Margin - m.order.Spacing/2 }

func (m *model) addStock() error {
	m.stocks = make([]stock, len(m.order.Stock))
	for i, given := range m.order.Stock {
		side := func(length float64) float64 { return math.Floor((length-2*m.inset())*m.scale + 0.5) }
		s := &m.stocks[i]
		*s = stock{modelSheet: given, room: geom.Pt(side(given.Width), side(given.Height))}
		s.area = s.room.X * s.room.Y
		if given.Remnant {
			s.Cost = 0
		} else if s.Cost == 0 {
			s.Cost = min(given.Width, 1e9) * given.Height
		}
		if given.Outline == nil {
			continue
		}
		// Run backwards, the outline is a hole, and enclosing shrinks it.
		toGrid := geom.Translate(geom.Pt(-m.inset(), -m.inset())).Then(geom.Scale(m.scale, m.scale))
		var rings []geom.Ring
		for _, c := range given.Outline.Contours() {
			rings = append(rings, snap(c.Reverse().Enclose(0.02).Transform(toGrid)))
		}
		var err error
		if s.outline, err = prepare(geom.Polygon{Outer: rings[0], Holes: rings[1:]}, 0); err != nil {
			return fmt.Errorf("nest: stock %d: %w", i, err)
		}
		s.area, s.edge = min(s.area, given.Outline.Area()*m.scale*m.scale), int32(len(m.poses))
		m.poses = append(m.poses, pose{hi: s.room, heft: math.Pow(s.area, 0.25), id: s.edge, kind: -1, edgeOf: s})
	}
	return nil
}

// boundRoll gives a roll a length that is sure to be enough.
func (m *model) boundRoll() {
	s := &m.stocks[0]
	if !math.IsInf(s.Width, 1) {
		return
	}
	s.room.X = 1
	for k, p := range m.order.Parts {
		widest := 0.0
		for _, id := range m.kinds[k].poses {
			widest = max(widest, m.poses[id].size().X)
		}
		s.room.X += widest * float64(p.Quantity)
	}
	s.area = s.room.X * s.room.Y
}
