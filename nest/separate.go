package nest

import (
	"math"
	"slices"
)

// link is a pair of items that overlap, or did so lately.
type link struct {
	a, b   int32
	loss   float64 // 0 while they are apart
	weight float64 // grows while they overlap, so that a stubborn pair is parted at others' cost
}

// outcome is where an attempt stands.
type outcome int

// The outcomes.
const (
	running outcome = iota
	separated
	stuck
)

// separator moves overlapping items, one at a time, until none overlap or it gives up.
type separator struct {
	m     *model
	board *board
	rng   *random

	links   []link
	linksOf [][]int32
	// pull is, for each item, what a unit of depth in it costs the item being moved, before its own heft.
	pull  []float64
	queue []int32

	least           []item // the state with the least loss in this attempt
	leastLoss       float64
	lossAtStrike    float64
	stalls, strikes int
	attempts        int // strikes allowed

	lines []line
	top   [refinedSamples]trial
}

// newSeparator returns a separator that works on a board.
func newSeparator(m *model, b *board, rng *random) *separator {
	return &separator{m: m, board: b, rng: rng}
}

// parts returns a copy of the items as they lie now.
func (s *separator) parts() []item { return slices.Clone(s.board.parts()) }

// closest returns a copy of the attempt's least overlapping state, and its loss.
func (s *separator) closest() ([]item, float64) {
	return slices.Clone(s.least[s.board.firstPart():]), s.leastLoss
}

// withoutWorst returns the least overlapping state without the item that overlaps most for its area.
func (s *separator) withoutWorst() []item {
	s.restore()
	items, first := s.board.all(), s.board.firstPart()
	worst, most := first, 0.0
	for i := first; i < len(items); i++ {
		loss := 0.0
		for _, k := range s.linksOf[i] {
			loss += s.links[k].loss
		}
		if loss /= s.m.area(items[i : i+1]); loss > most {
			worst, most = i, loss
		}
	}
	return slices.Concat(items[first:worst], items[worst+1:])
}

// begin starts an attempt with the given items in a room of the given width. It gives up after a number of strikes.
func (s *separator) begin(stock *stock, width float64, items []item, strikes int) {
	s.attempts = strikes
	s.board.reset(stock, width)
	for _, it := range items {
		if p := &s.m.poses[it.pose]; !p.fits(s.board.size()) {
			it.pose = s.m.narrowest(p.kind, s.board.size()).id
		}
		it.at = clamp(it.at, s.board.span(&s.m.poses[it.pose]))
		s.board.add(it)
	}
	s.links, s.pull, s.queue = s.links[:0], s.pull[:0], s.queue[:0]
	for len(s.linksOf) < len(s.board.all()) {
		s.linksOf = append(s.linksOf, nil)
	}
	for i := range s.board.all() {
		s.linksOf[i], s.pull = s.linksOf[i][:0], append(s.pull, s.board.pose(i).heft)
	}
	for i := s.board.firstPart(); i < len(s.board.all()); i++ {
		s.relink(i)
	}
	s.leastLoss, s.lossAtStrike, s.stalls, s.strikes = math.Inf(1), math.Inf(1), 0, 0
}

// relink measures item i's overlaps afresh.
func (s *separator) relink(i int) {
	for _, k := range s.linksOf[i] {
		s.links[k].loss = 0
	}
	p, at := s.board.pose(i), s.board.all()[i].at
	for _, j := range s.board.neighbours(at.Add(p.lo), at.Add(p.hi), i) {
		depth := s.board.depthIn(j, p, at)
		if depth <= s.m.slack {
			continue
		}
		n := slices.IndexFunc(s.linksOf[i], func(k int32) bool { return s.links[k].a+s.links[k].b == int32(i)+j })
		if n < 0 {
			n = len(s.linksOf[i])
			s.connect(link{a: int32(i), b: j, weight: 1})
		}
		other := s.board.pose(int(j))
		s.links[s.linksOf[i][n]].loss = (depth + p.nudge + other.nudge) * p.heft * other.heft
	}
}

func (s *separator) connect(l link) {
	k := int32(len(s.links))
	s.links, s.linksOf[l.a], s.linksOf[l.b] = append(s.links, l), append(s.linksOf[l.a], k), append(s.linksOf[l.b], k)
}

// step moves one item, or closes a round.
func (s *separator) step() outcome {
	if n := len(s.queue); n > 0 {
		k := s.rng.below(n)
		i := s.queue[k]
		s.queue[k], s.queue = s.queue[n-1], s.queue[:n-1]
		s.move(int(i))
		return running
	}
	total, worst := 0.0, 0.0
	for _, l := range s.links {
		total, worst = total+l.loss, max(worst, l.loss)
	}
	if total == 0 {
		return separated
	}
	if s.stalls++; total < s.leastLoss {
		if total < 0.98*s.leastLoss {
			s.stalls = 0
		}
		s.least, s.leastLoss = append(s.least[:0], s.board.all()...), total
	}
	s.reweigh(worst)
	if s.stalls >= mostStalls {
		if s.strikes++; s.leastLoss < 0.98*s.lossAtStrike && !math.IsInf(s.lossAtStrike, 1) {
			s.strikes = 1
		}
		if s.strikes >= s.attempts {
			return stuck
		}
		s.stalls, s.lossAtStrike = 0, s.leastLoss
		s.restore()
	}
	for _, l := range s.links {
		if l.loss > 0 {
			s.queue = append(s.queue, l.a, l.b)
		}
	}
	slices.Sort(s.queue)
	if s.queue = slices.Compact(s.queue); len(s.queue) > 0 && int(s.queue[0]) < s.board.firstPart() {
		s.queue = slices.Delete(s.queue, 0, 1)
	}
	return running
}

// reweigh raises the weights of overlapping pairs, the worst most, and lets the others fade and be forgotten.
func (s *separator) reweigh(worst float64) {
	s.board.charge(len(s.links) / 16)
	faded := 0
	for k := range s.links {
		l := &s.links[k]
		if l.loss > 0 {
			l.weight = min(l.weight*(leastGrowth+(mostGrowth-leastGrowth)*l.loss/worst), 1e12)
		} else if l.weight *= weightDecay; l.weight <= 1 {
			l.weight, faded = 1, faded+1
		}
	}
	if faded < len(s.links)/4 {
		return
	}
	old := s.links
	for _, l := range old {
		s.linksOf[l.a], s.linksOf[l.b] = s.linksOf[l.a][:0], s.linksOf[l.b][:0]
	}
	s.links = old[:0]
	for _, l := range old {
		if l.weight > 1 {
			s.connect(l)
		}
	}
}

// restore goes back to the best state and keeps the weights.
func (s *separator) restore() {
	for i, it := range s.least {
		if s.board.all()[i] != it {
			s.board.set(i, it)
			s.relink(i)
		}
	}
}
