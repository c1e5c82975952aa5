// Package esicup reads benchmark instances in the JSON format of jagua-rs.
// Start at [Load].
package esicup

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"

	"nfpd/geom"
	"nfpd/nest"
)

// Instance is a strip-packing problem.
type Instance struct {
	Name   string  `json:"name"`
	Height float64 `json:"strip_height"`
	Items  []Item  `json:"items"`
}

// Item is a shape and how many of it are wanted.
type Item struct {
	ID        int       `json:"id"`
	Demand    int       `json:"demand"`
	Rotations []float64 `json:"allowed_orientations"` // nil for any angle
	Shape     Shape     `json:"shape"`
}

// Shape is a polygon in any of the format's three forms.
type Shape struct{ geom.Polygon }

// UnmarshalJSON implements json.Unmarshaler.
func (s *Shape) UnmarshalJSON(data []byte) error {
	var tagged struct {
		Type string
		Data json.RawMessage
	}
	if err := json.Unmarshal(data, &tagged); err != nil {
		return err
	}
	var body struct {
		Outer         [][2]float64
		Inner         [][][2]float64
		X             float64 `json:"x_min"`
		Y             float64 `json:"y_min"`
		Width, Height float64
	}
	var err error
	switch tagged.Type {
	case "simple_polygon":
		err = json.Unmarshal(tagged.Data, &body.Outer)
	case "polygon", "rectangle":
		err = json.Unmarshal(tagged.Data, &body)
	default:
		err = fmt.Errorf("the shape type %q is not known", tagged.Type)
	}
	if s.Outer = ring(body.Outer); tagged.Type == "rectangle" {
		s.Outer = geom.BoxOf(geom.Pt(body.X, body.Y), geom.Pt(body.X+body.Width, body.Y+body.Height)).Ring()
	}
	for _, hole := range body.Inner {
		s.Holes = append(s.Holes, ring(hole))
	}
	return err
}

func ring(points [][2]float64) (r geom.Ring) {
	for _, p := range points {
		r = append(r, geom.Pt(p[0], p[1]))
	}
	if r = slices.Compact(r); len(r) > 1 && r[0] == r[len(r)-1] {
		return r[:len(r)-1]
	}
	return r
}

// Load reads an instance.
func Load(path string) (*Instance, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var in Instance
	if err := json.Unmarshal(data, &in); err != nil {
		return nil, fmt.Errorf("%s is not a jagua-rs instance: %w", path, err)
	}
	if len(in.Items) == 0 {
		return nil, fmt.Errorf("%s has no items; give a strip-packing instance in the format of jagua-rs", path)
	}
	for _, it := range in.Items {
		if slices.ContainsFunc(it.Shape.Rings(), func(r geom.Ring) bool { return len(r) < 3 }) {
			return nil, fmt.Errorf("%s: item %d has a ring of fewer than three points", path, it.ID)
		}
	}
	return &in, nil
}

// Order returns the instance as parts on a roll, with no spacing or margin.
func (in *Instance) Order() nest.Order {
	order := nest.Order{Stock: []nest.Stock{{Width: math.Inf(1), Height: in.Height}}}
	for _, it := range in.Items {
		order.Parts = append(order.Parts, nest.Part{Shape: it.Shape.Shape(), Quantity: it.Demand, Rotations: it.Rotations, AnyAngle: it.Rotations == nil})
	}
	return order
}

// Density returns the share of a strip of the given length that the items cover.
func (in *Instance) Density(length float64) float64 {
	area := 0.0
	for _, it := range in.Items {
		area += it.Shape.Shape().Area() * float64(it.Demand)
	}
	return area / (length * in.Height)
}
