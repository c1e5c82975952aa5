package job

import (
	"bytes"
	"cmp"
	"io/fs"
	"math"
	"path"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/job/config"
	"nfpd/internal/job/order"
	"nfpd/internal/job/part"
	"nfpd/internal/job/result"
	"nfpd/nest"
	"nfpd/problem"
)

// stock is a sheet that a group can be cut from.
type stock struct {
	nest.Stock
	shape geom.Shape
	price float64
	file  File // of a remnant
}

func (r *run) findStock(g *group) {
	g.stock = r.readRemnants(g)
	perArea := g.Material.Price * g.Material.Weight(1)
	for _, s := range g.Material.Stock {
		if perArea == 0 && s.Price > 0 { // a size with no price is taken to cost the same for its area
			perArea = s.Price / (s.Width * s.Height)
		}
	}
	for i := range g.stock {
		g.stock[i].price = perArea * g.stock[i].shape.Area()
	}
	for _, s := range g.Material.Stock {
		if price := cmp.Or(s.Price, perArea*s.Width*s.Height); s.Count != 0 {
			g.stock = append(g.stock, stock{
				Stock: nest.Stock{Width: s.Width, Height: s.Height, Count: max(0, s.Count), Cost: price},
				shape: geom.Shape{Outer: geom.Box{Max: geom.Pt(s.Width, s.Height)}.Ring().Path()}, price: price,
			})
		}
	}
}

func (r *run) readRemnants(g *group) (found []stock) {
	const mostRemnants = 500
	if r.Stock == nil {
		return nil
	}
	dir := cmp.Or(g.Material.Name, result.DefaultShelf)
	entries, _ := fs.ReadDir(r.Stock, dir) // no folder, no remnants
	for _, e := range entries {
		if !e.Type().IsRegular() || order.IsClutter(e.Name()) || !part.IsDrawing(e.Name()) || len(found) == mostRemnants {
			continue
		}
		name := path.Join(dir, e.Name())
		// A job's own import settings are for its parts; they must not resize the shop's stock.
		s, err := readRemnant(order.FileIn(r.Stock, name), r.Config.Base().Import)
		if err != nil {
			p := problem.From(err, problem.Stock)
			r.note(problem.Warn(problem.Stock, "this remnant is not used: %s", p.Cause).Fix(p.Cure).In(path.Join(result.StockFolder, name)))
			continue
		}
		found = append(found, s)
	}
	return found
}

func readRemnant(file order.File, settings config.Import) (stock, error) {
	const longest = 20_000
	if order.IsConflictCopy(file.Name) {
		return stock{}, problem.Reject(problem.Stock, "it is a sync tool's conflict copy").Fix("delete it, or rename it if it is a piece of its own")
	}
	data, err := file.Read()
	if err != nil {
		return stock{}, err
	}
	f := part.Read(file.Name, bytes.NewReader(data), drawing.Options{Assume: settings.Scale.Assume}, part.Options{Gap: settings.Parts.Gap, KeepFrames: true})
	switch {
	case f.HasError():
		return stock{}, f.Problems[0]
	case len(f.Parts) > 1:
		return stock{}, problem.Reject(problem.Stock, "it has %d outlines", len(f.Parts)).Fix("save each piece in a file of its own")
	}
	box := f.Parts[0].Outer.Bounds()
	if box.Size().Len() > longest {
		return stock{}, problem.Reject(problem.Stock, "it is %s", part.Size(box.Size())).Fix("check its units")
	}
	shape := f.Parts[0].Shape.Transform(geom.Translate(box.Min.Mul(-1)))
	s := stock{Stock: nest.Stock{Width: box.Size().X, Height: box.Size().Y, Count: 1, Remnant: true}, shape: shape, file: File{file.Name, data}}
	if math.Abs(shape.Area()-s.Width*s.Height) > 1e-3 {
		s.Outline = &shape
	}
	return s, nil
}
