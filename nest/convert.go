package nest

import (
	"cmp"
	"slices"

	"nfpd/nest/internal/model"
	"nfpd/nest/internal/planning"
)

func (o Order) forModel() model.Order {
	out := model.Order{Spacing: o.Spacing, Margin: o.Margin}
	for _, p := range o.Parts {
		out.Parts = append(out.Parts, model.Part(p))
	}
	for _, s := range o.Stock {
		out.Stock = append(out.Stock, model.Sheet(s))
	}
	return out
}

// layoutOf turns a plan back into the order's terms.
func layoutOf(m *model.Model, p *planning.Plan) Layout {
	var out Layout
	for _, s := range p.Sheets {
		sheet := Sheet{Stock: s.Stock, Repeat: s.Repeat, Length: m.UsedLength(s.Items)}
		for _, it := range s.Items {
			at := Placement{Part: int(m.Poses[it.Pose].Kind)}
			at.At, at.Rotation, at.Mirrored = m.Placement(it)
			sheet.Placements = append(sheet.Placements, at)
		}
		slices.SortStableFunc(sheet.Placements, func(a, b Placement) int { return a.Part - b.Part })
		out.Sheets = append(out.Sheets, sheet)
	}
	for k, n := range p.Left {
		if n > 0 {
			out.Unplaced = append(out.Unplaced, Unplaced{k, n, cmp.Or(m.Kinds[k].Unfit, ErrNoStock)})
		}
	}
	return out
}
