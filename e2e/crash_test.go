package e2e

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"nfpd/internal/base/testenv"
)

// faults is compiled into the command, since no input is known to crash it.
const faults = `package main

import (
	"os"
	"os/signal"
	"syscall"
)

var hoard []byte

func init() {
	asked := make(chan os.Signal, 1)
	signal.Notify(asked, syscall.SIGUSR1, syscall.SIGUSR2)
	go func() {
		if <-asked == syscall.SIGUSR1 {
			panic("out of order")
		}
		const limit = 1 << 30
		_ = syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: limit, Max: limit})
		hoard = make([]byte, 2*limit)
	}()
}
`

// buildWithFaults returns an nfpd that panics at SIGUSR1 and runs out of memory at SIGUSR2.
func buildWithFaults(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	overlay, err := json.Marshal(map[string]map[string]string{
		"Replace": {"../cmd/nfpd/faults.go": testenv.Write(t, filepath.Join(dir, "faults.go"), faults)},
	})
	must(t, err)
	program := filepath.Join(dir, "nfpd")
	build := exec.Command("go", "build", "-overlay", testenv.Write(t, filepath.Join(dir, "overlay.json"), string(overlay)), "-o", program, "../cmd/nfpd")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program
}

// startAllowingCores starts a program with the largest core dumps that the system permits.
func startAllowingCores(t *testing.T, program string, args ...string) *daemon {
	t.Helper()
	cmd := exec.Command("sh", append([]string{"-c", `ulimit -c "$(ulimit -Hc)" && exec "$@"`, "sh", program}, args...)...)
	d := &daemon{Cmd: cmd, t: t, log: filepath.Join(t.TempDir(), "log")}
	log, err := os.Create(d.log)
	must(t, err)
	defer log.Close()
	d.Dir, d.Env, d.Stderr = t.TempDir(), append(os.Environ(), "GOTRACEBACK="), log
	must(t, d.Start())
	t.Cleanup(d.kill)
	return d
}

func TestACrashEndsBySIGABRTWithItsStacksAndNoCoreDump(t *testing.T) {
	faulty := buildWithFaults(t)
	for _, crash := range []struct {
		name, program string
		signal        syscall.Signal
		message       string
	}{
		{"watchdog", binary, syscall.SIGABRT, "SIGABRT: abort"},
		{"panic", faulty, syscall.SIGUSR1, "panic: out of order"},
		{"memory", faulty, syscall.SIGUSR2, "out of memory"},
	} {
		for _, command := range []struct {
			args  []string
			ready string
		}{
			{append([]string{"run", t.TempDir()}, quick...), "watching"},
			{[]string{"nest", examples(t, "trailer-kit"), "--out", filepath.Join(t.TempDir(), "out"), "--threads", "1", "--time", "5m"}, "first layout"},
		} {
			t.Run(crash.name+"/"+command.args[0], func(t *testing.T) {
				d := startAllowingCores(t, crash.program, command.args...)
				d.waitForLog(command.ready)
				must(t, d.Process.Signal(crash.signal))
				err := d.Wait()
				if status := d.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGABRT {
					t.Errorf("ended with %v, want SIGABRT", err)
				} else if status.CoreDump() && !coresArePiped(t) {
					t.Error("it dumped core")
				}
				// The runtime has other words for it when its own tables are the first to run out.
				wantText(t, strings.Replace(d.logged(), "runtime: cannot allocate memory", "out of memory", 1), crash.message, "main.main()")
			})
		}
	}
}

// coresArePiped reports whether the kernel hands every dump to a program, and leaves the limit for that to apply.
func coresArePiped(t *testing.T) bool {
	t.Helper()
	return strings.IndexAny(string(testenv.Read(t, "/proc/sys/kernel/core_pattern")), "|@") == 0
}

func TestTheUnitRestartsAfterAnyFailureButWrongSettings(t *testing.T) {
	rules := regexp.MustCompile(`(?m)^(Restart|RestartPreventExitStatus|SuccessExitStatus|StartLimitIntervalSec)=.*`).
		FindAllString(string(testenv.Read(t, "../systemd/nfpd.service")), -1)
	slices.Sort(rules)
	if want := []string{"Restart=on-failure", "RestartPreventExitStatus=2", "StartLimitIntervalSec=0"}; !slices.Equal(rules, want) {
		t.Errorf("the unit's rules are %q, want %q", rules, want)
	}
	_, errs := nfpd(t, 2, "run", t.TempDir(), "--set", "sheet.width=wide")
	wantText(t, errs, "sheet.width")
}
