package api

import (
	"slices"
	"strings"
	"testing"

	"nfpd/drawing"
	"nfpd/geom"
	"nfpd/internal/base/promise"
	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/part"
	"nfpd/problem"
)

func TestRoutesAndFieldsOfReleasesStay(t *testing.T) {
	spec := New(Daemon{}).spec
	var names []string
	for path, item := range spec.Paths {
		for method, has := range map[string]bool{"GET": item.Get != nil, "POST": item.Post != nil, "DELETE": item.Delete != nil} {
			if has {
				names = append(names, method+" "+path)
			}
		}
	}
	for name, schema := range spec.Components.Schemas.Map() {
		for field, s := range schema.Properties {
			names = append(names, strings.TrimSpace(name+"."+field+" "+s.Type))
		}
	}
	promise.Keep(t, "job-api", names)
}

func TestEveryCureIsASettingThatAJobTakes(t *testing.T) {
	cfg, err := config.Load("", []string{"import.mark_colors=[\"red\", \"blue\"]"})
	if err != nil {
		t.Fatal(err)
	}
	var cures []Cure
	for _, code := range []problem.Code{problem.OddSize, problem.OpenContour, problem.OpenLine, problem.Frame, problem.Counterbore} {
		p := problemsOf([]layout.Problem{{Severity: problem.Error, Code: code, File: "a.dxf", Places: layout.Line{{}, geom.Pt(4.979, 0)}}}, text.Inches)[0]
		if cures = append(cures, p.Cures...); len(p.Cures) == 0 {
			t.Errorf("%s has no cure", code)
		}
	}
	pens := pensOf("a.dxf", &drawing.Drawing{Strokes: []drawing.Stroke{{Layer: "Etch", Color: 0xff0000}}}, cfg.Base().Import.Parts.Roles)
	for _, c := range slices.Concat(cures, pens[0].Cures, pens[1].Cures) {
		if err := c.Changes.Check(cfg, ""); err != nil {
			t.Errorf("%s: %v", c.Label, err)
		}
	}
	cut := withRole(map[part.Role][]string{part.Mark: {"#ff0000", "#0000ff"}}, "colors", "#ff0000", part.Cut)
	if marked := cut["import.mark_colors"].(config.List); !slices.Equal(marked, config.List{"#0000ff"}) {
		t.Errorf("the other marks become %v", marked)
	}
}
