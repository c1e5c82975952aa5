// Package separate moves overlapping items until none overlap, by guided local search, as in
// Gardeyn, Vanden Berghe and Wauters (2025). It is told which items and how much room. Start at [Separator.Step].
//
// The loss of a pair is the depth of its overlap, plus both poses' depth offsets, times both poses' penalties.
package separate

import (
	"math"
	"slices"

	"nfpd/nest/internal/model"
	"nfpd/nest/internal/overlap"
	"nfpd/nest/internal/random"
)

// link is a pair of items that overlap, or did so lately.
type link struct {
	a, b   int32
	loss   float64 // 0 while they are apart
	weight float64 // grows while they overlap, so that a stubborn pair is parted at others' cost
}

// Outcome is where an attempt stands.
type Outcome int

// The outcomes.
const (
	Running Outcome = iota
	Separated
	Stuck
)

// Effort says how hard an attempt tries.
type Effort struct {
	// Stalls is the rounds without a gain after which it goes back to its best state: a strike.
	Stalls, Strikes int
	// Tilting is the share of moves in which an item also tries the angles beside its own.
	Tilting float64
	// SquareBoxes keeps those that are much like rectangles from tilting, which in a short attempt only wedges them.
	SquareBoxes bool
}

// Separator moves overlapping items, one at a time, until none overlap or it gives up.
type Separator struct {
	m     *model.Model
	board *overlap.Board
	rng   *random.Source

	links   []link
	linksOf [][]int32
	// price is, for each item, what a unit of depth in it costs the item being moved, before its own penalty.
	price []float64
	queue []int32

	least           []model.Item // the state with the least loss in this attempt
	leastLoss       float64
	lossAtStrike    float64
	stalls, strikes int
	effort          Effort

	lines []line
	top   [refinedSamples]trial
}

// New returns a separator that works on a board.
func New(m *model.Model, b *overlap.Board, rng *random.Source) *Separator {
	return &Separator{m: m, board: b, rng: rng}
}

// Parts returns a copy of the items as they lie now.
func (s *Separator) Parts() []model.Item { return slices.Clone(s.board.Parts()) }

// Closest returns a copy of the attempt's least overlapping state, and its loss.
func (s *Separator) Closest() ([]model.Item, float64) {
	return slices.Clone(s.least[s.board.FirstPart():]), s.leastLoss
}

// WithoutWorst returns the least overlapping state without the item that overlaps most for its area.
func (s *Separator) WithoutWorst() []model.Item {
	s.restore()
	items, first := s.board.All(), s.board.FirstPart()
	worst, most := first, 0.0
	for i := first; i < len(items); i++ {
		loss := 0.0
		for _, k := range s.linksOf[i] {
			loss += s.links[k].loss
		}
		if loss /= s.m.Area(items[i : i+1]); loss > most {
			worst, most = i, loss
		}
	}
	return slices.Concat(items[first:worst], items[worst+1:])
}

// Begin starts an attempt with the given items in a room of the given width.
func (s *Separator) Begin(stock *model.Stock, width float64, items []model.Item, e Effort) {
	s.effort = e
	s.board.Reset(stock, width)
	for _, it := range items {
		if p := &s.m.Poses[it.Pose]; !p.Fits(s.board.Size()) {
			it.Pose = s.m.Narrowest(p.Kind, s.board.Size()).ID
		}
		it.At = overlap.Clamp(it.At, s.board.Span(&s.m.Poses[it.Pose]))
		s.board.Add(it)
	}
	s.links, s.price, s.queue = s.links[:0], s.price[:0], s.queue[:0]
	for len(s.linksOf) < len(s.board.All()) {
		s.linksOf = append(s.linksOf, nil)
	}
	for i := range s.board.All() {
		s.linksOf[i], s.price = s.linksOf[i][:0], append(s.price, s.board.Pose(i).Penalty)
	}
	for i := s.board.FirstPart(); i < len(s.board.All()); i++ {
		s.relink(i)
	}
	s.leastLoss, s.lossAtStrike, s.stalls, s.strikes = math.Inf(1), math.Inf(1), 0, 0
}

// relink measures item i's overlaps afresh.
func (s *Separator) relink(i int) {
	for _, k := range s.linksOf[i] {
		s.links[k].loss = 0
	}
	p, at := s.board.Pose(i), s.board.All()[i].At
	for _, j := range s.board.Neighbours(at.Add(p.Lo), at.Add(p.Hi), i) {
		depth := s.board.DepthIn(j, p, at)
		if depth <= s.m.Slack {
			continue
		}
		n := slices.IndexFunc(s.linksOf[i], func(k int32) bool { return s.links[k].a+s.links[k].b == int32(i)+j })
		if n < 0 {
			n = len(s.linksOf[i])
			s.connect(link{a: int32(i), b: j, weight: 1})
		}
		other := s.board.Pose(int(j))
		s.links[s.linksOf[i][n]].loss = (depth + p.DepthOffset + other.DepthOffset) * p.Penalty * other.Penalty
	}
}

func (s *Separator) connect(l link) {
	k := int32(len(s.links))
	s.links, s.linksOf[l.a], s.linksOf[l.b] = append(s.links, l), append(s.linksOf[l.a], k), append(s.linksOf[l.b], k)
}

// Step moves one item, or closes a round.
func (s *Separator) Step() Outcome {
	if n := len(s.queue); n > 0 {
		k := s.rng.Below(n)
		i := s.queue[k]
		s.queue[k], s.queue = s.queue[n-1], s.queue[:n-1]
		s.move(int(i))
		return Running
	}
	total, worst := 0.0, 0.0
	for _, l := range s.links {
		total, worst = total+l.loss, max(worst, l.loss)
	}
	if total == 0 {
		return Separated
	}
	if s.stalls++; total < s.leastLoss {
		if total < 0.98*s.leastLoss {
			s.stalls = 0
		}
		s.least, s.leastLoss = append(s.least[:0], s.board.All()...), total
	}
	s.reweigh(worst)
	if s.stalls >= s.effort.Stalls {
		if s.strikes++; s.leastLoss < 0.98*s.lossAtStrike && !math.IsInf(s.lossAtStrike, 1) {
			s.strikes = 1
		}
		if s.strikes >= s.effort.Strikes {
			return Stuck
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
	if s.queue = slices.Compact(s.queue); len(s.queue) > 0 && int(s.queue[0]) < s.board.FirstPart() {
		s.queue = slices.Delete(s.queue, 0, 1)
	}
	return Running
}

// reweigh raises the weights of overlapping pairs, the worst most, and lets the others fade and be forgotten.
func (s *Separator) reweigh(worst float64) {
	s.board.Charge(len(s.links) / 16)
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
func (s *Separator) restore() {
	for i, it := range s.least {
		if s.board.All()[i] != it {
			s.board.Set(i, it)
			s.relink(i)
		}
	}
}
