package planning

import (
	"cmp"
	"math"
	"slices"

	"nfpd/nest/internal/greedy"
	"nfpd/nest/internal/model"
)

const (
	// A part is worth its area and this share of its hollows, times its size to this power.
	hollowShare, sizeBonus = 0.3, 0.15
	fullBonus              = 0.1
	heat                   = 0.001 // the share of a sheet that a move may lose, on average and at first
	// In one sweep, each part in the pool gains a step and its share of another, and all lose a little.
	// The last few parts so rise fast, and a large pool is not churned.
	eagerStep, eagerShared, eagerFade = 0.008, 0.2, 0.009
)

// mixer is one thread's share of a market.
type mixer struct {
	*worker
	tucker *greedy.Tucker
	bins   []*bin
	pool   []int32
	base   []float64 // by kind: its worth, which favours the large, since small parts are the easier to be left with
	eager  []float64
	phase  float64
	yields [2]yield
}

// yield is what one kind of move has lately cost and brought.
type yield struct{ moves, work, gain float64 }

const (
	rebuilding = iota
	forcing
)

func newMixer(w *worker) *mixer {
	x := &mixer{worker: w, tucker: greedy.NewTucker(w.m, w.board)}
	largest := slices.MaxFunc(w.m.Stocks, func(a, b model.Stock) int { return cmp.Compare(a.Area, b.Area) }).Area
	for _, kind := range w.m.Kinds {
		x.base = append(x.base, bulk(kind)*math.Pow(10*kind.HullArea/largest, sizeBonus))
	}
	return x
}

// longest returns the usual work of the dearer kind of move.
func (x *mixer) longest() float64 {
	return max(x.yields[0].work/(x.yields[0].moves+1e-9), x.yields[1].work/(x.yields[1].moves+1e-9))
}

func (x *mixer) value(kind int32) float64 { return x.base[kind] * (1 + x.eager[kind]) }

func (x *mixer) kindOf(it model.Item) int32 { return x.m.Poses[it.Pose].Kind }

// worth counts a full sheet for more than its parts, so that free room gathers where it can be used.
func (x *mixer) worth(b *bin, items []model.Item) (sum float64) {
	for _, it := range items {
		sum += x.value(x.kindOf(it))
	}
	area := x.m.Area(items)
	return sum + fullBonus*area*area/b.on.Area/2
}

// slack returns how much worth the next move may lose.
func (x *mixer) slack(b *bin) float64 {
	return -heat * b.on.Area * (1 - x.phase) * math.Log(1-x.rng.Float())
}

// advance shares its work between the two kinds of move, by what each has lately brought.
func (x *mixer) advance(work int64) {
	const leastShare, memory = 0.04, 3e7 // the latter is work
	had := len(x.pool) > 0
	for end := x.board.Work() + work; x.board.Work() < end && !x.Abandoned() && (len(x.pool) > 0 || !had); {
		rate := func(move int) float64 { return (x.yields[move].gain + 1e-9) / (x.yields[move].work + 1) }
		share := min(max(rate(forcing)/(rate(forcing)+rate(rebuilding)), leastShare), 1-leastShare)
		move, before, b := rebuilding, x.board.Work(), x.pickBin()
		var gain float64
		if len(x.pool) > 0 && x.yields[forcing].work < share*(x.yields[forcing].work+x.yields[rebuilding].work) {
			move, gain = forcing, x.force(b)
		} else {
			gain = x.rebuild(b)
		}
		x.board.Charge(len(b.Items) + 8)
		spent, y := float64(x.board.Work()-before), &x.yields[move]
		*y = yield{y.moves + 1, y.work + spent, y.gain + max(gain, 0)/b.on.Area}
		for i, y := range x.yields {
			kept := memory / (memory + spent)
			x.yields[i] = yield{y.moves * kept, y.work * kept, y.gain * kept}
		}
		x.age(spent)
	}
}

// age makes the parts in the pool more eager, and all less so, in step with the work done on each sheet.
func (x *mixer) age(work float64) {
	const sweep = 10_000 // work on each sheet
	t := work / sweep / float64(len(x.bins))
	if x.rng.Float() > 10*t {
		return
	}
	t = min(max(t, 0.1), 5)
	for kind := range x.eager {
		x.eager[kind] *= 1 - eagerFade*t
	}
	for _, kind := range x.pool {
		x.eager[kind] += (eagerStep + eagerShared/float64(max(len(x.pool), 2))) * t * (1 - x.phase) / float64(x.m.Order.Parts[kind].Quantity)
	}
}

// commit gives a sheet new items, and the pool the difference.
func (x *mixer) commit(bins []*bin, items [][]model.Item) {
	for _, b := range bins {
		for _, it := range b.Items {
			x.pool = append(x.pool, x.kindOf(it))
		}
	}
	for i, b := range bins {
		b.Items, x.pool = items[i], x.less(x.pool, items[i])
	}
}

// less takes the kinds of some items out of a list.
func (x *mixer) less(kinds []int32, items []model.Item) []int32 {
	for _, it := range slices.Backward(items) {
		last := len(kinds) - 1
		i := last
		for kinds[i] != x.kindOf(it) {
			i--
		}
		kinds[i], kinds = kinds[last], kinds[:last]
	}
	return kinds
}

// bulk is the area that a kind takes in practice, since others fill its hollows only in part.
func bulk(kind model.Kind) float64 { return kind.Area + hollowShare*(kind.HullArea-kind.Area) }

// pickBin favours the emptier sheets, which have more to gain.
func (x *mixer) pickBin() *bin {
	a, b := x.bins[x.rng.Below(len(x.bins))], x.bins[x.rng.Below(len(x.bins))]
	if x.m.Area(b.Items)/b.on.Area < x.m.Area(a.Items)/a.on.Area {
		return b
	}
	return a
}
