// Package nesttest has the shapes and orders that the tests of the search's layers share.
package nesttest

import (
	"math"
	"slices"
	"testing"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

// Rect returns a rectangle with a corner at the origin.
func Rect(w, h float64) geom.Shape {
	return geom.Shape{Outer: geom.Box{Max: geom.Pt(w, h)}.Ring().Path()}
}

// Disc returns a disc about the origin.
func Disc(r float64) geom.Shape { return geom.Shape{Outer: geom.Arc(geom.Point{}, r, 0, 2*math.Pi)} }

// Holed returns a shape with another, moved, as its hole.
func Holed(s, hole geom.Shape, x, y float64) geom.Shape {
	s.Holes = append(s.Holes, hole.Outer.Transform(geom.Translate(geom.Pt(x, y))).Reverse())
	return s
}

// Polygon returns the shape with the given corners.
func Polygon(xy ...float64) geom.Shape {
	var ring geom.Ring
	for p := range slices.Chunk(xy, 2) {
		ring = append(ring, geom.Pt(p[0], p[1]))
	}
	return geom.Polygon{Outer: ring}.Shape()
}

// Mixed returns a concave part, a round one and a pointed one.
func Mixed() []model.Part {
	return []model.Part{
		{Shape: Polygon(0, 0, 120, 0, 120, 30, 30, 30, 30, 90, 0, 90), Quantity: 9},
		{Shape: Disc(33), Quantity: 7}, {Shape: Polygon(0, 0, 110, 0, 20, 70), Quantity: 9},
	}
}

// Model returns parts on one size of sheet, with a spacing of 5 and a margin of 10.
func Model(t testing.TB, width, height float64, parts ...model.Part) *model.Model {
	t.Helper()
	m, err := model.New(t.Context(), model.Order{Parts: parts, Stock: []model.Sheet{{Width: width, Height: height}}, Spacing: 5, Margin: 10}, 1)
	if err != nil {
		t.Fatal(err)
	}
	return m
}
