package nest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"nfpd/geom"
)

// equal is a part whose shape is that of the first of its group, once it is turned and then moved.
type equal struct {
	part, quantity int
	turn           float64
	move           geom.Point
}

// equals are parts that the search need not tell apart.
type equals []equal

// supply reports whether the parts can fill some places on a sheet, each with the same part on every repeat.
func (same equals) supply(places, repeat int) bool {
	for _, e := range same {
		if places -= e.quantity / repeat; places <= 0 {
			return true
		}
	}
	return false
}

// place turns a placement of the group's first part into one of this part.
func (e equal) place(p Placement) Placement {
	p.At = p.Transform().Apply(e.move)
	if p.Mirrored {
		p.Rotation -= e.turn
	} else {
		p.Rotation += e.turn
	}
	p.Rotation = math.Mod(p.Rotation+720, 360)
	return p
}

// groupEqual sorts parts by their shapes and their freedom.
func groupEqual(parts []Part) (groups []equals) {
	const mostCompared = 16 // shapes that are alike in all their measures, and yet unlike
	known := map[string][]int{}
	for i, p := range parts {
		key := fmt.Sprintf("%.5g %.5g %d %d %v %v %v %d %v", p.Shape.Area(), p.Shape.Outer.Len(), len(p.Shape.Outer), len(p.Shape.Holes), p.Rotations, p.AnyAngle, p.Mirror, p.Priority, p.Shares)
		e, group := equal{}, len(groups)
		for _, g := range known[key][max(0, len(known[key])-mostCompared):] {
			if found, ok := match(p, parts[groups[g][0].part]); ok {
				e, group = found, g
				break
			}
		}
		if group == len(groups) {
			known[key], groups = append(known[key], group), append(groups, nil)
		}
		e.part, e.quantity = i, p.Quantity
		groups[group] = append(groups[group], e)
	}
	return groups
}

// match finds how to lay one part on another, by a turn that leaves their rotations the same.
func match(p, on Part) (equal, bool) {
	const mostStarts = 64 // a gear has one for each tooth, and any of them will do
	// Far below what a machine resolves, and above what a file's decimals lose.
	tolerance := 2e-8 * on.Shape.Outer.Len()
	longest := slices.MaxFunc(on.Shape.Outer, func(a, b geom.Seg) int { return cmp.Compare(a.From.Dist(a.To), b.From.Dist(b.To)) })
	starts := 0
	for _, s := range p.Shape.Outer {
		if math.Abs(s.From.Dist(s.To)-longest.From.Dist(longest.To)) > 2*tolerance {
			continue
		}
		turn := s.To.Sub(s.From).AngleTo(longest.To.Sub(longest.From)) * 180 / math.Pi
		if math.Abs(turn-math.Round(turn)) < 1e-5 {
			turn = math.Round(turn)
		}
		if starts++; starts > mostStarts || !keeps(p.Rotations, turn) {
			continue
		}
		move := longest.From.Sub(geom.Rotate(turn).Apply(s.From))
		if moved := p.Shape.Transform(geom.Place(move, turn, false)); coincide(moved.Outer, on.Shape.Outer, tolerance) && holesCoincide(moved.Holes, on.Shape.Holes, tolerance) {
			return equal{turn: turn, move: move}, true
		}
	}
	return equal{}, false
}

// keeps reports whether a turn takes each of some rotations to another of them.
func keeps(rotations []float64, turn float64) bool {
	return turn == 0 || !slices.ContainsFunc(rotations, func(r float64) bool {
		return !slices.ContainsFunc(rotations, func(o float64) bool { return math.Remainder(r+turn-o, 360) == 0 })
	})
}

func coincide(a, b geom.Path, tolerance float64) bool {
	start := slices.IndexFunc(b, func(s geom.Seg) bool { return s.From.Dist(a.Start()) <= tolerance })
	for i := 0; start >= 0 && len(a) == len(b); i++ {
		if i == len(a) {
			return true
		}
		if o := b[(start+i)%len(b)]; a[i].From.Dist(o.From) > tolerance || math.Abs(a[i].Bulge-o.Bulge)*o.From.Dist(o.To) > 2*tolerance {
			break
		}
	}
	return false
}

func holesCoincide(a, b []geom.Path, tolerance float64) bool {
	for i, hole := range a {
		// Copies mostly list their holes in the same order.
		if !coincide(hole, b[i], tolerance) && !slices.ContainsFunc(b, func(o geom.Path) bool { return coincide(hole, o, tolerance) }) {
			return false
		}
	}
	return true
}
