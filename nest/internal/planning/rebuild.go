package planning

import (
	"cmp"
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

const (
	mostRuined, mostOffered = 7, 5 // parts taken from a sheet, and from the pool
	twoSheets               = 0.4  // the share of moves that swap between sheets
	orderNoise              = 3    // a value may count this many times more
	pull                    = 0.15 // what crossing the sheet toward a random side is worth, as a share of an outline in contact
	// In this share of moves, the snuggest of the next few parts goes first.
	snuggest, snugChoices = 0.2, 4
)

// rebuild takes the items from a patch of one sheet or two, and tucks them and some of the pool in again. It returns the gain.
func (x *mixer) rebuild(first *bin) float64 {
	bins := []*bin{first}
	if other := x.bins[x.rng.Below(len(x.bins))]; other != first && (len(x.pool) == 0 || x.rng.Float() < twoSheets) {
		bins = append(bins, other)
	}
	var loose []int32
	kept, zones, gain := make([][]model.Item, len(bins)), make([]geom.Box, len(bins)), 0.0
	for i, b := range bins {
		var out []model.Item
		kept[i], out, zones[i] = x.ruin(b)
		for _, it := range out {
			loose = append(loose, x.kindOf(it))
		}
		gain -= x.worth(b, b.Items)
	}
	for i := range min(len(x.pool), 1+x.rng.Below(mostOffered)) {
		j := i + x.rng.Below(len(x.pool)-i)
		x.pool[i], x.pool[j] = x.pool[j], x.pool[i]
		loose = append(loose, x.pool[i])
	}
	for i, b := range bins {
		kept[i], loose = x.tuck(b, kept[i], x.ranked(loose), zones[i])
		gain += x.worth(b, kept[i])
	}
	if gain < -x.slack(first) {
		return 0
	}
	x.commit(bins, kept)
	return gain
}

// ruin parts a sheet's items into those that stay and the few that are nearest to some place, and returns the box of the latter.
func (x *mixer) ruin(b *bin) (kept, out []model.Item, zone geom.Box) {
	at, squash := geom.Pt(b.on.Room.X*x.rng.Float(), b.on.Room.Y*x.rng.Float()), math.Exp(3*x.rng.Float()-1.5)
	distance := func(it model.Item) float64 {
		p := &x.m.Poses[it.Pose]
		d := at.Sub(it.At)
		return squash*max(p.Lo.X-d.X, d.X-p.Hi.X, 0) + max(p.Lo.Y-d.Y, d.Y-p.Hi.Y, 0)/squash
	}
	items := slices.Clone(b.Items)
	slices.SortStableFunc(items, func(p, q model.Item) int { return cmp.Compare(distance(q), distance(p)) })
	n := max(0, len(items)-1-x.rng.Below(mostRuined))
	zone = geom.BoxOf(at)
	for _, it := range items[n:] {
		zone = zone.Union(geom.Box{Min: it.At.Add(x.m.Poses[it.Pose].Lo), Max: it.At.Add(x.m.Poses[it.Pose].Hi)})
	}
	if n <= mostRuined {
		zone = geom.Box{Max: b.on.Room}
	}
	return items[:n], items[n:], zone
}

// ranked puts kinds in about the order of their values.
func (x *mixer) ranked(kinds []int32) []int32 {
	salt, noise := x.rng.Next()|1, orderNoise*x.rng.Float()
	key := func(kind int32) float64 {
		return x.value(kind) * (1 + noise*float64((uint64(kind+1)*salt*0x9e3779b97f4a7c15)>>54)/1024)
	}
	slices.SortFunc(kinds, func(a, b int32) int { return cmp.Or(cmp.Compare(key(b), key(a)), int(a-b)) })
	return kinds
}

// tuck adds to some items what fits of some kinds, in their order. It returns the items, and the kinds that are left.
func (x *mixer) tuck(b *bin, items []model.Item, kinds []int32, zone geom.Box) ([]model.Item, []int32) {
	x.board.Reset(b.on, b.on.Room.X)
	for _, it := range items {
		x.board.Add(it)
	}
	x.board.Charge(2 * len(items))
	way, free := geom.Polar(pull/b.on.Room.Len(), 2*math.Pi*x.rng.Float()), b.on.Area*(1+1e-9)-x.m.Area(items)
	choices := 1
	if x.rng.Float() < snuggest {
		choices = snugChoices
	}
	var left []int32
	for len(kinds) > 0 {
		var best model.Item
		pick, most := -1, math.Inf(-1)
		for i := 0; i < min(choices, len(kinds)); i++ {
			score, it := math.Inf(-1), model.Item{}
			if x.m.Kinds[kinds[i]].Area <= free && !slices.Contains(left, kinds[i]) {
				it, score = x.tucker.Best(kinds[i], zone, way)
			}
			if math.IsInf(score, -1) {
				left, kinds, i = append(left, kinds[i]), slices.Delete(kinds, i, i+1), i-1
			} else if score > most {
				best, pick, most = it, i, score
			}
		}
		if pick >= 0 {
			x.board.Add(best)
			free, kinds = free-x.m.Kinds[kinds[pick]].Area, slices.Delete(kinds, pick, pick+1)
		}
	}
	return slices.Clone(x.board.Parts()), left
}
