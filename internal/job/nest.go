package job

import (
	"cmp"
	"context"
	"errors"
	"time"

	"nfpd/geom"
	"nfpd/internal/base/text"
	"nfpd/internal/job/part"
	"nfpd/nest"
	"nfpd/problem"
)

// Progress is the best nest so far of the material in hand.
type Progress struct {
	Material    string
	Elapsed     time.Duration // since the job began
	Limit       time.Duration
	Sheets      int
	Length      float64 // used of the last sheet
	Utilization float64 // of the sheets, counting the last only as far as it is used
	// Last returns the last sheet's outline and its parts.
	Last func() (geom.Shape, []geom.Shape)
}

// nest nests the first of the waiting groups, in its share of the time that is left.
func (r *run) nest(ctx context.Context, g *group, waiting []*group) error {
	if len(g.pieces) == 0 {
		return nil
	}
	r.findStock(g)
	o := nest.Order{Spacing: g.Nest.Spacing, Margin: g.Sheet.Margin, SharedGap: g.Cut.Kerf}
	for _, s := range g.stock {
		o.Stock = append(o.Stock, s.Stock)
	}
	for _, p := range g.pieces {
		rotations := cmp.Or(p.line.Rotations, &g.Nest.Rotations)
		o.Parts = append(o.Parts, nest.Part{
			Shape: p.Shape, Quantity: p.line.Quantity, Rotations: rotations.Only, AnyAngle: rotations.Free,
			Mirror: g.Nest.Mirror, Priority: p.line.Priority, Shares: p.tooled.Shares,
		})
		if len(o.Stock) == 0 {
			r.leaveOut(p, p.line.Quantity, g.whyUnplaced(p, nest.ErrNoStock))
		}
	}
	if len(o.Stock) == 0 {
		return nil
	}
	opts := nest.Options{Time: r.timeFor(g, waiting), Budget: int64(g.Nest.Budget), Seed: uint64(g.Nest.Seed), Threads: g.Nest.Threads}
	if r.Progress != nil {
		opts.Progress = func(l nest.Layout) { r.report(g, l) }
	}
	var err error
	g.nested, err = nest.Solve(ctx, o, opts)
	if err != nil && ctx.Err() != nil && g != r.groups[0] && !r.isUnwanted() {
		// The nests of the materials before are worth keeping, and for that this one needs a first layout.
		opts.Time = time.Millisecond
		g.nested, err = nest.Solve(context.WithoutCancel(ctx), o, opts)
	}
	if err != nil {
		return err
	}
	for _, u := range g.nested.Unplaced {
		r.leaveOut(g.pieces[u.Part], u.Quantity, g.whyUnplaced(g.pieces[u.Part], u.Reason))
	}
	return nil
}

// timeFor keeps back what writing and checking will take, so that the whole job ends within its limit.
func (r *run) timeFor(g *group, waiting []*group) time.Duration {
	const mostReserved = 0.8 // of the time, in case the estimate is far too high
	reserve := min(r.writingTime(), time.Duration(mostReserved*float64(g.Nest.Time)))
	count := func(groups ...*group) (n float64) {
		for _, g := range groups {
			for _, p := range g.pieces {
				n += float64(p.line.Quantity)
			}
		}
		return n
	}
	left := g.Nest.Time - reserve - time.Since(r.started)
	return max(time.Millisecond, time.Duration(float64(left)*count(g)/count(waiting...)))
}

func (r *run) report(g *group, l nest.Layout) {
	if len(l.Sheets) == 0 {
		return
	}
	last := l.Sheets[len(l.Sheets)-1]
	p := Progress{Material: g.Material.Name, Elapsed: time.Since(r.started), Limit: g.Nest.Time, Length: last.Length}
	parts, sheets := 0.0, (last.Length/g.stock[last.Stock].Width-1)*g.stock[last.Stock].shape.Area()
	for _, s := range l.Sheets {
		p.Sheets += s.Repeat
		sheets += float64(s.Repeat) * g.stock[s.Stock].shape.Area()
		for _, at := range s.Placements {
			parts += float64(s.Repeat) * g.pieces[at.Part].NetArea
		}
	}
	p.Utilization = parts / sheets
	p.Last = func() (geom.Shape, []geom.Shape) {
		shapes := make([]geom.Shape, len(last.Placements))
		for i, at := range last.Placements {
			shapes[i] = g.pieces[at.Part].Shape.Transform(at.Transform())
		}
		return g.stock[last.Stock].shape, shapes
	}
	r.Progress(p)
}

func (g *group) whyUnplaced(p *piece, reason error) problem.Problem {
	name, size := text.Quote(p.ID), p.Outer.Bounds().Size()
	switch {
	case errors.Is(reason, nest.ErrNoStock):
		return problem.Reject(problem.Stock, "there is no stock left that takes part %s", name).Fix("add sheets of this material, and drop the rest again")
	case errors.Is(reason, nest.ErrTooLarge):
		var largest geom.Point
		for _, s := range g.stock {
			if s.Width*s.Height > largest.X*largest.Y {
				largest = geom.Pt(s.Width, s.Height)
			}
		}
		return problem.Reject(problem.TooLarge, "part %s is %s%s, too large in any allowed rotation for a sheet of %s with a margin of %g mm",
			name, part.Size(size), part.OtherUnit(size, p.unit, true), part.Size(largest), g.Sheet.Margin).
			Fix("use a larger sheet, or if the drawing's units are wrong set import.force_units")
	}
	return problem.Reject(problem.Internal, "part %s: %v", name, reason).Fix("simplify its outline")
}
