package layout

import (
	"encoding/json"
	"testing"

	"nfpd/internal/base/promise"
)

func TestAppendJSONAgreesWithMarshal(t *testing.T) {
	line := Line{{X: -0.25, Y: 1e-7}, {X: 120, Y: 3.1415926}}
	o := Outline{Area: 2349.7345, CutLength: 200, Outer: line, Holes: []Line{line, line}, Marks: []Line{line}, Slits: []Line{}}
	if want, err := json.Marshal(o); err != nil || string(o.AppendJSON(nil)) != string(want) {
		t.Errorf("got  %s\nwant %s (%v)", o.AppendJSON(nil), want, err)
	}
}

func TestFieldsOfReleasesStay(t *testing.T) {
	promise.Keep(t, "layout", promise.Fields[Layout](FileName))
}
