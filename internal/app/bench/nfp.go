// Package bench measures the engine and the search on benchmark instances.
// Start at [NFPs] and [Nest].
package bench

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"time"

	"nfpd/geom"
	"nfpd/internal/app/esicup"
	"nfpd/orbital"
)

// Pair is two logical shapes and their no-fit polygon. In JSON it is [i, j, area, holes].
type Pair [4]float64

// NFPResult is the outcome of NFPs.
type NFPResult struct {
	NFPs    int     `json:"nfps"`
	Seconds float64 `json:"seconds"`
	Pairs   []Pair  `json:"pairs"`
}

// Rate returns no-fit polygons per second.
func (r NFPResult) Rate() float64 { return float64(r.NFPs) / r.Seconds }

// LoadPairs reads a file of reference pairs.
func LoadPairs(path string) (pairs []Pair, rotations []float64, err error) {
	var file struct {
		Rotations []float64 `json:"rotations_deg"`
		Pairs     []Pair    `json:"pairs"`
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	if err := json.Unmarshal(data, &file); err != nil || len(file.Pairs) == 0 {
		return nil, nil, fmt.Errorf(`%s has no list of "pairs"`, path)
	}
	return file.Pairs, file.Rotations, nil
}

// prepare returns each item in each rotation, on the finest decimal grid that holds them all.
func prepare(in *esicup.Instance, rotations []float64) (shapes []*orbital.Shape, scale float64, err error) {
	var polygons []geom.Polygon
	reach := 1e-9
	for _, it := range in.Items {
		// Areas do not depend on where a shape lies. A whole step keeps decimals as they are.
		middle := geom.BoxOf(it.Shape.Outer...).Center()
		for _, degrees := range rotations {
			t := geom.Translate(geom.Pt(-math.Round(middle.X), -math.Round(middle.Y))).Then(geom.Rotate(degrees))
			p := it.Shape.Shape().Transform(t).Flatten(1)
			box := geom.BoxOf(p.Outer...)
			polygons, reach = append(polygons, p), max(reach, -box.Min.X, -box.Min.Y, box.Max.X, box.Max.Y)
		}
	}
	scale = math.Pow10(int(math.Floor(math.Log10(orbital.MaxCoordinate / reach))))
	for i, p := range polygons {
		s, err := orbital.Prepare(orbital.Snap(p, geom.Scale(scale, scale)))
		if err != nil {
			return nil, 0, fmt.Errorf("item %d: %w", in.Items[i/len(rotations)].ID, err)
		}
		shapes = append(shapes, s)
	}
	return shapes, scale, nil
}

// NFPs computes the given pairs, or all if there are none, on one thread. It goes
// over them again until least has passed, and counts every computation. Shapes are prepared once, untimed.
func NFPs(in *esicup.Instance, rotations []float64, pairs []Pair, least time.Duration) (NFPResult, error) {
	shapes, scale, err := prepare(in, rotations)
	if err != nil {
		return NFPResult{}, err
	}
	r := NFPResult{Pairs: append([]Pair{}, pairs...)}
	for k := 0; len(pairs) == 0 && k < len(shapes)*len(shapes); k++ {
		r.Pairs = append(r.Pairs, Pair{float64(k / len(shapes)), float64(k % len(shapes))})
	}
	for k, p := range r.Pairs {
		if min(p[0], p[1]) < 0 || max(p[0], p[1]) >= float64(len(shapes)) {
			return r, fmt.Errorf("the pair (%g, %g) is beyond the %d shapes; check the rotations", p[0], p[1], len(shapes))
		}
		region, err := orbital.NoFit(shapes[int(p[0])], shapes[int(p[1])])
		if err != nil {
			return r, fmt.Errorf("pair (%g, %g): %w", p[0], p[1], err)
		}
		r.Pairs[k][2], r.Pairs[k][3] = region.Area()/scale/scale, float64(region.Holes())
	}
	for start := time.Now(); r.NFPs == 0 || r.Seconds < least.Seconds(); r.Seconds = time.Since(start).Seconds() {
		for _, p := range r.Pairs {
			if _, err := orbital.NoFit(shapes[int(p[0])], shapes[int(p[1])]); err != nil {
				return r, err
			}
		}
		r.NFPs += len(r.Pairs)
	}
	return r, nil
}
