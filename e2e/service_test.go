package e2e

import (
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"nfpd/internal/base/testenv"
	"nfpd/internal/job/layout"
)

var burst = flag.Int("burst", 40, "how many jobs are dropped at once")

var instant = sets("watch.settle=0s", "watch.batch=0s", "watch.poll=0.05s", "http.listen=")

// dropFolder makes a job appear at once.
func dropFolder(t *testing.T, root, name string, files map[string]string) {
	t.Helper()
	staged := filepath.Join(root, "in", "."+name)
	for file, content := range files {
		testenv.Write(t, filepath.Join(staged, file), content)
	}
	must(t, os.Rename(staged, filepath.Join(root, "in", name)))
}

// withPage starts a daemon whose page is on a free port, and returns its address.
func withPage(t testing.TB, root string, flags ...string) (*daemon, string) {
	t.Helper()
	d := startDaemon(t, root, nil, append(flags[:len(flags):len(flags)], "--set", "http.listen=127.0.0.1:0")...)
	return d, regexp.MustCompile(`http://[\d.:]+`).FindString(d.logged())
}

func get(t testing.TB, url, host string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequest(http.MethodGet, url, nil)
	must(t, err)
	request.Host, request.Close = host, true
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	must(t, err)
	return response.StatusCode, string(data)
}

func metric(t testing.TB, url, name string) float64 {
	t.Helper()
	_, body := get(t, url+"/metrics", "")
	_, rest, _ := strings.Cut(body, "\n"+name+" ")
	v, err := strconv.ParseFloat(strings.Fields(rest + " none")[0], 64)
	must(t, err)
	return v
}

func TestABurstOfJobsLeavesNothingBehind(t *testing.T) {
	d, url := withPage(t, t.TempDir(), instant...)
	levels := func(jobs int) (goroutines, files, megabytes float64) {
		d.waitFor("the jobs", func() bool {
			return metric(t, url, `nfpd_jobs_total{status="complete"}`) == float64(jobs) && metric(t, url, "nfpd_queue_length") == 0
		})
		time.Sleep(2 * time.Second)
		return metric(t, url, "go_goroutines"), metric(t, url, "process_open_fds"), metric(t, url, "process_resident_memory_bytes") / 1e6
	}
	dropFolder(t, d.root, "first", map[string]string{"a_x2.dxf": plate(40, 30)})
	g0, f0, m0 := levels(1)
	began := time.Now()
	for n := range *burst {
		dropFolder(t, d.root, fmt.Sprint("job", n), map[string]string{"a_x2.dxf": plate(40+float64(n%50), 30)})
	}
	d.results("out", 1+*burst)
	took := time.Since(began)
	g1, f1, m1 := levels(1 + *burst)
	if t.Logf("%d jobs in %s: goroutines %v to %v, files %v to %v, MB %.1f to %.1f", *burst, took, g0, g1, f0, f1, m0, m1); g1 > g0+2 || f1 > f0+2 || m1 > 60 {
		t.Error("something has grown")
	}
}

func TestSystemdIsToldAndSignalsAreObeyed(t *testing.T) {
	dir, err := os.MkdirTemp("", "nfpd") // a socket's path must be short
	must(t, err)
	defer func() { must(t, os.RemoveAll(dir)) }()
	socket, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: filepath.Join(dir, "notify")})
	must(t, err)
	defer func() { must(t, socket.Close()) }()
	expect := func(message string) {
		t.Helper()
		must(t, socket.SetReadDeadline(time.Now().Add(time.Minute)))
		for buf := make([]byte, 200); ; {
			n, err := socket.Read(buf)
			if must(t, err); strings.HasPrefix(string(buf[:n]), message) {
				return
			}
		}
	}
	settings := testenv.Write(t, filepath.Join(dir, "nfpd.toml"), "sheet.width = 900")
	flags := append([]string{"--config", settings}, instant...)
	d := startDaemon(t, t.TempDir(), []string{"NOTIFY_SOCKET=" + socket.LocalAddr().String(), "WATCHDOG_USEC=300000"}, flags...)
	expect("READY=1")
	expect("WATCHDOG=1")
	_, errs := nfpd(t, 1, "run", d.root)
	wantText(t, errs, "already running")

	for n, content := range []string{"sheet.width = 800", "sheet.width = 'wide'"} {
		testenv.Write(t, settings, content)
		must(t, d.Process.Signal(syscall.SIGHUP))
		expect("RELOADING=1\nMONOTONIC_USEC=")
		expect("READY=1")
		dropFolder(t, d.root, fmt.Sprint("job", n), map[string]string{"a.dxf": plate(40, 30)})
		if width := readLayout(t, d.results("out", n+1)[n]).Sheets[0].Width; width != 800 {
			t.Errorf("after loading %q the sheet is %v wide", content, width)
		}
	}
	wantText(t, d.logged(), "keeping the old ones")

	// A stop is no crash, however often it comes.
	testenv.Write(t, settings, "nest.time = '10m'")
	must(t, d.Process.Signal(syscall.SIGHUP))
	expect("READY=1")
	must(t, os.CopyFS(d.path("in", ".long"), os.DirFS(examples(t, "trailer-kit"))))
	must(t, os.Remove(d.path("in", ".long", "job.toml")))
	must(t, os.Rename(d.path("in", ".long"), d.path("in", "long")))
	for n := range 4 {
		d.waitForLog(`first layout	{"job": "long"`)
		if d.stop(); n == 0 {
			expect("STOPPING=1")
		}
		if n == 3 {
			testenv.Write(t, settings, "nest.time = '1s'")
		}
		d = startDaemon(t, d.root, nil, flags...)
	}
	if l := readLayout(t, d.results("out", 3)[2]); l.Job != "long" || l.Status != layout.Complete {
		t.Errorf("job %s is %s", l.Job, l.Status)
	}
}

func TestFoldersThatGoAwayComeBack(t *testing.T) {
	d := startDaemon(t, filepath.Join(t.TempDir(), "hot"), nil, quick...)
	for _, gone := range []string{d.path("in"), d.root} {
		must(t, os.Rename(gone, gone+"-old"))
		d.waitFor("the inbox", func() bool { _, err := os.Stat(d.path("in")); return err == nil })
		d.drop("a.dxf", plate(40, 30))
		d.results("out", 1)
	}
}

func TestATakenPortDoesNotStopTheNesting(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer func() { must(t, taken.Close()) }()
	d := startDaemon(t, t.TempDir(), nil, slices.Concat(quick, sets("http.listen="+taken.Addr().String()))...)
	d.drop("a.dxf", plate(40, 30))
	d.results("out", 1)
	wantText(t, d.logged(), "the status page is off")
}

func TestTheUnitIsValidAndConfined(t *testing.T) {
	analyze := testenv.Program(t, "systemd-analyze")
	unit := strings.Replace(string(testenv.Read(t, "../systemd/nfpd.service")), "/usr/bin/nfpd", binary, 1)
	path := testenv.Write(t, filepath.Join(t.TempDir(), "nfpd.service"), unit)
	for _, args := range [][]string{{"verify", "--recursive-errors=no", "--man=no"}, {"security", "--offline=true", "--threshold=20"}} {
		out, err := exec.Command(analyze, append(args, path)...).CombinedOutput()
		if lines := strings.Split(strings.TrimSpace(string(out)), "\n"); err != nil {
			t.Errorf("%v: %v\n%s", args, err, out)
		} else {
			t.Log(lines[len(lines)-1])
		}
	}
}

func TestAJobCopiedThroughSamba(t *testing.T) {
	smbd, client := testenv.Program(t, "/usr/sbin/smbd"), testenv.Program(t, "smbclient")
	if os.Geteuid() != 0 {
		t.Skip("smbd needs root")
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	port, state := strconv.Itoa(free.Addr().(*net.TCPAddr).Port), t.TempDir()
	must(t, free.Close())
	d := startDaemon(t, t.TempDir(), nil, sets("watch.settle=0.5s", "watch.batch=2s", "http.listen=")...)
	conf := "[global]\ninterfaces = 127.0.0.1\nbind interfaces only = yes\nsmb ports = " + port + "\ndisable netbios = yes\nmap to guest = bad user\nload printers = no\n"
	for _, key := range []string{"private dir", "lock directory", "state directory", "cache directory", "pid directory", "ncalrpc dir"} {
		conf += key + " = " + filepath.Join(state, key[:3]) + "\n"
		must(t, os.Mkdir(filepath.Join(state, key[:3]), 0o755))
	}
	conf += "log file = " + state + "/log\n[nfpd]\npath = " + d.root + "\nread only = no\nguest ok = yes\nforce user = root\n"
	path := testenv.Write(t, filepath.Join(state, "smb.conf"), conf)
	server := exec.Command(smbd, "--foreground", "--no-process-group", "-s", path)
	server.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	hold, err := server.StdinPipe() // it ends when its input does
	must(t, err)
	must(t, server.Start())
	defer func() { _, _, _ = hold.Close(), syscall.Kill(-server.Process.Pid, syscall.SIGKILL), server.Wait() }()
	smb := func(commands string) ([]byte, error) {
		return exec.Command(client, "//127.0.0.1/nfpd", "-p", port, "-N", "-s", path, "-c", commands).CombinedOutput()
	}
	d.waitFor("smbd", func() bool { _, err := smb("ls"); return err == nil })
	fetched := t.TempDir()
	for _, commands := range []string{"lcd " + examples(t) + "; cd in; mput trailer-kit", "lcd " + fetched + "; cd out; mget trailer-kit"} {
		if out, err := smb("prompt; recurse; " + commands); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		d.results("out", 1)
	}
	if _, placed, _ := readLayout(t, filepath.Join(fetched, "trailer-kit")).Totals(); placed != 45 {
		t.Errorf("%d pieces", placed)
	}
	judge(t, filepath.Join(fetched, "trailer-kit"))
}
