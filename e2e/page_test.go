package e2e

import (
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"nfpd/internal/base/testenv"
)

const hostileName = `<img src=x onerror=document.title='owned'>#&`

func TestThePageServesOnlyResultsAndOnlyToItsOwnHost(t *testing.T) {
	d, url := withPage(t, t.TempDir(), instant...)
	dropFolder(t, d.root, "a", map[string]string{"a.dxf": plate(40, 30)})
	d.results("out", 1)
	testenv.Write(t, d.path("private"), "private")
	must(t, os.Symlink("../../private", d.path("out", "a", "link")))
	for path, want := range map[string]int{
		"/": 200, "/healthz": 200, "/out/a/preview.pdf": 200, "/picture/out/a": 200,
		"/out/a/link": 404, "/out/a/source": 404, "/out/a/..%2f..%2fprivate": 404, "/.work/lock": 404, "/picture/out/..%2f..": 404,
	} {
		if got, _ := get(t, url+path, ""); got != want {
			t.Errorf("%s: %d, want %d", path, got, want)
		}
	}
	for host, want := range map[string]int{"localhost:7171": 200, "shop.example": 403, "localhost.shop.example": 403} {
		if got, _ := get(t, url+"/status.json", host); got != want {
			t.Errorf("Host %s: %d, want %d", host, got, want)
		}
	}
	response, err := http.Post(url+"/", "text/plain", nil)
	must(t, err)
	if must(t, response.Body.Close()); response.StatusCode != http.StatusMethodNotAllowed {
		t.Errorf("POST: %d", response.StatusCode)
	}
	must(t, os.RemoveAll(d.path("failed")))
	testenv.Write(t, d.path("failed.new"), "")
	d.waitFor("the fault to show", func() bool {
		_ = os.Remove(d.path("failed"))
		_ = os.Link(d.path("failed.new"), d.path("failed"))
		status, _ := get(t, url+"/healthz", "")
		return status == http.StatusServiceUnavailable
	})
}

func TestThePageInABrowser(t *testing.T) {
	chromium := testenv.Program(t, "chromium")
	d, url := withPage(t, t.TempDir(), instant...)
	dropFolder(t, d.root, "mixed #1", map[string]string{"a.dxf": plate(40, 30), hostileName + ".svg": openSquare})
	d.results("out", 1)
	dropFolder(t, d.root, "long", map[string]string{"job.toml": "nest.time = '10m'", "hook_x40.svg": string(testenv.Read(t, examples(t, "trailer-kit", "tie-down-hook_x6.svg")))})
	d.waitForLog(`first layout	{"job": "long"`)
	dropFolder(t, d.root, "next", map[string]string{"a.dxf": plate(40, 30)})
	dropFolder(t, d.root, "~rush", map[string]string{"a.dxf": plate(40, 30)})
	dropFolder(t, d.root, "later.hold", map[string]string{"a.dxf": plate(40, 30)})
	d.waitForLog("on hold")
	d.waitFor("the queue", func() bool { return metric(t, url, "nfpd_queue_length") == 2 })

	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --virtual-time-budget=1500 --dump-dom")
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	out, err := exec.Command(chromium, append(args, "--user-data-dir="+t.TempDir(), url)...).Output()
	must(t, err)
	page := string(out)
	wantText(t, page, `<h3 id="name">long</h3>`, "% utilisation on 1 sheet", `src="live.svg?v=`, "<li>next</li>", ">incomplete<",
		`href="out/mixed%20%231/preview.pdf"`, "&lt;img src=x", "gap of 2.540 mm", "<title>nfpd</title>",
		`in/~rush<div class="quiet">its name is that of a hidden file`, `"later.hold" is on hold`)
	if strings.Contains(page, "<img src=\"x\"") {
		t.Error("a file's name became markup")
	}
	_, picture := get(t, url+"/live.svg", "")
	wantText(t, picture, "<svg", "<path")
}
