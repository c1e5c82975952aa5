package nest

import (
	"cmp"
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

// extend adds an arrangement to a plan, as often as it can be cut.
func (m *model) extend(p *plan, s sheet) {
	s.repeat = m.repeats(p, s)
	for k, n := range m.count(s.items) {
		p.left[k] -= n * s.repeat
	}
	p.taken[s.stock] += s.repeat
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

// compare is negative if p is the better plan: more placed, by priority; then cheaper; then fewer sheets; then a shorter last one.
func (m *model) compare(p, q *plan) int {
	missing := map[int]float64{}
	top := 0
	for k, part := range m.order.Parts {
		if d := p.left[k] - q.left[k]; d != 0 {
			if missing[part.Priority] += float64(d) * m.kinds[k].area; len(missing) == 1 || part.Priority > top {
				top = part.Priority
			}
		}
	}
	var cost float64
	var sheets int
	for i, s := range m.stocks {
		cost, sheets = cost+float64(p.taken[i]-q.taken[i])*s.Cost, sheets+p.taken[i]-q.taken[i]
	}
	return cmp.Or(cmp.Compare(missing[top], 0), cmp.Compare(cost, 0), sheets, cmp.Compare(m.lastLength(p), m.lastLength(q)))
}

func (m *model) lastLength(p *plan) float64 {
	if len(p.sheets) == 0 {
		return 0
	}
	return m.length(p.sheets[len(p.sheets)-1].items)
}
