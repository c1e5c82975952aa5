package layout

import (
	"encoding/json"
	"slices"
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

func TestALineIsReadAlikeHoweverItIsSpaced(t *testing.T) {
	want := Line{{X: -0.25, Y: 1e-7}, {X: 120, Y: 3}}
	for _, text := range []string{`[[-0.25,1e-7],[120,3]]`, `[[-0.25, 1e-7], [120,3]]`, `[[-0.25,1e-7,9],[120,3]]`} {
		var got Line
		if err := json.Unmarshal([]byte(text), &got); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %v, %v", text, got, err)
		}
	}
	for _, text := range []string{`[["1",2]]`, `[[1e999,2]]`, `[[[1,2]]]`} {
		if err := json.Unmarshal([]byte(text), new(Line)); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}
