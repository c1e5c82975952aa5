package nest

import (
	"cmp"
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
	m      *model
	sheets []sheet
	left   []int // by kind
	taken  []int // by stock
}

func emptyPlan(m *model) *plan {
	p := &plan{m: m, taken: make([]int, len(m.stocks))}
	for _, part := range m.order.Parts {
		p.left = append(p.left, part.Quantity)
	}
	return p
}

func (p *plan) clone() *plan {
	return &plan{p.m, slices.Clone(p.sheets), slices.Clone(p.left), slices.Clone(p.taken)}
}

// available returns how many more sheets of a stock a plan may take.
func (p *plan) available(stock int) int {
	if p.m.stocks[stock].Count == 0 {
		return 1 << 30
	}
	return p.m.stocks[stock].Count - p.taken[stock]
}

// repeats returns how often an arrangement can be cut from what is left.
func (p *plan) repeats(s sheet) int {
	repeat := p.available(s.stock)
	for k, n := range p.m.count(s.items) {
		if n > 0 {
			repeat = min(repeat, p.left[k]/n)
		}
	}
	return repeat
}

// extend adds an arrangement to a plan, as often as it says, or else as it can be cut.
func (p *plan) extend(s sheet) {
	s.repeat = min(cmp.Or(s.repeat, math.MaxInt), p.repeats(s))
	for k, n := range p.m.count(s.items) {
		p.left[k] -= n * s.repeat
	}
	p.taken[s.stock] += s.repeat
	if n := len(p.sheets) - 1; n >= 0 && p.sheets[n].stock == s.stock && slices.Equal(p.m.count(p.sheets[n].items), p.m.count(s.items)) {
		p.sheets[n].repeat += s.repeat // the same parts need no second program
		return
	}
	p.sheets = append(p.sheets, s)
}

// compare is negative if p is the better plan: more placed; then cheaper; then fewer sheets; then a shorter last one.
func (p *plan) compare(q *plan) int {
	var cost float64
	var sheets int
	for i, s := range p.m.stocks {
		cost, sheets = cost+float64(p.taken[i]-q.taken[i])*s.Cost, sheets+p.taken[i]-q.taken[i]
	}
	return cmp.Or(p.m.compareMissing(p.left, q.left), cmp.Compare(cost, 0), sheets, cmp.Compare(p.lastLength(), q.lastLength()))
}

func (p *plan) lastLength() float64 {
	if len(p.sheets) == 0 {
		return 0
	}
	return p.m.length(p.sheets[len(p.sheets)-1].items)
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
