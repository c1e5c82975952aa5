// Package model makes an order ready for the search, and defines the search's words. Start at [New].
//
// A kind is one part of the order. A pose is a kind at one rotation, and a family is the poses
// that are turns of one polygon. An item is a pose at a position. The room of a stock
// is the box in which items may lie.
package model

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"nfpd/geom"
	"nfpd/internal/base/parallel"
	"nfpd/orbital"
)

// Model is an order made ready for the search. Its lengths are in grid units,
// and every part is grown by half the spacing, so that parts may simply touch.
// It does not change once built.
type Model struct {
	Order   Order
	scale   float64 // grid units to one of the order's
	Slack   float64 // an overlap this shallow is only rounding
	Kinds   []Kind  // one for each part
	Poses   []Pose
	Stocks  []Stock
	spacing float64 // that the boxes keep
	Sharing bool    // some parts share
	Limited bool    // the stock can run out
	rough   bool    // the order has too many segments for each to be grown
}

// Kind is one part of the order.
type Kind struct {
	Poses    []int32 // at the good angles
	Ring     []int32 // those and the tilts, in the order of their angles; nil if it has no tilts
	Samples  []int32 // the poses, each as often as it deserves to be tried
	Area     float64 // with the spacing, less the holes that other parts could use
	HullArea float64 // of the convex hull
	Boxy     bool    // it is much like a rectangle
	Unfit    error   // why it has no poses
}

// Family is a part at one angle, and its turns from there. They share no-fit polygons.
type Family struct {
	ID              int32
	degrees         float64
	mirrored        bool
	Askew           bool
	origin          geom.Point // where the part's own origin is, from the polygon's
	Shares          bool
	polygon, spaced geom.Polygon // by their growths
	margined        func() (geom.Polygon, error)
	shapes          sync.Map // by shapeKey
}

// Pose is a part at one rotation. Its reference point is the middle of its box.
type Pose struct {
	Lo, Hi      geom.Point
	Penalty     float64 // scales the loss of an overlap, so that large parts are parted first
	DepthOffset float64 // is added to the depth of any overlap, so that one deep overlap beats many shallow ones
	ID          int32
	Kind        int32   // -1 for the edge of an odd sheet
	Turn        float64 // degrees from its family's angle
	Tilted      bool    // it is at none of the good angles
	InRing      int32   // its place there
	Family      *Family
	EdgeOf      *Stock
}

// Size returns that of the box.
func (p *Pose) Size() geom.Point { return p.Hi.Sub(p.Lo) }

// Fits reports whether the box goes in a room.
func (p *Pose) Fits(room geom.Point) bool { return p.Size().X <= room.X && p.Size().Y <= room.Y }

// Stock is a kind of sheet, on the grid.
type Stock struct {
	Sheet
	Room     geom.Point // parts' boxes stay between the origin and this
	Area     float64
	Edge     *orbital.Shape // nil for a rectangle
	EdgePose int32          // the pose that stands for all that is outside the outline
}

// New prepares the parts on a number of threads. Its errors are those of ctx, and of a stock's outline.
func New(ctx context.Context, order Order, threads int) (*Model, error) {
	m := &Model{Order: order, Kinds: make([]Kind, len(order.Parts))}
	m.chooseScale()
	m.chooseSpacing()
	m.rough = order.segments() > manySegments
	m.Limited = !slices.ContainsFunc(order.Stock, func(s Sheet) bool { return s.Count == 0 })
	if err := m.addStock(); err != nil {
		return nil, err
	}
	smallest := math.Inf(1)
	for _, p := range order.Parts {
		smallest = min(smallest, p.Shape.Outer.Area()+p.Shape.Outer.Len()*m.spacing/4)
	}
	poses := make([][]Pose, len(order.Parts))
	var next atomic.Int64
	parallel.Run(threads, func(int) {
		for k := int(next.Add(1)) - 1; k < len(poses) && ctx.Err() == nil; k = int(next.Add(1)) - 1 {
			shares := order.Parts[k].Shares
			if poses[k], m.Kinds[k].Unfit = m.posesOf(k, smallest, shares); poses[k] == nil && shares {
				poses[k], m.Kinds[k].Unfit = m.posesOf(k, smallest, false) // it may fit without its mitres
			}
		}
	})
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	all := slices.Concat(poses...)
	m.Poses = slices.Grow(m.Poses, len(all))
	// Tilts are seldom used, and come last so that the tables of the others stay small.
	for _, tilted := range [...]bool{false, true} {
		for _, p := range all {
			if p.Tilted == tilted {
				m.add(p)
			}
		}
	}
	for k := range m.Kinds {
		m.Kinds[k].Samples = m.samplesOf(m.Kinds[k].Poses)
		m.closeRing(&m.Kinds[k])
	}
	m.boundRoll()
	return m, nil
}

func (m *Model) add(p Pose) {
	if p.ID = int32(len(m.Poses)); p.Family.ID == 0 {
		p.Family.ID = p.ID + 1
	}
	if kind := &m.Kinds[p.Kind]; p.Tilted {
		kind.Ring = append(kind.Ring, p.ID)
	} else {
		kind.Poses = append(kind.Poses, p.ID)
	}
	m.Poses = append(m.Poses, p)
}

// samplesOf lets askew poses thin out the search only a little.
func (m *Model) samplesOf(poses []int32) []int32 {
	square := slices.DeleteFunc(slices.Clone(poses), func(id int32) bool { return m.Poses[id].Family.Askew })
	if len(square) == len(poses) {
		return poses
	}
	return append(slices.Repeat(square, 7), poses...)
}

// chooseScale takes the finest decimal grid that holds every part, so that round numbers stay exact.
func (m *Model) chooseScale() {
	sheet, extent := 0.0, 1e-9
	for _, s := range m.Order.Stock {
		if sheet = max(sheet, math.Hypot(s.Width, s.Height)); s.Outline != nil {
			extent = max(extent, s.Width, s.Height)
		}
	}
	for _, p := range m.Order.Parts {
		extent = max(extent, min(p.Shape.Outer.Bounds().Size().Len(), 2*sheet))
	}
	extent += 2*m.Order.Margin + m.Order.Spacing
	m.scale = math.Pow10(int(math.Floor(math.Log10(orbital.MaxCoordinate / extent / 1.01))))
	if m.Order.Spacing > 0 {
		m.scale = min(m.scale, 1e4) // offsets are no more exact than this
	}
	m.Slack = extent * m.scale * 1e-10
}

// inset is the distance from the sheet's edge to the room's.
func (m *Model) inset() float64 { return m.Order.Margin - m.spacing/2 }

func (m *Model) addStock() error {
	m.Stocks = make([]Stock, len(m.Order.Stock))
	for i, given := range m.Order.Stock {
		side := func(length float64) float64 { return math.Floor((length-2*m.inset())*m.scale + 0.5) }
		s := &m.Stocks[i]
		*s = Stock{Sheet: given, Room: geom.Pt(side(given.Width), side(given.Height))}
		s.Area = s.Room.X * s.Room.Y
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
		if s.Edge, err = prepare(geom.Polygon{Outer: rings[0], Holes: rings[1:]}, 0); err != nil {
			return fmt.Errorf("nest: stock %d: %w", i, err)
		}
		s.Area, s.EdgePose = min(s.Area, given.Outline.Area()*m.scale*m.scale), int32(len(m.Poses))
		m.Poses = append(m.Poses, Pose{Hi: s.Room, Penalty: math.Pow(s.Area, 0.25), ID: s.EdgePose, Kind: -1, EdgeOf: s})
	}
	return nil
}

// boundRoll gives a roll a length that is sure to be enough.
func (m *Model) boundRoll() {
	s := &m.Stocks[0]
	if !math.IsInf(s.Width, 1) {
		return
	}
	s.Room.X = 1
	for k, p := range m.Order.Parts {
		widest := 0.0
		for _, id := range m.Kinds[k].Poses {
			widest = max(widest, m.Poses[id].Size().X)
		}
		s.Room.X += widest * float64(p.Quantity)
	}
	s.Area = s.Room.X * s.Room.Y
}
