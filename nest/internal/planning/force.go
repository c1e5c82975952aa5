package planning

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
	"nfpd/nest/internal/separate"
)

const (
	forceStalls  = 16 // most attempts fail, so many short ones beat a few long ones
	forceTilting = 0.3
	// The gain to try for, as shares of a sheet.
	firstGain, leastStep, mostStep = 0.01, 0.001, 0.03
)

// force lets parts from the pool overlap on a sheet, in place of lesser ones or beside them, and separates them. It returns the gain.
func (x *mixer) force(b *bin) float64 {
	old, effort := x.worth(b, b.Items), separate.Effort{Stalls: forceStalls, Strikes: 1, SquareBoxes: true}
	if x.phase > tiltAfter {
		effort.Tilting = forceTilting
	}
	least, items := old-x.slack(b), x.propose(b)
	for first := true; x.worth(b, items) > least && x.m.Area(items) <= b.on.Area*(1+1e-9); first = false {
		switch x.separate(b.on, items, effort) {
		case separate.Separated:
			if items = x.separator.Parts(); first {
				b.gain = min(2*b.gain, mostStep)
			}
			x.commit([]*bin{b}, [][]model.Item{items})
			return x.worth(b, items) - old
		case separate.Stuck:
			items, b.gain = x.separator.WithoutWorst(), max(0.8*b.gain, leastStep)
		case separate.Running:
			return 0
		}
	}
	return 0
}

// propose returns a sheet's items with changes that add about the value that it is to try for, and overlaps.
func (x *mixer) propose(b *bin) []model.Item {
	items, pool, own := slices.Clone(b.Items), x.pool, len(b.Items)
	aim := b.gain * b.on.Area * (0.5 + x.rng.Float())
	for wanted := aim; wanted > 0.6*aim && len(pool) > 0; {
		pick, out, gain := x.pickChange(items[:own], pool, wanted)
		poses := slices.DeleteFunc(slices.Clone(x.m.Kinds[pool[pick]].Samples), func(id int32) bool { return !x.m.Poses[id].Fits(b.on.Room) })
		last := len(pool) - 1
		if pool[pick], pool[last], pool = pool[last], pool[pick], pool[:last]; len(poses) == 0 {
			continue
		}
		it := model.Item{At: geom.Pt(b.on.Room.X*x.rng.Float(), b.on.Room.Y*x.rng.Float()), Pose: poses[x.rng.Below(len(poses))]}
		for _, o := range out {
			if o >= 0 {
				it.At, own = items[o].At, own-1
				items = slices.Delete(items, o, o+1)
			}
		}
		items, wanted = append(items, it), wanted-gain
	}
	return items
}

// pickChange returns, of a few random changes, the one whose gain is nearest to what is wanted:
// which of the pool comes in, and which items go out, the later first, or -1.
func (x *mixer) pickChange(items []model.Item, pool []int32, wanted float64) (pick int, out [2]int, gain float64) {
	miss := math.Inf(1)
	for n := range changesWeighed {
		in, o := x.rng.Below(len(pool)), [2]int{-1, -1}
		g := x.value(pool[in])
		for k := range min((n%4+1)/2, len(items)) {
			o[k] = x.rng.Below(len(items))
		}
		if o = [2]int{max(o[0], o[1]), min(o[0], o[1])}; o[0] == o[1] {
			o[1] = -1
		}
		for _, i := range o {
			if i >= 0 {
				g -= x.value(x.kindOf(items[i]))
			}
		}
		if d := math.Abs(math.Log(g / wanted)); g > 1e-3*wanted && d < miss || n == 0 {
			pick, out, gain, miss = in, o, g, d
		}
	}
	return pick, out, gain
}
