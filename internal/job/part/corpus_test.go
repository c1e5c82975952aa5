package part

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"testing"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/testenv"
	"nfpd/problem"
)

func TestCorpusReadsAsExpected(t *testing.T) {
	var cases []struct {
		File         string
		Parts, Holes int
		Area         float64    `json:"area_mm2"`
		Length       float64    `json:"cut_length_mm"`
		Box          [2]float64 `json:"bbox_mm"`
		Codes        []problem.Code
	}
	if err := json.Unmarshal(testenv.Read(t, testenv.Data(t, "corpus", "expected.json")), &cases); err != nil || len(cases) == 0 {
		t.Fatal("no cases: ", err)
	}
	for _, want := range cases {
		t.Run(want.File, func(t *testing.T) {
			f := Read(want.File, bytes.NewReader(testenv.Read(t, testenv.Data(t, "corpus", want.File))), drawing.Options{}, Options{})
			t.Log(len(f.Parts), f.Problems)
			if want.Codes != nil {
				if !slices.ContainsFunc(f.Problems, func(p problem.Problem) bool { return slices.Contains(want.Codes, p.Code) }) {
					t.Errorf("want a problem with one of the codes %v", want.Codes)
				}
				return
			}
			holes, area, length, box := 0, 0.0, 0.0, geom.BoxOf()
			for _, p := range f.Parts {
				holes, area, length, box = holes+len(p.Holes), area+p.Area(), length+p.CutLength(), box.Union(p.Outer.Bounds())
			}
			if len(f.Parts) != want.Parts || holes != want.Holes ||
				math.Abs(area/want.Area-1) > 0.005 || math.Abs(length/want.Length-1) > 0.005 ||
				math.Abs(box.Size().X-want.Box[0]) > 0.1 || math.Abs(box.Size().Y-want.Box[1]) > 0.1 {
				t.Errorf("got %d parts, %d holes, area %.2f, length %.2f, box %.3f; want %+v", len(f.Parts), holes, area, length, box.Size(), want)
			}
		})
	}
}
