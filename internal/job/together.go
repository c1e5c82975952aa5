package job

import (
	"context"

	"nfpd/internal/base/parallel"
	"nfpd/internal/job/layout"
)

// cutSheets cuts a group's sheets on several threads. Each has a run and a planner of its own, and those are joined in the sheets' order.
func (r *run) cutSheets(g *group) error {
	type outcome struct {
		run
		group group
		err   error
	}
	outcomes, first := make([]outcome, len(g.nested.Sheets)), len(r.layout.Sheets)+1
	parallel.Each(r.threads(), len(outcomes), func(i int) {
		o := &outcomes[i]
		if r.isUnwanted() {
			o.err = context.Canceled
			return
		}
		o.run, o.group = run{Input: r.Input, order: r.order, units: r.units, layout: &layout.Layout{}}, *g
		o.group.planner = g.planner.Fork()
		if o.err = o.cutSheet(&o.group, g.nested.Sheets[i], first+i); o.err == nil {
			o.pages[0].Abridge()
		}
	})
	for _, o := range outcomes {
		if o.err != nil {
			return o.err
		}
		g.planner.Join(o.group.planner)
		r.layout.Sheets, r.layout.Problems = append(r.layout.Sheets, o.layout.Sheets...), append(r.layout.Problems, o.layout.Problems...)
		r.files, r.used = append(r.files, o.files...), append(r.used, o.used...)
		r.stock, r.pages = append(r.stock, o.stock...), append(r.pages, o.pages...)
	}
	return nil
}
