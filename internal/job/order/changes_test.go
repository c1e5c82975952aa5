package order

import (
	"strings"
	"testing"
	"testing/fstest"

	"nfpd/drawing"
	"nfpd/internal/job/config"
)

func TestChangesOutrankTheListAndTouchOnlyTheirFiles(t *testing.T) {
	cfg, err := config.Load("", nil)
	if err != nil {
		t.Fatal(err)
	}
	read := func(changes string) (*Order, error) {
		return Read(fstest.MapFS{
			"j/a.dxf": {}, "j/b.dxf": {}, "j/parts.csv": {Data: []byte("file,qty,units\na,0,in\nb,2,in\n")},
			"j/job.toml": {Data: []byte("nest.spacing = 7\nsheet.margin = 3")}, "j/" + ChangesName: {Data: []byte(changes)},
		}, cfg, Sender{Name: "job"})
	}
	o, err := read("quantities.'a.dxf' = 5\nsettings.nest.spacing = 9\n[files.'a.dxf']\n'import.force_units' = 'cm'")
	if err != nil || len(o.Lines) != 2 || len(o.Problems) != 1 || !strings.Contains(o.Problems[0].Cause, "is 5 by job-changes.toml, and not the 0") {
		t.Fatal(err, o.Problems)
	}
	s, a, b := o.Config.Base(), o.Lines[0], o.Lines[1]
	if a.Quantity != 5 || b.Quantity != 2 || s.Nest.Spacing != 9 || s.Sheet.Margin != 3 ||
		a.Settings(s).Import.Scale.Force != drawing.Centimetre || b.Settings(s).Import.Scale.Force != drawing.Inch {
		t.Errorf("%+v, %+v", a, b)
	}
	for changes, want := range map[string]string{
		"quantities.'c.dxf' = 5": "no such drawing", "quantity.'a.dxf' = 5": "only the tables", "quantities.'a.dxf' = -1": "below 0",
		"settings.machine.units = 'in'": "machine's settings", "files.'a.dxf'.cut.kerf = 1": "the whole job",
	} {
		if _, err := read(changes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", changes, err, want)
		}
	}
}

func TestAMendedDrawingKeepsItsQuantityButNotItsCure(t *testing.T) {
	cfg, err := config.Load("", nil)
	if err != nil {
		t.Fatal(err)
	}
	o, err := Read(fstest.MapFS{
		"error.txt": {Data: []byte(`Job "a" FAILED: nothing is to be cut.`)}, "a.dxf": {}, "source/a.dxf": {}, "source/b.dxf": {},
		"source/" + ChangesName: {Data: []byte("quantities = {'a.dxf' = 4, 'b.dxf' = 5}\nfiles.'a.dxf'.import.force_units = 'in'")},
	}, cfg, Sender{Name: "a"})
	if err != nil || len(o.Lines) != 2 || o.Lines[0].Quantity != 4 || o.Lines[0].Import != nil || o.Lines[1].Quantity != 5 {
		t.Errorf("%v: %+v", err, o.Lines)
	}
}

func TestTheOuterChangesOutrankThoseThatCameInAFolder(t *testing.T) {
	cfg, err := config.Load("", nil)
	if err != nil {
		t.Fatal(err)
	}
	o, err := Read(fstest.MapFS{
		"j/a.dxf": {}, "j/b.dxf": {}, "j/" + ChangesName: {Data: []byte("quantities = {'a.dxf' = 4, 'b.dxf' = 5}")}, ChangesName: {Data: []byte("quantities.'j/b.dxf' = 6")},
	}, cfg, Sender{Name: "a"})
	if err != nil || len(o.Lines) != 2 || o.Lines[0].Quantity != 4 || o.Lines[1].Quantity != 6 {
		t.Errorf("%v: %+v", err, o.Lines)
	}
}
