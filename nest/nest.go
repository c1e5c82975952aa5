// Package nest places parts on sheets: on as few as it can, and then on as
// little of the length of the last.
//
// It starts from greedy placements on no-fit polygons, then lets parts overlap
// in a smaller space and separates them by guided local search. Start at [Solve]; the layers
// beneath it are in internal/, from planning down to the look-ups of overlap.
package nest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/planning"
)

// Order is what to nest. Lengths are in any one unit; where there are arcs or
// spacing, the tolerances suit millimetres.
type Order struct {
	Parts   []Part
	Stock   []Stock
	Spacing float64 // the least distance between parts
	Margin  float64 // the least distance from a part to the sheet's edge
	// SharedGap is the least distance between two parts that share; at most Spacing.
	SharedGap float64
}

// Part is a shape and how it may be placed.
type Part struct {
	Shape    geom.Shape
	Quantity int
	// Rotations lists the allowed turns in degrees. Empty means quarter turns of the part as
	// drawn and as squared up, and other angles where they pay, unless the part is much like a rectangle.
	Rotations []float64
	AnyAngle  bool // with no Rotations, even a rectangle may lie at any angle
	Mirror    bool // it may be turned over
	Priority  int  // higher goes first when stock runs out
	Shares    bool // its straight edges seek those of others that share, to be cut with them
}

// Stock is a kind of sheet.
type Stock struct {
	// Width runs along X. An infinite width is a roll, which must be the only stock.
	Width, Height float64
	// Outline, if set, is the true shape, within the rectangle from the origin to Width, Height.
	Outline *geom.Shape
	Count   int     // how many there are; 0 means no limit
	Cost    float64 // of one sheet; if 0, its area
	Remnant bool    // it costs nothing and is used first
}

// Options steer the search. The zero value searches for 20 s on all cores.
type Options struct {
	// Time is the limit, preparation included. The first layout is always finished.
	Time time.Duration
	// Budget, if set, is the number of positions that each thread may try. The
	// same order, seed, threads and budget give the same layout, unless Time ends it first.
	Budget  int64
	Seed    uint64
	Threads int
	// Progress, if set, is called with the first layout and then with better ones, one call at a time.
	Progress func(Layout)
}

// Layout is a valid nest.
type Layout struct {
	Sheets   []Sheet
	Unplaced []Unplaced
}

// Sheet is one arrangement, to be cut Repeat times.
type Sheet struct {
	Stock      int // index into Order.Stock
	Repeat     int
	Length     float64 // from the sheet's left edge to the far side of the last part
	Placements []Placement
}

// Placement mirrors a part in x if it says so, turns it about the origin, and moves it by At.
type Placement struct {
	Part     int // index into Order.Parts
	At       geom.Point
	Rotation float64
	Mirrored bool
}

// Transform returns the map from the part as given to the sheet.
func (p Placement) Transform() geom.Transform { return geom.Place(p.At, p.Rotation, p.Mirrored) }

// Unplaced counts the pieces of a part that are on no sheet.
type Unplaced struct {
	Part, Quantity int
	Reason         error // is or wraps ErrTooLarge, ErrNoStock or ErrShape
}

// The reasons why a part is not placed.
var (
	ErrTooLarge = model.ErrTooLarge
	ErrNoStock  = errors.New("the stock ran out")
	ErrShape    = model.ErrShape
)

// Solve returns the best layout that it finds. It stops at the limits of opts,
// when nothing more is to be gained, or when ctx ends; the last is an error only
// if there is no layout yet. A panic on any of its threads is raised on the caller's.
func Solve(ctx context.Context, order Order, opts Options) (Layout, error) {
	start := time.Now()
	if err := order.check(); err != nil {
		return Layout{}, err
	}
	if opts.Threads <= 0 {
		opts.Threads = runtime.GOMAXPROCS(0)
	}
	if opts.Time <= 0 && opts.Budget <= 0 {
		opts.Time = 20 * time.Second
	}
	shapes := groupEqual(order.Parts)
	m, err := model.New(ctx, order.forModel(shapes), opts.Threads)
	if err != nil {
		return Layout{}, err
	}
	limits := planning.Limits{Start: start, Time: opts.Time, Budget: opts.Budget, Seed: opts.Seed, Threads: opts.Threads}
	var progress func(*planning.Plan)
	if opts.Progress != nil {
		progress = func(p *planning.Plan) { opts.Progress(layoutOf(m, shapes, p)) }
	}
	best := planning.Find(ctx, m, limits, progress)
	if best == nil {
		return Layout{}, context.Cause(ctx)
	}
	return layoutOf(m, shapes, best), nil
}

func (o Order) check() error {
	finite := func(v float64) bool { return v >= 0 && !math.IsInf(v, 0) }
	if !finite(o.Spacing) || !finite(o.Margin) {
		return errors.New("nest: spacing and margin must be finite and not negative")
	}
	if !finite(o.SharedGap) || o.SharedGap > o.Spacing {
		return errors.New("nest: the shared gap must be from 0 to the spacing")
	}
	if len(o.Stock) == 0 {
		return errors.New("nest: there is no stock")
	}
	for i, s := range o.Stock {
		roll := math.IsInf(s.Width, 1) && len(o.Stock) == 1 && s.Outline == nil
		if !(s.Width > 0 && s.Height > 0 && finite(s.Height) && (finite(s.Width) || roll) && s.Count >= 0 && finite(s.Cost)) {
			return fmt.Errorf("nest: stock %d has an invalid size, count or cost", i)
		}
	}
	for i, p := range o.Parts {
		if p.Quantity < 0 || !p.Shape.Outer.Closed() || !finite(p.Shape.Outer.Area()) {
			return fmt.Errorf("nest: part %d needs a closed, anticlockwise outline and a quantity that is not negative", i)
		}
		for _, r := range p.Rotations {
			if !finite(math.Abs(r)) {
				return fmt.Errorf("nest: part %d has an invalid rotation", i)
			}
		}
	}
	return nil
}
