package job

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"nfpd/gcode"
	"nfpd/geom"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/order"
	"nfpd/internal/job/part"
	"nfpd/problem"
)

func polygon(xy ...float64) geom.Path {
	var ring geom.Ring
	for i := 0; i < len(xy); i += 2 {
		ring = append(ring, geom.Pt(xy[i], xy[i+1]))
	}
	return ring.Path()
}

func box(x, y, w, h float64) geom.Path { return polygon(x, y, x+w, y, x+w, y+h, x, y+h) }

func shaped(t testing.TB, outer geom.Path, holes ...geom.Path) string {
	p := part.Part{Shape: geom.Shape{Outer: outer}}
	for _, h := range holes {
		p.Holes = append(p.Holes, h.Reverse())
	}
	return dxf(t, p)
}

// straightPart returns a rectangle, a triangle, an L or a frame, in sizes that often match.
func (c chooser) straightPart(t testing.TB) string {
	w, h := pick(c, 40, 60, 60, 90, 120, 77.7), pick(c, 30, 45, 60, 60, 80, 51.3)
	var holes []geom.Path
	if c.IntN(3) == 0 {
		holes = append(holes, pick(c, box(4, 4, 14, 13), geom.Arc(geom.Pt(10, 10), 6.5, 0, 2*math.Pi)))
	}
	switch c.IntN(8) {
	case 0, 1:
		return shaped(t, polygon(0, 0, 2*w, 0, 0, 2*h), holes...)
	case 2:
		return shaped(t, polygon(0, 0, w, 0, pick(c, w/2, w/3, 1.2*w), h))
	case 3:
		return shaped(t, polygon(0, 0, 2*w, 0, 2*w, 25, 25, 25, 25, 2*h, 0, 2*h), holes...)
	case 4:
		return shaped(t, box(0, 0, 2*w+50, 2*h+50), box(15, 15, 2*w+20, 2*h+20))
	case 5:
		rounded := polygon(6, 0, w-6, 0, w, 6, w, h-6, w-6, h, 6, h, 0, h-6, 0, 6)
		for i := 1; i < len(rounded); i += 2 {
			rounded[i].Bulge = math.Tan(math.Pi / 8)
		}
		return shaped(t, rounded, holes...)
	}
	return shaped(t, box(0, 0, w, h), holes...)
}

func TestSeededJobsWithSharedLinesAreRightOnTheTable(t *testing.T) {
	corpus := corpusParts(t)
	runSeeded(t, func(c chooser) Input {
		files, list := map[string]string{}, "file,quantity,common_line\n"
		for n := range 1 + c.IntN(5) {
			name := fmt.Sprintf("p%d.dxf", n)
			if files[name], list = c.straightPart(t), list+fmt.Sprintf("%s,%d,%s\n", name, 1+c.IntN(8), pick(c, "", "", "", "yes", "yes", "no")); c.IntN(5) == 0 {
				files[name] = pick(c, corpus...)
			}
		}
		files["parts.csv"] = list
		settings := append(c.machine("laser", "router"), "cut.common_line=true", "sheet.width=900", fmt.Sprint("sheet.height=", pick(c, 260, 380)), "remnants.min_width=150")
		if *jobs == 1 {
			t.Log(settings)
		}
		in := input(t, files, settings...)
		if c.IntN(4) == 0 {
			in.Stock = fstest.MapFS{"default/odd.dxf": {Data: []byte(shaped(t, polygon(0, 0, 500, 0, 500, 170, 260, 190, 260, 330, 0, 330)))}}
		}
		return in
	})
}

func cutAndPierces(l *layout.Layout) (length float64, pierces int, material float64) {
	for _, s := range l.Sheets {
		length, pierces, material = length+float64(s.Repeat)*s.CutLength, pierces+s.Repeat*s.Pierces, material+float64(s.Repeat)*s.Width
	}
	last := l.Sheets[len(l.Sheets)-1]
	return length, pierces, material - last.Width + last.UsedLength
}

func TestSharedLinesSaveCuttingAndCostNoMaterial(t *testing.T) {
	tiles, gussets := map[string]string{"tile_x60.dxf": shaped(t, box(0, 0, 90, 60))}, map[string]string{"gusset_x40.dxf": shaped(t, polygon(0, 0, 120, 0, 0, 80))}
	router := []string{"machine.process=router", "cut.tab_width=6"}
	for name, c := range map[string]struct {
		files         map[string]string
		settings      []string
		cut, piercing float64
	}{
		"tiles on a laser":    {tiles, nil, 0.62, 0.4},
		"tiles on a knife":    {tiles, []string{"cut.kerf=0", "cut.lead_in=0"}, 0.62, 0.4},
		"tiles on a router":   {tiles, router, 0.66, 0.4},
		"gussets on a laser":  {gussets, nil, 0.66, 0.6},
		"gussets on a router": {gussets, router, 0.66, 0.6},
		"discs":               {map[string]string{"disc_x30.dxf": shaped(t, geom.Arc(geom.Point{}, 30, 0, 2*math.Pi))}, nil, 1, 1},
	} {
		t.Run(name, func(t *testing.T) {
			settings := append([]string{"sheet.width=1250", "sheet.height=400", "nest.budget=1000000"}, c.settings...)
			off, on := do(t, input(t, c.files, settings...)), do(t, input(t, c.files, append(settings, "cut.common_line=true")...))
			if on.Layout.Status != layout.Complete || len(on.Layout.Problems) > 0 {
				t.Fatal(on.Layout.Problems)
			}
			cut, pierces, material := cutAndPierces(on.Layout)
			wasCut, werePierces, wasMaterial := cutAndPierces(off.Layout)
			t.Logf("cut %.3f, pierces %d of %d, material %.3f", cut/wasCut, pierces, werePierces, material/wasMaterial)
			if cut > c.cut*wasCut || float64(pierces) > c.piercing*float64(werePierces) || material > wasMaterial {
				t.Fail()
			}
		})
	}
}

func TestAPartThatIsKeptOutKeepsItsSpacingAndItsWholeCost(t *testing.T) {
	tile := shaped(t, box(0, 0, 90, 60))
	r := do(t, input(t, map[string]string{"a.dxf": tile, "b.dxf": tile, "parts.csv": "file,qty,Common line\na.dxf,8,\nb.dxf,4,No\n"}, "cut.common_line=true", "sheet.height=160"))
	sheet := r.Layout.Sheets[0]
	for _, line := range sheet.Shared {
		if a, b := sheet.Placements[line.Placements[0]].Part, sheet.Placements[line.Placements[1]].Part; a != "a" || b != "a" {
			t.Errorf("%s shares with %s", a, b)
		}
	}
	rows := strings.Split(r.file("report.csv"), "\n")
	lengthOf := func(row string) (length float64) {
		_, _ = fmt.Sscan(strings.Split(row, ",")[7], &length)
		return length
	}
	if a, b := lengthOf(rows[1]), lengthOf(rows[2]); r.Layout.Status != layout.Complete || sheet.SharedLength < 400 || a > 8*300-sheet.SharedLength+0.2 || b != 4*300 {
		t.Errorf("%s: %v shared; %v and %v cut", r.Layout.Status, sheet.SharedLength, a, b)
	}
	if !strings.Contains(r.file("sheet-01.dxf"), "SHARED") {
		t.Error("the drawing shows no shared line")
	}
}

// A planner with another kerf stands for one with a fault.
func TestSharedLinesThatFailTheCheckAreCutPartByPart(t *testing.T) {
	in := input(t, map[string]string{"tile_x6.dxf": shaped(t, box(0, 0, 90, 60))}, "cut.common_line=true", "machine.process=router")
	o, err := order.Read(in.Source, in.Config, in.Sender)
	r := &run{Input: in, order: o, started: time.Now(), layout: &layout.Layout{Format: layout.Format}}
	if err = errors.Join(err, r.readParts(t.Context(), o.Lines)); err != nil {
		t.Fatal(err)
	}
	g := r.groups[0]
	wrong := g.Cut
	wrong.Kerf--
	g.planner, err = gcode.NewPlanner(wrong)
	if err = errors.Join(err, r.nest(t.Context(), g, r.groups), r.write(t.Context())); err != nil {
		t.Fatal(err)
	}
	if l := r.layout; l.Status != layout.Complete || len(l.Sheets) != 1 || l.Sheets[0].Pierces != 6 || len(l.Problems) != 1 || l.Problems[0].Code != problem.Internal {
		t.Errorf("%s on %d sheets: %v", l.Status, len(l.Sheets), l.Problems)
	}
}
