package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"nfpd/internal/app/api"
	"nfpd/internal/base/testenv"
)

func TestAJobIsSentMendedCutAndSteeredThroughEveryRoute(t *testing.T) {
	d, c := withAPI(t, t.TempDir(), sets("materials.ply.thickness=6", "nest.time=0.5s", "sheet.width=1000", "sheet.height=600")...)
	files := []string{"big_x2.dxf", falseUnit, "true.dxf", strings.Replace(plate(18, 18), "70\n4", "70\n1", 1), "material", "PLY"}
	read := decoded[api.Inspection](t, c.upload("/inspect", "", files...), 200)
	if len(read.Files) != 2 || read.Files[0].Quantity != 2 || read.Files[0].Picture == "" || read.Files[1].Parts[0].Width != 457.2 || !strings.HasPrefix(read.Files[1].Parts[0].Picture, "<svg") {
		t.Fatalf("%.900v", read)
	}
	first := c.ended(c.send(files...), "partial")
	wantText(t, decoded[api.Drawing](t, c.get("/jobs/"+first.ID+"/drawing?file=big_x2.dxf"), 200).Picture, "<svg")
	cure, _ := json.Marshal(first.Problems[0].Cures[0].Changes)
	mended := c.ended(decoded[api.Job](t, c.post("/jobs/"+first.ID+"/retry", string(cure)), 202), "complete")
	// The cure lasts through another retry, and leaves the other file in inches.
	last := c.ended(decoded[api.Job](t, c.post("/jobs/"+mended.ID+"/retry", `{"quantities": {"big_x2.dxf": 1}, "settings": {"nest": {"spacing": 9, "seed": 4}}}`), 202), "complete")
	l := readLayout(t, d.path(last.Folder))
	if last.Material != "ply" || last.Placed != 2 || l.Parts[1].Area < 5e4 || l.Sheets[0].Settings.Spacing != 9 {
		t.Fatalf("%+v", last)
	}
	wantText(t, pdfText(t, d.path(last.Folder)), `big_x2.dxf: import.force_units = "mm"`, "nest.spacing = 9")
	if sheet := decoded[api.Sheet](t, c.get("/jobs/"+last.ID+"/sheets/1"), 200); len(sheet.Cuts) != 4 || sheet.Cut {
		t.Errorf("%+v", sheet)
	}
	for _, want := range []int{last.Programs[0].Offcuts, 0} {
		if cut := decoded[api.Shelved](t, c.post("/jobs/"+last.ID+"/sheets/1/cut", ""), 200); !cut.Cut || len(cut.Remnants) != want {
			t.Errorf("%+v, want %d remnants", cut, want)
		}
	}
	if stock := decoded[api.Stock](t, c.get("/stock"), 200); stock.Shelves[1].Count == 0 || stock.Shelves[1].Count != last.Programs[0].Offcuts {
		t.Errorf("%.300v", stock)
	}

	long := c.send(endless(t)...)
	d.waitForLog(`first layout	{"job": "long"`)
	plain, unwanted, urgent := c.send("plain.dxf", plate(40, 30)), c.send("unwanted.dxf", plate(40, 30)), c.send("urgent.dxf", plate(40, 30))
	decoded[api.Job](t, c.post("/jobs/"+unwanted.ID+"/cancel", ""), 200)
	testenv.Read(t, d.path(c.ended(unwanted, "cancelled").Folder, "source", "unwanted.dxf"))
	decoded[api.Job](t, c.post("/jobs/"+urgent.ID+"/rush", ""), 200)
	c.ended(urgent, "complete")
	dropFolder(t, d.root, "Rush order", map[string]string{"a.dxf": plate(40, 30)})
	d.waitForLog(`"in": "out/Rush order"`)
	if queued := decoded[api.Page](t, c.get("/jobs?state=queued&q=PLAIN"), 200); len(queued.Jobs) != 1 || c.post("/jobs/"+plain.ID+"/finish", "").status != 409 {
		t.Errorf("%+v", queued)
	}
	d.waitFor("the long job to go on", func() bool { return c.post("/jobs/"+long.ID+"/finish", "").status == 200 })
	if c.ended(long, "complete").Placed != 40 || c.post("/jobs/"+long.ID+"/cancel", "").status != 409 {
		t.Error("the long job is not whole, or could be cancelled after its end")
	}
	c.ended(plain, "complete")

	var names []string
	for page := (api.Page{Next: "start"}); page.Next != ""; {
		page = decoded[api.Page](t, c.get("/jobs?limit=3&cursor="+strings.TrimPrefix(page.Next, "start")), 200)
		for _, j := range page.Jobs {
			names = append(names, j.Name)
		}
	}
	wantText(t, strings.Join(names, ",")+".", "Rush order,urgent,unwanted,plain,long,big_x2+1,big_x2+1,big_x2+1.")
	cookie := c.post("/session", "").header.Get("Set-Cookie")
	wantText(t, cookie, "HttpOnly", "SameSite=Strict")
	if c.do(http.MethodDelete, "/session", nil, "Authorization", "", "Cookie", strings.Split(cookie, ";")[0]).status != 204 {
		t.Error("the cookie is refused")
	}
	for path, operations := range c.spec.Paths {
		for method := range operations {
			if !c.seen[method+" "+path] {
				t.Errorf("no answer of %s %s has been held against its description", method, path)
			}
		}
	}

	_, metrics := get(t, c.url+"/metrics", "")
	_, status := get(t, c.url+"/status.json", "")
	found, _ := exec.Command("grep", "-rl", c.token, d.root).Output()
	if strings.Contains(d.logged()+metrics+status+cookie, c.token) || strings.TrimSpace(string(found)) != d.path(".nfpd-token") {
		t.Errorf("the token has leaked: %s", found)
	}
}

func TestAFileNamedCancelStopsOnlyTheJobInHand(t *testing.T) {
	d, c := withAPI(t, t.TempDir())
	d.drop("cancel", "")
	d.waitForLog("no job was running")
	long, next := c.send(endless(t)...), c.send("a.dxf", plate(40, 30))
	d.waitForLog("first layout")
	d.drop("Cancel.txt", "")
	testenv.Read(t, d.path(c.ended(long, "cancelled").Folder, "source", "hook_x40.svg"))
	c.ended(next, "complete")
	if left, _ := filepath.Glob(d.path("in", "*")); len(left) > 0 || len(decoded[api.Page](t, c.get("/jobs"), 200).Jobs) != 2 {
		t.Errorf("the file is left, or became a job: %v", left)
	}
}

func TestEveryRouteRefusesStrangers(t *testing.T) {
	d, c := withAPI(t, t.TempDir())
	id := c.send(endless(t)...).ID
	for path, operations := range c.spec.Paths {
		path = strings.NewReplacer(api.Prefix, "", "{id}", id, "{n}", "1").Replace(path)
		for method := range operations {
			for name, s := range map[string]struct {
				header, value string
				status        int
			}{
				"no token": {"Authorization", "", 401}, "a wrong token": {"Authorization", "Bearer x" + c.token, 401}, "a foreign host": {"Host", "shop.example", 403},
				"a foreign origin": {"Origin", "http://shop.example", 403}, "a foreign site": {"Sec-Fetch-Site", "same-site", 403},
			} {
				if method == "get" && strings.HasPrefix(name, "a foreign") && s.header != "Host" {
					continue // a browser lets no other site read the answer
				}
				body, contentType := form("a.dxf", plate(40, 30))
				if a := c.do(strings.ToUpper(method), path, body, s.header, s.value, "Content-Type", contentType); a.status != s.status {
					t.Errorf("%s %s with %s: %d", method, path, name, a.status)
				}
			}
		}
	}
	if jobs := decoded[api.Page](t, c.get("/jobs"), 200).Jobs; len(jobs) != 1 || jobs[0].HasEnded() || jobs[0].Rush {
		t.Errorf("%+v", jobs)
	}
	if info, err := os.Stat(d.path(".nfpd-token")); err != nil || info.Mode().Perm() != 0o640 {
		t.Error(info.Mode(), err)
	}
	if status, _ := get(t, c.url+"/.nfpd-token", ""); status != 404 {
		t.Error("the page serves the token")
	}
}

func TestBadRequestsAreToldTheCureAndLeaveNothing(t *testing.T) {
	d, c := withAPI(t, t.TempDir(), sets("materials.ply.thickness=6", "nest.time=0.5s")...)
	good := plate(40, 30)
	j := c.ended(c.send(`..\..\x/../a.dxf`, good, "name", "../../up\n"+hostileName), "complete")
	if filepath.Dir(j.Folder) != "out" || j.Name != "../../up\n"+hostileName || j.Quantities["a.dxf"] != 1 {
		t.Errorf("%+v", j)
	}
	if status, _ := get(t, c.url+j.Files["sheet-01.nc"], ""); status != 200 {
		t.Errorf("%s: %d", j.Files["sheet-01.nc"], status)
	}
	retry := "/jobs/" + j.ID + "/retry"
	whole, contentType := form("a.dxf", good, "b.dxf", good)
	for want, a := range map[string]answer{
		"422 the form has no file":     c.upload("/jobs", "", "name", "x"),
		"422 .*known ones are ply":     c.upload("/jobs", "", "a.dxf", good, "material", "oak"),
		"422 .*send only file, name":   c.upload("/jobs", "", "a.dxf", good, "materal", "ply"),
		"422 two files are named":      c.upload("/jobs", "", "a.dxf", good, "A.dxf", good),
		"422 .*a plain name":           c.upload("/jobs", "", "..", good),
		"413 .*limit of 64; export":    c.upload("/jobs", "", "a.dxf", strings.Repeat("0", 64<<20+1)),
		"400 the form is cut off":      c.do(http.MethodPost, "/jobs", io.LimitReader(whole, int64(whole.Len()-80)), "Content-Type", contentType),
		"415 .*curl -F":                c.post("/jobs", "{}"),
		"422 .*machine's settings":     c.post(retry, `{"settings": {"machine.templates.header": "M3"}}`),
		"422 .*set it for the whole":   c.post(retry, `{"files": {"a.dxf": {"cut.kerf": 1}}}`),
		"422 the job has no file":      c.post(retry, `{"quantities": {"b.dxf": 1}}`),
		"422 .*this machine's limit":   c.post(retry, `{"settings": {"nest.time": "20h"}}`),
		"422 .*as in wait=30s":         c.get("/jobs/" + j.ID + "?wait=30"),
		"404 the job has 1 program":    c.post("/jobs/"+j.ID+"/sheets/2/cut", ""),
		"404 there is no such job":     c.get("/jobs/out"),
		"404 there is no such route":   c.get("/job"),
		"405 .*use one in the header ": c.get(retry),
	} {
		var detail struct{ Detail string }
		if _ = json.Unmarshal(a.body, &detail); !regexp.MustCompile(want).MatchString(fmt.Sprint(a.status, " ", detail.Detail)) {
			t.Errorf("want %q, got %d %s %v", want, a.status, a.body, a.err)
		}
	}

	// Uploads that hang fill all the places, and free them as they break off.
	var hanging []net.Conn
	for range 64 {
		conn, err := net.Dial("tcp", strings.TrimPrefix(c.url, "http://"))
		must(t, err)
		body, contentType := form("a.dxf", good)
		_, err = fmt.Fprintf(conn, "POST /api/v1/jobs HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%.200s", c.token, contentType, body.Len(), body)
		must(t, err)
		hanging = append(hanging, conn)
	}
	uploads := func() int { found, _ := filepath.Glob(d.path(".work", "upload-*")); return len(found) }
	d.waitFor("the uploads", func() bool { return uploads() == len(hanging) })
	if a := c.upload("/jobs", "", "a.dxf", good); a.status != 429 || a.header.Get("Retry-After") == "" {
		t.Error(a.status, a.header)
	}
	for _, conn := range hanging {
		must(t, conn.Close())
	}
	d.waitFor("them to go", func() bool { return uploads() == 0 })
	if jobs := decoded[api.Page](t, c.get("/jobs"), 200).Jobs; len(jobs) != 1 {
		t.Errorf("%+v", jobs)
	}
}

func TestAResultOfRelease1IsListedRetriedAndCut(t *testing.T) {
	root := filepath.Join(t.TempDir(), "root")
	must(t, os.CopyFS(filepath.Join(root, "out"), os.DirFS("testdata/format-1/out")))
	_, c := withAPI(t, root, "--config", must1(filepath.Abs("testdata/format-1/nfpd.toml")), "--set", "nest.time=0.5s")
	old := c.ended(api.Job{Summary: decoded[api.Page](t, c.get("/jobs?q=done"), 200).Jobs[0]}, "complete")
	again := c.ended(decoded[api.Job](t, c.post("/jobs/"+old.ID+"/retry", ""), 202), "complete")
	if again.Placed != old.Placed || again.Programs[0].Material != old.Programs[0].Material || len(decoded[api.Sheet](t, c.get("/jobs/"+old.ID+"/sheets/1"), 200).Cuts) == 0 {
		t.Errorf("%+v became %+v", old, again)
	}
	if cut := decoded[api.Shelved](t, c.post("/jobs/"+old.ID+"/sheets/1/cut", ""), 200); len(cut.Remnants) != old.Programs[0].Offcuts*old.Programs[0].Repeat {
		t.Errorf("%+v", cut)
	}
}

func must1[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestSubmitEndsAsNestDoes(t *testing.T) {
	d, c := withAPI(t, t.TempDir(), sets("nest.time=0.5s", "machine.units=in")...)
	dir, out := t.TempDir(), filepath.Join(t.TempDir(), "out")
	good, bad := testenv.Write(t, filepath.Join(dir, "sub", "a_x3.dxf"), plate(50.8, 25.4)), testenv.Write(t, filepath.Join(dir, "open.svg"), openSquare)
	submit := func(status int, args ...string) string {
		stdout, stderr := nfpd(t, status, slices.Concat([]string{"submit", "--url", c.url, "--root", d.root}, args)...)
		return stdout + stderr
	}
	wantText(t, submit(3, good, bad, "--wait"), "partial: 3 of 3 pieces")
	wantText(t, submit(1, bad, "--wait"), "gap of 0.1 in", "failed: nothing to cut")
	wantText(t, submit(2, good, "--material", "oak"), "not known")
	wantText(t, submit(3, dir, "--out", out), "written to "+out)
	wantText(t, submit(0, good, "--out", out), "complete: 3 of 3")
	nfpd(t, 0, "verify", out)
	if text := pdfText(t, out); !strings.Contains(text, "2 × 1 in") || strings.Contains(text, " mm") {
		t.Error(text)
	}
	wantText(t, submit(0, good), "with the ID")
	link, _ := nfpd(t, 0, "token", d.root)
	wantText(t, link, "http://127.0.0.1:7171/#token="+c.token)
	must(t, os.Symlink(good, filepath.Join(dir, "link.dxf")))
	wantText(t, submit(1, dir), "it is a link")
	d.stop()
	wantText(t, submit(1, good), "check that nfpd runs")
}

func TestTheManualsExamplesRun(t *testing.T) {
	testenv.Program(t, "curl")
	testenv.Program(t, "jq")
	d, c := withAPI(t, t.TempDir(), "--set", "nest.time=1s")
	script, dir := "set -euo pipefail\n", t.TempDir()
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(testenv.Read(t, "../docs/api.md")), -1) {
		script += strings.NewReplacer("http://127.0.0.1:7171", c.url, "~/hot", d.root).Replace(block[1])
	}
	must(t, os.Symlink(examples(t), filepath.Join(dir, "examples")))
	cmd := exec.Command("bash", "-c", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH="+filepath.Dir(binary)+":"+os.Getenv("PATH"), "no_proxy=*")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	wantText(t, string(out), `"state":"complete","placed":11`, `"placed":23`, "stock/default/remnant-01", `"cancelled"`, "complete: 45 of 45")
	wantText(t, string(testenv.Read(t, filepath.Join(dir, "sheet-01.nc"))), "(CUT gusset)")
}
