package planning

import (
	"cmp"
	"math"
	"slices"

	"nfpd/nest/internal/model"
)

// Sheet is a finished arrangement. Its items are never changed in place.
type Sheet struct {
	Stock  int
	Repeat int
	Items  []model.Item
}

// Plan is the sheets so far, with the parts and stock that are left.
type Plan struct {
	m      *model.Model
	Sheets []Sheet
	Left   []int // by kind
	taken  []int // by stock
}

func emptyPlan(m *model.Model) *Plan {
	p := &Plan{m: m, taken: make([]int, len(m.Stocks))}
	for _, part := range m.Order.Parts {
		p.Left = append(p.Left, part.Quantity)
	}
	return p
}

func (p *Plan) clone() *Plan {
	return &Plan{p.m, slices.Clone(p.Sheets), slices.Clone(p.Left), slices.Clone(p.taken)}
}

// available returns how many more sheets of a stock a plan may take.
func (p *Plan) available(stock int) int {
	if p.m.Stocks[stock].Count == 0 {
		return 1 << 30
	}
	return p.m.Stocks[stock].Count - p.taken[stock]
}

// repeats returns how often an arrangement can be cut from what is left.
func (p *Plan) repeats(s Sheet) int {
	repeat := p.available(s.Stock)
	for k, n := range p.m.Count(s.Items) {
		if n > 0 {
			repeat = min(repeat, p.Left[k]/n)
		}
	}
	return repeat
}

// extend adds an arrangement to a plan, as often as it says, or else as it can be cut.
func (p *Plan) extend(s Sheet) {
	s.Repeat = min(cmp.Or(s.Repeat, math.MaxInt), p.repeats(s))
	for k, n := range p.m.Count(s.Items) {
		p.Left[k] -= n * s.Repeat
	}
	p.taken[s.Stock] += s.Repeat
	for n, o := range p.Sheets {
		if o.Stock == s.Stock && len(o.Items) == len(s.Items) && math.Abs(p.m.Area(o.Items)/p.m.Area(s.Items)-1) < 1e-9 && slices.Equal(p.m.Count(o.Items), p.m.Count(s.Items)) {
			p.Sheets[n].Repeat += s.Repeat // the same parts need no second program
			return
		}
	}
	p.Sheets = append(p.Sheets, s)
}

// programCost is the share of a sheet's length that one more program must save.
const programCost = 0.005

// isMostlyRepeats reports whether a plan is a production run: many sheets from a few programs.
func (p *Plan) isMostlyRepeats() bool {
	const manyRepeats, fewSheets = 3, 12
	return p.count() > max(fewSheets, manyRepeats*len(p.Sheets))
}

// compare is negative if p is the better plan: more placed; then cheaper; then fewer sheets; then a shorter last one and fewer programs.
func (p *Plan) compare(q *Plan) int {
	var cost float64
	var sheets int
	for i, s := range p.m.Stocks {
		cost, sheets = cost+float64(p.taken[i]-q.taken[i])*s.Cost, sheets+p.taken[i]-q.taken[i]
	}
	longer := p.lastLength() - q.lastLength() + programCost*p.m.Stocks[0].Room.X*float64(len(p.Sheets)-len(q.Sheets))
	return cmp.Or(p.m.CompareMissing(p.Left, q.Left), cmp.Compare(cost, 0), sheets, cmp.Compare(longer, 0))
}

func (p *Plan) lastLength() float64 {
	if len(p.Sheets) == 0 {
		return 0
	}
	return p.m.Length(p.Sheets[len(p.Sheets)-1].Items)
}

// stockAt returns the stock of a plan's nth sheet, counting repeats.
func (p *Plan) stockAt(n int) int {
	for _, s := range p.Sheets {
		if n -= s.Repeat; n < 0 {
			return s.Stock
		}
	}
	return anyStock
}

func (p *Plan) count() (n int) {
	for _, s := range p.Sheets {
		n += s.Repeat
	}
	return n
}
