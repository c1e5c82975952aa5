package e2e

import (
	"os"
	"testing"
)

// The folder is a root as format 1 left it after a kill: settings, a result, a remnant and a job in hand.
// It is never to be written again; a new format gets a folder beside it.
func TestWhatFormat1StoredStillOpens(t *testing.T) {
	root := t.TempDir()
	must(t, os.CopyFS(root, os.DirFS("testdata/format-1")))
	d := startDaemon(t, root, nil, append([]string{"--config", root + "/nfpd.toml"}, quick...)...)
	for _, dir := range d.results("out", 2) {
		nfpd(t, 0, "verify", dir)
	}
	if s := readLayout(t, d.path("out", "queued")).Sheets[0]; s.Material != "steel" || s.Stock != "stock/steel/offcut.dxf" || len(s.Placements) != 6 {
		t.Errorf("%d pieces on %q of %q", len(s.Placements), s.Stock, s.Material)
	}
}
