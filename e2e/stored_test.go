package e2e

import (
	"os"
	"testing"

	"nfpd/internal/app/api"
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

// This root has what release 2 added to format 1: a result's record, a key, shared lines and offcuts,
// and uploads with changes, a rush and a cancel. It too is never to be written again.
func TestWhatRelease2StoredStillOpens(t *testing.T) {
	root := t.TempDir()
	must(t, os.CopyFS(root, os.DirFS("testdata/format-1-release-2")))
	d, c := withAPI(t, root, "--config", root+"/nfpd.toml", "--set", "nest.time=1s")
	again := func(key string) api.Job {
		return decoded[api.Job](t, c.upload("/jobs", key, "other.dxf", plate(40, 30)), 202)
	}
	if done := c.ended(again("done"), "complete"); done.Folder != "out/done" || done.Programs[0].Offcuts != 1 {
		t.Errorf("%+v", done)
	}
	if rushed := c.ended(again("rushed"), "complete"); rushed.Placed != 3 || rushed.Material != "steel" {
		t.Errorf("%+v", rushed)
	}
	c.ended(again("cancelled"), "cancelled")
	for _, dir := range d.results("out", 2) {
		nfpd(t, 0, "verify", dir)
	}
}
