package e2e

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
)

const shop = `
[report]
currency = "EUR"
[remnants]
crop = true
min_width = 200
[materials.steel]
thickness = 3
density = 7.85
price = 2
stock = [{ width = 1000, height = 500 }, { width = 500, height = 400 }]
cut.kerf = 0.3
[materials.oak]
thickness = 6
grain = true
stock = [{ width = 900, height = 300, price = 30, count = 1 }]
`

const lShapedRemnant = `<svg width="420mm" height="320mm" viewBox="0 0 420 320"><path fill="none" stroke="red"
 d="M5 5H205V165H405V315H5Z M100 200a30 30 0 1 0 0 60a30 30 0 1 0 0-60z"/></svg>`

func shopFlags(t *testing.T) []string {
	return []string{"--config", testenv.Write(t, filepath.Join(t.TempDir(), "nfpd.toml"), shop)}
}

func TestTwoMaterialsTwoSizesAndAnOddRemnant(t *testing.T) {
	order, stock := copyCorpus(t, t.TempDir(), "dxf/solidworks-lid.dxf:1", "dxf/inventor-wrench.dxf:1", "dxf/oak-leaf-small-gaps.dxf:1", "dxf/librecad-bulge-slots.dxf:1"), t.TempDir()
	testenv.Write(t, filepath.Join(order, "parts.csv"), "file,quantity,material\nsolidworks-lid,20,steel\ninventor-wrench,12,Steel\nlibrecad-bulge-slots,3,steel\noak-leaf-small-gaps,6,oak\n")
	testenv.Write(t, filepath.Join(stock, "steel", "l.svg"), lShapedRemnant)
	dir := nestInto(t, 0, order, append(shopFlags(t), "--stock", stock)...)
	l := readLayout(t, dir)
	if s := l.Sheets[0]; s.Stock != "stock/steel/l.svg" || len(s.Outer) != 6 || len(*s.Holes) != 1 || len(s.Placements) < 8 {
		t.Errorf("the first sheet is %s, with %d pieces", s.Stock, len(s.Placements))
	}
	for _, s := range l.Sheets {
		for _, p := range s.Placements {
			if isOak := strings.HasPrefix(p.Part, "oak"); isOak != (s.Material == "oak") || isOak && math.Mod(p.Rotation, 180) != 0 || (s.Settings.Kerf == 0.2) != isOak {
				t.Errorf("%+v is on %s", p, s.Material)
			}
		}
	}
	judge(t, dir)
	wantText(t, pdfText(t, dir), "remnant stock/steel/l.svg", "steel, 3 mm", "EUR", " kg", "41 of 41")
}

func TestOneJobsRemnantIsUsedByTheNextAndOnlyOnce(t *testing.T) {
	d := startDaemon(t, t.TempDir(), nil, slices.Concat(shopFlags(t), quick)...)
	d.drop("steel/a_x2.dxf", plate(150, 150))
	first := d.results("out", 1)[0]
	s := readLayout(t, first).Sheets[0]
	wantText(t, string(testenv.Read(t, filepath.Join(first, s.GCode))), "(CROP)\nG0 X")
	must(t, os.Rename(filepath.Join(first, s.Remnant), d.path("stock", "steel", s.Remnant)))

	d.drop("steel/b.dxf", plate(100, 100))
	second := d.results("out", 2)[1]
	next := readLayout(t, second).Sheets[0]
	if !strings.HasPrefix(next.Stock, "stock/steel/remnant-01-") || next.Height != s.Height || next.Width > s.Width-s.UsedLength-5 || next.Width < s.Width-s.UsedLength-10 {
		t.Errorf("after %v of %v mm, the next job is on %s, %v × %v", s.UsedLength, s.Width, next.Stock, next.Width, next.Height)
	}
	testenv.Read(t, filepath.Join(second, next.Stock))
	d.drop("steel/c.dxf", plate(100, 100))
	if third := readLayout(t, d.results("out", 3)[2]).Sheets[0]; third.Stock != "" {
		t.Errorf("the third job is on %s too", third.Stock)
	}
	judge(t, first)
}

func TestWhenStockRunsOutTheRestIsListed(t *testing.T) {
	order := t.TempDir()
	for name, content := range map[string]string{
		"big.dxf": plate(400, 270), "urgent.dxf": plate(200, 270), "job.toml": `material = "oak"`, "parts.csv": "file,qty,priority\nbig,2,\nurgent,2,5\n",
	} {
		testenv.Write(t, filepath.Join(order, name), content)
	}
	l := readLayout(t, nestInto(t, 3, order, shopFlags(t)...))
	if l.Status != layout.Partial || l.Placed()["urgent"] != 2 || len(l.Unplaced) != 1 || l.Unplaced[0].Quantity != 1 {
		t.Errorf("placed %v, unplaced %v", l.Placed(), l.Unplaced)
	}
	testenv.Write(t, filepath.Join(order, "job.toml"), `material = "teak"`)
	wantText(t, string(testenv.Read(t, filepath.Join(nestInto(t, 1, order, shopFlags(t)...), "error.txt"))), "the known ones are oak, steel")
}

func TestTheReportAddsUpAndNamesStayText(t *testing.T) {
	order := t.TempDir()
	names := []string{"=1+2", "Ελλάδα Жук Ærø", "法兰", "ᚠ"}
	for _, name := range names {
		testenv.Write(t, filepath.Join(order, name+"_x2.dxf"), plate(100, 100))
	}
	dir := nestInto(t, 0, order, append(shopFlags(t), "--material", "steel", "--set", "remnants.min_width=0", "--set", "report.paper=letter")...)
	rows, err := csv.NewReader(strings.NewReader(string(testenv.Read(t, filepath.Join(dir, "report.csv"))))).ReadAll()
	must(t, err)
	sum := func(heading string) (total float64) {
		for _, row := range rows[1:] {
			v, _ := strconv.ParseFloat(row[slices.Index(rows[0], heading)], 64)
			total += v
		}
		return total
	}
	const kgPerMM2 = 3 * 7.85e-6
	if rows[1][0] != "'=1+2" || sum("quantity") != 8 || math.Abs(sum("weight_kg")-8*(1e4-16*math.Pi)*kgPerMM2) > 0.001 || math.Abs(sum("cost")-2*500*400*kgPerMM2) > 0.001 {
		t.Errorf("got %q", rows)
	}
	text := pdfText(t, dir)
	wantText(t, text, names[0], names[1], "[U+16A0]")
	if _, err := os.Stat("/usr/share/fonts/truetype/wqy/wqy-microhei.ttc"); err == nil {
		wantText(t, text, names[2])
	} else if !strings.Contains(text, names[2]) {
		wantText(t, text, "[U+6CD5]")
	}
}
