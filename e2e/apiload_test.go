package e2e

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"nfpd/internal/app/api"
	"nfpd/internal/base/testenv"
)

var apiKills = flag.Int("apikills", 25, "how often the daemon is killed under the API's clients")

// sent is what a client knows of one key.
type sent struct {
	id        string
	cancelled bool // a cancel was answered with 200
}

func TestEveryJobThatWasTakenEndsOnceThroughKills(t *testing.T) {
	root, rng := t.TempDir(), rand.New(rand.NewPCG(17, 1))
	jobs, pending := make([]map[string]*sent, 4), make([]string, 4)
	sendOne := func(c *client, n int, key string) *sent {
		a := c.upload("/jobs", key, "name", key, "a_x3.dxf", plate(40, 30), "notes.txt", strings.Repeat("padding ", 20_000))
		var j api.Job
		if a.err != nil {
			return nil
		}
		if _ = json.Unmarshal(a.body, &j); a.status != 202 || jobs[n][key] != nil && jobs[n][key].id != j.ID {
			t.Errorf("%s: %d %s", key, a.status, a.body)
		}
		if jobs[n][key] == nil {
			jobs[n][key] = &sent{id: j.ID}
		}
		return jobs[n][key]
	}
	for n := range jobs {
		jobs[n], pending[n] = map[string]*sent{}, fmt.Sprintf("c%d-0", n)
	}
	for range *apiKills {
		d, c := withAPI(t, root, "--set", "nest.time=0.5s")
		var clients sync.WaitGroup
		for n := range jobs {
			dice := rand.New(rand.NewPCG(rng.Uint64(), 0))
			clients.Go(func() {
				for j := sendOne(c, n, pending[n]); j != nil; j = sendOne(c, n, pending[n]) {
					switch pending[n] = fmt.Sprintf("c%d-%d", n, len(jobs[n])); dice.IntN(4) {
					case 0:
						j.cancelled = j.cancelled || c.post("/jobs/"+j.id+"/cancel", "").status == 200
					case 1:
						c.post("/jobs/"+j.id+"/rush", "")
					case 2:
						sendOne(c, n, fmt.Sprintf("c%d-%d", n, dice.IntN(len(jobs[n]))))
					}
					time.Sleep(time.Duration(dice.IntN(60)) * time.Millisecond)
				}
			})
		}
		time.Sleep(time.Duration(rng.IntN(200)) * time.Millisecond)
		d.kill()
		clients.Wait()
	}
	d, c := withAPI(t, root, "--set", "nest.time=0.5s")
	states, all := map[string]int{}, 0
	for n := range jobs {
		sendOne(c, n, pending[n])
		for key, s := range jobs[n] {
			j := decoded[api.Job](t, c.get("/jobs/"+s.id+"?wait=3m"), 200)
			setAside := j.State == "failed" && strings.Contains(j.Problems[0].Message, "set aside")
			if states[string(j.State)]++; filepath.Base(j.Folder) != key || j.State != "cancelled" && (s.cancelled || j.Placed != 3 && !setAside) {
				t.Errorf("%s, cancelled: %v, ends as %+v", key, s.cancelled, j)
			}
			testenv.Read(t, d.path(j.Folder, "source", "a_x3.dxf"))
			all++
		}
	}
	d.waitFor("the queue", func() bool { return metric(t, c.url, "nfpd_queue_length") == 0 })
	results, _ := filepath.Glob(d.path("*", "c*-*"))
	left, _ := filepath.Glob(d.path(".work", "[0-9u]*"))
	if t.Logf("%d kills, %d jobs: %v", *apiKills, all, states); len(results) != all || len(left) > 0 {
		t.Errorf("%d results, and left over: %v", len(results), left)
	}
}

// BenchmarkAPIUnderLoad has 50 clients send 1,000 jobs to a daemon with 10,000 old ones, and then rushes past long jobs.
func BenchmarkAPIUnderLoad(b *testing.B) {
	const clients, each, old = 50, 20, 10_000
	root := b.TempDir()
	for n := range old {
		dir := filepath.Join(root, "out", fmt.Sprint("old-", n))
		must(b, os.MkdirAll(dir, 0o777))
		must(b, os.Link(testenv.Write(b, filepath.Join(root, "layout.json"), string(testenv.Read(b, "testdata/format-1/out/done/layout.json"))), filepath.Join(dir, "layout.json")))
	}
	d, c := withAPI(b, root)
	levels := func() (megabytes, goroutines float64) {
		c.http.CloseIdleConnections()
		time.Sleep(3 * time.Second)
		return metric(b, c.url, "process_resident_memory_bytes") / 1e6, metric(b, c.url, "go_goroutines")
	}
	c.ended(c.send("a_x2.dxf", plate(40, 30)), "complete")
	m0, g0 := levels()
	var done atomic.Bool
	var probes, senders sync.WaitGroup
	took := map[string]*[]time.Duration{api.Prefix + "/jobs": {}, api.Prefix + "/jobs?q=old-99": {}, "/healthz": {}}
	for path, times := range took {
		probes.Go(func() {
			for ; !done.Load(); time.Sleep(25 * time.Millisecond) {
				r, began := c.request("GET", "", nil), time.Now()
				r.URL, _ = r.URL.Parse(path)
				if a := c.try(r); a.status != 200 {
					b.Error(path, a.status, a.err)
				}
				*times = append(*times, time.Since(began))
			}
		})
	}
	began := time.Now()
	for n := range clients {
		senders.Go(func() {
			var ids []string
			for k := range each {
				body, contentType := form("a_x2.dxf", plate(40+float64(n), 30+float64(k)))
				var j api.Job
				_ = json.Unmarshal(c.try(c.request("POST", "/jobs", body, "Content-Type", contentType)).body, &j)
				ids = append(ids, j.ID)
			}
			for _, id := range ids {
				if a := c.try(c.request("GET", "/jobs/"+id+"?wait=4m", nil)); !strings.Contains(string(a.body), `"state":"complete"`) {
					b.Errorf("%d %s", a.status, a.body)
				}
			}
		})
	}
	senders.Wait()
	done.Store(true)
	probes.Wait()
	b.Logf("%d jobs in %s", clients*each, time.Since(began))
	for path, times := range took {
		slices.Sort(*times)
		b.Logf("%s: %d requests, 99th percentile %s", path, len(*times), (*times)[len(*times)*99/100])
	}
	m1, g1 := levels()
	b.Logf("%.0f to %.0f MB, %.0f to %.0f goroutines", m0, m1, g0, g1)

	c.send(endless(b)...)
	var longest time.Duration
	for n := range 10 {
		d.waitFor("the long job", func() bool { return strings.Count(d.logged(), `first layout	{"job": "long"`) > n })
		time.Sleep(time.Duration(n) * 200 * time.Millisecond)
		began := time.Now()
		c.ended(c.send("a.dxf", plate(40, 30), "rush", "true"), "complete")
		longest = max(longest, time.Since(began))
	}
	b.Logf("a rush has ended within %s", longest)
}
