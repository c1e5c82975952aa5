package nest

import (
	"cmp"
	"slices"
)

func (o Order) forModel() modelOrder {
	out := modelOrder{Spacing: o.Spacing, Margin: o.Margin}
	for _, p := range o.Parts {
		out.Parts = append(out.Parts, modelPart(p))
	}
	for _, s := range o.Stock {
		out.Stock = append(out.Stock, modelSheet(s))
	}
	return out
}

// layoutOf turns a plan back into the order's terms.
func layoutOf(m *model, p *plan) Layout {
	var out Layout
	for _, s := range p.sheets {
		sheet := Sheet{Stock: s.stock, Repeat: s.repeat, Length: m.usedLength(s.items)}
		for _, it := range s.items {
			at := Placement{Part: int(m.poses[it.pose].kind)}
			at.At, at.Rotation, at.Mirrored = m.placement(it)
			sheet.Placements = append(sheet.Placements, at)
		}
		slices.SortStableFunc(sheet.Placements, func(a, b Placement) int { return a.Part - b.Part })
		out.Sheets = append(out.Sheets, sheet)
	}
	for k, n := range p.left {
		if n > 0 {
			out.Unplaced = append(out.Unplaced, Unplaced{k, n, cmp.Or(m.kinds[k].unfit, ErrNoStock)})
		}
	}
	return out
}
