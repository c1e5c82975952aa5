package e2e

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"nfpd/internal/base/testenv"
)

// release is the text of a package's scripts, by their names in nfpm.yaml.
type release map[string]string

func thisRelease(t *testing.T) release {
	t.Helper()
	r := release{}
	entry := regexp.MustCompile(`(?m)^  ((?:pre|post)(?:install|remove)): (\S+)$`)
	for _, m := range entry.FindAllStringSubmatch(string(testenv.Read(t, "../packaging/nfpm.yaml")), -1) {
		r[m[1]] = string(testenv.Read(t, filepath.Join("..", m[2])))
	}
	return r
}

// firstRelease does what 0.1.0 does to the service: its remove disables it, and leaves no trace of that.
var firstRelease = release{
	"postinstall": "#!/bin/sh\nsystemctl enable nfpd.service\nsystemctl start nfpd.service\n",
	"preremove":   "#!/bin/sh\ncase $1 in remove | 0) systemctl stop nfpd.service; systemctl disable nfpd.service ;; esac\n",
}

// systemctlInRoot leaves the unit's files to the real systemctl, and keeps a file while the service would run.
const systemctlInRoot = `#!/bin/sh
case $1 in
  daemon-reload) ;;
  start) echo started >"$ROOT/run/nfpd" ;;
  try-restart) if [ -e "$ROOT/run/nfpd" ]; then echo restarted >"$ROOT/run/nfpd"; fi ;;
  stop) rm -f "$ROOT/run/nfpd" ;;
  *) exec "$SYSTEMCTL" --root="$ROOT" "$@" ;;
esac
`

const packagedUnit = "usr/lib/systemd/system/nfpd.service"

// host is a folder that stands for a machine's root.
type host struct {
	t         *testing.T
	root, bin string
	env       []string
}

func newHost(t *testing.T) *host {
	t.Helper()
	h := &host{t: t, root: t.TempDir(), bin: t.TempDir()}
	h.env = append(os.Environ(), "ROOT="+h.root, "SYSTEMCTL="+testenv.Program(t, "systemctl"), "PATH="+h.bin+":"+os.Getenv("PATH")+":/usr/sbin:/sbin")
	for _, dir := range []string{"run/systemd/system", "etc/systemd/system", "var/lib/dpkg"} {
		must(t, os.MkdirAll(filepath.Join(h.root, dir), 0o755))
	}
	h.script(filepath.Join(h.bin, "systemctl"), systemctlInRoot)
	for _, name := range []string{"systemd-sysusers", "systemd-tmpfiles"} {
		h.script(filepath.Join(h.bin, name), "#!/bin/sh\n")
	}
	return h
}

// script writes a program whose system paths lead into the host's root.
func (h *host) script(path, text string) string {
	h.t.Helper()
	text = regexp.MustCompile(` /(etc|run|srv|usr|var)/`).ReplaceAllString(text, ` "$$ROOT"/$1/`)
	must(h.t, os.Chmod(testenv.Write(h.t, path, text), 0o755))
	return path
}

func (h *host) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Env = h.env
	return cmd
}

func (h *host) run(program string, args ...string) {
	h.t.Helper()
	if out, err := h.command(program, args...).CombinedOutput(); err != nil {
		h.t.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
}

// state is whether the service is enabled, and what was last done to its process.
func (h *host) state() string {
	enabled, _ := h.command(filepath.Join(h.bin, "systemctl"), "is-enabled", "nfpd.service").Output() // it fails unless enabled
	process, err := os.ReadFile(filepath.Join(h.root, "run/nfpd"))
	if err != nil {
		process = []byte("stopped")
	}
	// Only newer versions of systemctl have a word for a unit that is not there.
	return strings.Join(strings.Fields(strings.TrimPrefix(string(enabled), "not-found")+" "+string(process)), " ")
}

// traces lists the paths in the root that are named after nfpd.
func (h *host) traces() (paths []string) {
	must(h.t, fs.WalkDir(os.DirFS(h.root), ".", func(path string, _ fs.DirEntry, err error) error {
		if strings.Contains(path, "nfpd") {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

type packageManager interface {
	install(release) // or upgrade
	remove()
	purge()
}

// dpkgHost has the real dpkg call the scripts.
type dpkgHost struct {
	*host
	version int
}

func (h *dpkgHost) dpkg(args ...string) {
	h.t.Helper()
	h.run(testenv.Program(h.t, "dpkg"), append([]string{"--root=" + h.root, "--log=/dev/null", "--force-script-chrootless,not-root"}, args...)...)
}

func (h *dpkgHost) install(r release) {
	h.version++
	tree, deb := h.t.TempDir(), filepath.Join(h.t.TempDir(), "nfpd.deb")
	for name, content := range map[string]string{
		"DEBIAN/control":     fmt.Sprintf("Package: nfpd\nVersion: %d\nArchitecture: all\nMaintainer: nfpd\nDescription: nfpd\n", h.version),
		"DEBIAN/conffiles":   "/etc/nfpd/nfpd.toml\n",
		"etc/nfpd/nfpd.toml": "",
		packagedUnit:         string(testenv.Read(h.t, "../systemd/nfpd.service")),
	} {
		testenv.Write(h.t, filepath.Join(tree, name), content)
	}
	debNames := map[string]string{"preinstall": "preinst", "postinstall": "postinst", "preremove": "prerm", "postremove": "postrm"}
	for name, text := range r {
		h.script(filepath.Join(tree, "DEBIAN", debNames[name]), text)
	}
	h.run(testenv.Program(h.t, "dpkg-deb"), "--nocheck", "--build", tree, deb)
	h.dpkg("--install", deb)
}

func (h *dpkgHost) remove() { h.dpkg("--remove", "nfpd") }
func (h *dpkgHost) purge()  { h.dpkg("--purge", "nfpd") }

// rpmHost calls the scripts in rpm's order, each with the number of versions that will be left.
type rpmHost struct {
	*host
	installed release
}

func (h *rpmHost) call(r release, name, versions string) {
	h.t.Helper()
	if text, ok := r[name]; ok {
		h.run("sh", h.script(filepath.Join(h.t.TempDir(), name), text), versions)
	}
}

func (h *rpmHost) install(r release) {
	versions := "1"
	if h.installed != nil {
		versions = "2"
	}
	h.call(r, "preinstall", versions)
	testenv.Write(h.t, filepath.Join(h.root, packagedUnit), string(testenv.Read(h.t, "../systemd/nfpd.service")))
	h.call(r, "postinstall", versions)
	h.call(h.installed, "preremove", "1")
	h.call(h.installed, "postremove", "1")
	h.installed = r
}

func (h *rpmHost) remove() {
	h.call(h.installed, "preremove", "0")
	must(h.t, os.Remove(filepath.Join(h.root, packagedUnit)))
	h.call(h.installed, "postremove", "0")
	h.installed = nil
}

func (h *rpmHost) purge() { h.remove() }

func TestAnInstallEnablesTheServiceAndAnUpgradeKeepsTheAdminsChoice(t *testing.T) {
	for _, c := range []struct{ steps, want string }{
		{"install", "enabled started"},
		{"install remove", "stopped"},
		{"install remove install", "enabled started"},
		{"install purge install", "enabled started"},
		{"install disable remove install", "enabled started"},
		{"install install", "enabled restarted"},
		{"install stop disable install", "disabled stopped"},
		{"install remove install stop disable install", "disabled stopped"},
		{"install stop mask remove install", "masked stopped"},
		{"first-release remove install", "enabled started"},
		{"first-release install", "enabled restarted"},
		{"first-release stop disable install", "disabled stopped"},
		{"no-systemd install", "enabled stopped"},
		{"install purge", "gone"},
		{"first-release install purge", "gone"},
	} {
		for _, format := range []string{"deb", "rpm"} {
			t.Run(format+"/"+c.steps, func(t *testing.T) {
				h := newHost(t)
				manager := map[string]packageManager{"deb": &dpkgHost{host: h}, "rpm": &rpmHost{host: h}}[format]
				for step := range strings.FieldsSeq(c.steps) {
					h.take(step, manager)
				}
				if c.want == "gone" {
					if left := h.traces(); len(left) > 0 {
						t.Errorf("left behind: %q", left)
					}
				} else if got := h.state(); got != c.want {
					t.Errorf("the service is %q, want %q", got, c.want)
				}
			})
		}
	}
}

func (h *host) take(step string, manager packageManager) {
	h.t.Helper()
	switch step {
	case "install":
		manager.install(thisRelease(h.t))
	case "first-release":
		manager.install(firstRelease)
	case "remove":
		manager.remove()
	case "purge":
		manager.purge()
	case "no-systemd":
		must(h.t, os.Remove(filepath.Join(h.root, "run/systemd/system")))
	default:
		h.run(filepath.Join(h.bin, "systemctl"), step, "nfpd.service")
	}
}
