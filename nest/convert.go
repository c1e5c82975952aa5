package nest

import (
	"cmp"
	"slices"

	"nfpd/nest/internal/model"
	"nfpd/nest/internal/planning"
)

func (o Order) forModel(shapes []equals) model.Order {
	out := model.Order{Spacing: o.Spacing, Margin: o.Margin, SharedGap: o.SharedGap}
	for _, same := range shapes {
		p := o.Parts[same[0].part]
		for _, other := range same[1:] {
			p.Quantity += other.quantity
		}
		out.Parts = append(out.Parts, model.Part(p))
	}
	for _, s := range o.Stock {
		out.Stock = append(out.Stock, model.Sheet(s))
	}
	return out
}

// layoutOf turns a plan back into the order's terms. Equal parts take the places of their shape in turn.
func layoutOf(m *model.Model, shapes []equals, p *planning.Plan) Layout {
	var out Layout
	waiting := make([]equals, len(shapes))
	for k := range shapes {
		waiting[k] = slices.Clone(shapes[k])
	}
	for _, s := range p.Sheets {
		for left := s.Repeat; left > 0; {
			sheet := nameParts(m, waiting, s, left)
			out.Sheets, left = append(out.Sheets, sheet), left-sheet.Repeat
		}
	}
	for k, same := range waiting {
		for _, e := range same {
			if e.quantity > 0 {
				out.Unplaced = append(out.Unplaced, Unplaced{e.part, e.quantity, cmp.Or(m.Kinds[k].Unfit, ErrNoStock)})
			}
		}
	}
	slices.SortFunc(out.Unplaced, func(a, b Unplaced) int { return a.Part - b.Part })
	return out
}

// nameParts gives the items of a sheet to parts that are waiting, for as many of its repeats as the same parts last.
func nameParts(m *model.Model, waiting []equals, s planning.Sheet, most int) Sheet {
	wanted := map[int32]int{}
	for _, it := range s.Items {
		wanted[m.Poses[it.Pose].Kind]++
	}
	repeat := most
	for kind, n := range wanted {
		for repeat > 1 && !waiting[kind].supply(n, repeat) {
			repeat--
		}
	}
	sheet := Sheet{Stock: s.Stock, Repeat: repeat, Length: m.UsedLength(s.Items)}
	for _, it := range s.Items {
		same := &waiting[m.Poses[it.Pose].Kind]
		e := &(*same)[slices.IndexFunc(*same, func(e equal) bool { return e.quantity >= repeat })]
		at := Placement{Part: e.part}
		at.At, at.Rotation, at.Mirrored = m.Placement(it)
		sheet.Placements = append(sheet.Placements, e.place(at))
		for e.quantity -= repeat; len(*same) > 0 && (*same)[0].quantity == 0; {
			*same = (*same)[1:]
		}
	}
	slices.SortStableFunc(sheet.Placements, func(a, b Placement) int { return a.Part - b.Part })
	return sheet
}
