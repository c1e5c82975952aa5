package nest

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// sheet is a finished arrangement. Its items are never changed in place.
type sheet struct {
	stock  int
	repeat int
	items  []item
}

// plan is the sheets so far, with the parts and stock that are left.
type plan struct {
	sheets []sheet
	left   []int // by kind
	taken  []int // by stock
}

func (m *model) emptyPlan() *plan {
	p := &plan{taken: make([]int, len(m.stocks))}
	for _, part := range m.order.Parts {
		p.left = append(p.left, part.Quantity)
	}
	return p
}

func (p *plan) clone() *plan {
	return &plan{slices.Clone(p.sheets), slices.Clone(p.left), slices.Clone(p.taken)}
}

func (m *model) count(items []item) []int {
	n := make([]int, len(m.kinds))
	for _, it := range items {
		n[m.poses[it.pose].kind]++
	}
	return n
}

// available returns how many more sheets of a stock a plan may take.
func (m *model) available(p *plan, stock int) int {
	if m.stocks[stock].Count == 0 {
		return 1 << 30
	}
	return m.stocks[stock].Count - p.taken[stock]
}

// repeats returns how often an arrangement can be cut from what is left.
func (m *model) repeats(p *plan, s sheet) int {
	repeat := m.available(p, s.stock)
	for k, n := range m.count(s.items) {
		if n > 0 {
			repeat = min(repeat, p.left[k]/n)
		}
	}
	return repeat
}

// extend adds an arrangement to a plan, as often as it says, or else as it can be cut.
func (m *model) extend(p *plan, s sheet) {
	s.repeat = min(cmp.Or(s.repeat, math.MaxInt), m.repeats(p, s))
	for k, n := range m.count(s.items) {
		p.left[k] -= n * s.repeat
	}
	p.taken[s.stock] += s.repeat
	if n := len(p.sheets) - 1; n >= 0 && p.sheets[n].stock == s.stock && slices.Equal(m.count(p.sheets[n].items), m.count(s.items)) {
		p.sheets[n].repeat += s.repeat // the same parts need no second program
		return
	}
	p.sheets = append(p.sheets, s)
}

func (m *model) length(items []item) float64 {
	length := 0.0
	for _, it := range items {
		length = max(length, it.at.X+m.poses[it.pose].hi.X)
	}
	return length
}

func (m *model) area(items []item) float64 {
	area := 0.0
	for _, it := range items {
		area += m.kinds[m.poses[it.pose].kind].area
	}
	return area
}

func (m *model) areaOf(counts []int) float64 {
	area := 0.0
	for k, n := range counts {
		area += float64(n) * m.kinds[k].area
	}
	return area
}

// compareMissing is negative if it is better to lack the parts counted in a than those in b. A higher priority outweighs any area.
func (m *model) compareMissing(a, b []int) int {
	more := map[int]float64{}
	for k, part := range m.order.Parts {
		if a[k] != b[k] {
			more[part.Priority] += float64(a[k]-b[k]) * m.kinds[k].area
		}
	}
	for _, priority := range slices.Backward(slices.Sorted(maps.Keys(more))) {
		if more[priority] != 0 {
			return cmp.Compare(more[priority], 0)
		}
	}
	return 0
}

// compare is negative if p is the better plan: more placed; then cheaper; then fewer sheets; then a shorter last one.
func (m *model) compare(p, q *plan) int {
	var cost float64
	var sheets int
	for i, s := range m.stocks {
		cost, sheets = cost+float64(p.taken[i]-q.taken[i])*s.Cost, sheets+p.taken[i]-q.taken[i]
	}
	return cmp.Or(m.compareMissing(p.left, q.left), cmp.Compare(cost, 0), sheets, cmp.Compare(m.lastLength(p), m.lastLength(q)))
}

func (m *model) lastLength(p *plan) float64 {
	if len(p.sheets) == 0 {
		return 0
	}
	return m.length(p.sheets[len(p.sheets)-1].items)
}

// stockAt returns the stock of a plan's nth sheet, counting repeats.
func (p *plan) stockAt(n int) int {
	for _, s := range p.sheets {
		if n -= s.repeat; n < 0 {
			return s.stock
		}
	}
	return anyStock
}

func (p *plan) count() (n int) {
	for _, s := range p.sheets {
		n += s.repeat
	}
	return n
}
