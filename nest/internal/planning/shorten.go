package planning

import (
	"cmp"
	"math"
	"slices"

	"nfpd/nest/internal/model"
	"nfpd/nest/internal/separate"
)

// shortener is one thread's search for a shorter arrangement of the same items.
type shortener struct {
	m     *model.Model
	w     *worker
	on    *model.Stock
	floor float64 // no arrangement can be shorter

	best     []model.Item
	length   float64
	step     float64 // the share of the length to take off next
	failures []failure
	busy     bool
	tilting  float64
	width    float64 // of the attempt in hand
	crushed  bool    // the attempt in hand is at a length far below the one wanted
}

// failure is the least overlap reached in one attempt at the length in hand.
type failure struct {
	items []model.Item
	loss  float64
}

// shorten spends what time is left on the last sheet of the best plan. Where parts share, it returns the arrangements on the way.
func (s *search) shorten() (earlier [][]model.Item) {
	base, last := s.best.clone(), s.best.Sheets[len(s.best.Sheets)-1]
	base.Sheets = base.without(1).Sheets
	earlier = append(earlier, last.Items)
	s.squeeze(last, func(items []model.Item) {
		if s.m.Sharing {
			earlier = append(earlier, items)
		}
		p := base.clone()
		p.Sheets = append(p.Sheets, Sheet{last.Stock, 1, items})
		s.offer(p)
	})
	return earlier
}

// squeeze shortens an arrangement until the time is up or nothing more can be gained.
func (s *search) squeeze(from Sheet, found func([]model.Item)) {
	team := make([]*shortener, len(s.workers))
	for n, w := range s.workers {
		team[n] = &shortener{m: s.m, w: w, on: &s.m.Stocks[from.Stock], step: firstStep}
		team[n].adopt(from.Items)
		team[n].floor = leastLength(s.m, team[n].on, from.Items)
	}
	began, length := s.progress(), team[0].length
	patience, gainedAt, gainedLength := patienceFor(len(from.Items)), s.work, length
	for now := began; now < 1 && length > team[0].floor*(1+1e-9); now = s.progress() {
		// A search that has stalled goes through its last stage early.
		phase := max((now-began)/(1-began), float64(s.work-gainedAt)/float64(patience))
		if phase >= 1 {
			return
		}
		s.together(func(n int, _ *worker) { team[n].advance(min(slice, patience/16), phase) })
		lead := slices.MinFunc(team, func(a, b *shortener) int { return cmp.Compare(a.length, b.length) })
		if lead.length < length {
			length = lead.length
			found(lead.best)
		}
		if length < gainedLength*0.999 {
			gainedAt, gainedLength = s.work, length
		}
		// Threads go their own ways at first, since one alone can settle on a poor arrangement.
		for _, t := range team {
			if t.length > lead.length && phase > shareAfter {
				t.adopt(lead.best)
			}
		}
	}
}

// leastLength returns a length that no arrangement of the items can beat.
func leastLength(m *model.Model, on *model.Stock, items []model.Item) float64 {
	least := m.Area(items) / on.Room.Y
	for _, it := range items {
		least = max(least, m.Narrowest(m.Poses[it.Pose].Kind, on.Room).Size().X)
	}
	return least
}

func (t *shortener) adopt(items []model.Item) {
	t.best, t.length, t.failures, t.busy = items, t.m.Length(items), t.failures[:0], false
}

// advance does some work. The phase runs from 0 to 1: first the search explores
// by long steps and shakes up its failures, and at the end it only presses the best together.
func (t *shortener) advance(work int64, phase float64) {
	pressing := phase > pressAfter
	if t.tilting = 0; phase > tiltAfter {
		t.tilting = shortenTilting
	}
	for end := t.w.board.Work() + work; t.w.board.Work() < end && t.length > t.floor*(1+1e-9); {
		if !t.busy {
			t.attempt(phase, pressing)
		}
		switch t.w.separator.Step() {
		case separate.Separated:
			t.adopt(t.w.separator.Parts())
		case separate.Stuck:
			t.busy = false
			if t.crushed {
				t.relax(phase)
			} else if t.step > exploreFrom {
				t.step /= 2
			} else if !pressing {
				t.remember()
			}
		case separate.Running:
		}
	}
}

func (t *shortener) attempt(phase float64, pressing bool) {
	t.busy, t.crushed = true, false
	width := t.target(phase)
	if pressing || len(t.failures) == 0 {
		t.begin(width, t.closeUp(t.best, t.length, width), mostStrikes)
		return
	}
	from := t.failures[int(math.Pow(t.w.rng.Float(), failureBias)*float64(len(t.failures)))].items
	if t.crushed = t.w.rng.Float() < crushChance; t.crushed {
		// Parts that all but fit hold the search in place. Far too little room breaks them up.
		crushed := max(t.floor, width*(1-deepestCrush*t.w.rng.Float()))
		t.begin(crushed, t.closeUp(from, width, crushed), 1)
		return
	}
	t.begin(width, t.w.shake(from), mostStrikes)
}

func (t *shortener) begin(width float64, items []model.Item, strikes int) {
	t.width = width
	t.w.separator.Begin(t.on, width, items, separate.Effort{Stalls: mostStalls, Strikes: strikes, Tilting: t.tilting})
}

// target returns the length to try for.
func (t *shortener) target(phase float64) float64 {
	step := t.step
	if phase > pressAfter {
		step = pressFrom * math.Pow(pressTo/pressFrom, (phase-pressAfter)/(1-pressAfter))
	} else if step <= exploreFrom {
		step = exploreFrom + (exploreTo-exploreFrom)*phase/pressAfter
	}
	return max(t.floor, t.length*(1-step))
}

// closeUp returns the items with all right of a random line moved from one length to another.
func (t *shortener) closeUp(from []model.Item, length, width float64) []model.Item {
	items, split := slices.Clone(from), t.w.rng.Float()*length
	for i := range items {
		if items[i].At.X > split {
			items[i].At.X -= length - width
		}
	}
	return items
}

// relax goes on from a crushed state with the room that is really wanted.
func (t *shortener) relax(phase float64) {
	items, _ := t.w.separator.Closest()
	width := t.target(phase)
	for i := range items {
		items[i].At.X *= width / t.width
	}
	t.busy, t.crushed = true, false
	t.begin(width, items, mostStrikes)
}

func (t *shortener) remember() {
	items, loss := t.w.separator.Closest()
	k, _ := slices.BinarySearchFunc(t.failures, loss, func(f failure, loss float64) int { return cmp.Compare(f.loss, loss) })
	t.failures = slices.Insert(t.failures, k, failure{items, loss})
	t.failures = t.failures[:min(len(t.failures), keptFailures)]
}

// shake returns the items with two large unlike ones swapped.
func (w *worker) shake(from []model.Item) []model.Item {
	items := slices.Clone(from)
	kind := func(i int) int32 { return w.m.Poses[items[i].Pose].Kind }
	large := func() int {
		i, j := w.rng.Below(len(items)), w.rng.Below(len(items))
		if w.m.Kinds[kind(j)].HullArea > w.m.Kinds[kind(i)].HullArea {
			return j
		}
		return i
	}
	i, j := large(), large()
	for tries := 0; tries < 20 && kind(i) == kind(j); tries++ {
		j = large()
	}
	items[i].At, items[j].At = items[j].At, items[i].At
	if poses := w.m.Kinds[kind(i)].Samples; kind(i) == kind(j) {
		items[i].Pose = poses[w.rng.Below(len(poses))]
	}
	return items
}
