package e2e

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"nfpd/internal/base/testenv"
)

func TestNFPOfTwoFiles(t *testing.T) {
	dir := t.TempDir()
	svg := func(name, d string) string {
		return testenv.Write(t, filepath.Join(dir, name), `<svg width="100mm" height="100mm" viewBox="0 0 100 100"><path d="`+d+`"/></svg>`)
	}
	// A is 20 square, with holes of 7 by 6 and 4 by 4. B is 4 square, and drawn 50 to the right.
	a, b := svg("a.svg", "M0 80h20v20H0zM2 92h7v6H2zM12 84h4v4h-4z"), svg("b.svg", "M50 96h4v4h-4z")
	out, _ := nfpd(t, 0, "nfp", a, b, "--json", "--probe=-47,3", "--probe=-38,12", "--probe=-38,12.125", "--out", filepath.Join(dir, "nfp.png"))
	wantText(t, out, `{"area":570,"holes":1,"loops":[[[-54,-4],[-30,-4]`, `"segments":[],"points":[[-38,12]],"probes":["apart","touch","overlap"]}`)
	wantText(t, string(testenv.Read(t, filepath.Join(dir, "nfp.png"))), "PNG")
	nfpd(t, 2, "nfp", a, b, "--probe=3")
}

const tinyInstance = `{"name": "tiny", "strip_height": 4, "items": [
 {"id": 7, "demand": 2, "allowed_orientations": [0, 180], "shape": {"type": "simple_polygon", "data": [[0,0],[3,0],[3,1],[1,1],[1,3],[0,3],[0,0]]}},
 {"id": 9, "demand": 1, "allowed_orientations": [0], "shape": {"type": "rectangle", "data": {"x_min": 0, "y_min": 0, "width": 1, "height": 2}}}]}`

func TestBenchCommands(t *testing.T) {
	dir := t.TempDir()
	instance := testenv.Write(t, filepath.Join(dir, "tiny.json"), tinyInstance)
	out, _ := nfpd(t, 0, "bench", "nfp", instance, "--rotations", "0,90", "--json")
	var result struct {
		NFPs  int
		Pairs [][4]float64
	}
	if must(t, json.Unmarshal([]byte(out), &result)); len(result.Pairs) != 16 || result.Pairs[11] != [4]float64{2, 3, 9, 0} || result.NFPs%16 != 0 {
		t.Errorf("got %+v", result)
	}
	nfpd(t, 0, "bench", "nest", instance, "--out", dir, "--time", "1m")
	if l := readLayout(t, dir); l.Sheets[0].Utilization < 0.9999 || l.Parts[1].ID != "9" {
		t.Errorf("got %+v", l.Sheets)
	}
}

func TestInterruptingANestKeepsTheBestSoFar(t *testing.T) {
	dir := t.TempDir()
	cmd := exec.Command(binary, "nest", examples(t, "trailer-kit", "tie-down-hook_x6.svg"), examples(t, "trailer-kit", "gusset_x8.dxf"),
		examples(t, "trailer-kit", "angle-bracket_x8.dxf"), "--out", dir, "--time", "1h")
	progress, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	_, err = progress.Read(make([]byte, 100)) // the first layout
	must(t, err)
	must(t, cmd.Process.Signal(syscall.SIGINT))
	must(t, cmd.Wait())
	if _, placed, _ := readLayout(t, dir).Totals(); placed != 22 {
		t.Errorf("%d pieces", placed)
	}
}
