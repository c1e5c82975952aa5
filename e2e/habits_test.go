package e2e

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"

	"nfpd/internal/base/testenv"
)

// habits are the things that a shop does. Each tells the model what should come of it.
var habits = []func(*model){
	(*model).dropLoose, (*model).dropInchName, (*model).dropZip, (*model).dropWithConflictCopy, (*model).upload, (*model).rsync,
	(*model).listFirst, (*model).fillOnHold, (*model).mistypeInbox, (*model).dropBack, (*model).dropWithOldResult, (*model).hide,
	(*model).stockOffcut, (*model).rename,
}

const nestedResult = "old-result"

// inbox picks one that is there, even if its material has been renamed since.
func (m *model) inbox() string {
	inbox := []string{"", "steel", "oak", "ash"}[m.rng.IntN(4)]
	if _, err := os.Stat(m.path("stock", inbox)); err != nil {
		return ""
	}
	return inbox
}

func (m *model) name(prefix string) string {
	m.serial++
	return fmt.Sprint(prefix, m.serial)
}

// draw returns a new drawing, whose name gives its quantity.
func (m *model) draw(prefix, material string) (file, content string, e *expectation) {
	id := m.name(prefix)
	e = &expectation{quantity: 1 + m.rng.IntN(3), material: material, drops: 1}
	m.drawings[id] = e
	return fmt.Sprintf("%s_x%d.dxf", id, e.quantity), plate(30+float64(m.rng.IntN(40)), 30), e
}

// send moves in a folder that fill has made.
func (m *model) send(to string, fill func(dir string)) {
	staged := m.path("staged")
	fill(staged)
	must(m.t, os.Rename(staged, to))
}

func (m *model) sendFiles(inbox, name string, files map[string]string) string {
	to := m.path("in", inbox, name)
	m.send(to, func(dir string) {
		for file, content := range files {
			testenv.Write(m.t, filepath.Join(dir, file), content)
		}
	})
	return to
}

func (m *model) later(finish func()) { m.pending = append(m.pending, finish) }

func (m *model) dropLoose()    { m.dropNamed("d") }
func (m *model) dropInchName() { m.dropNamed(".125 d") }

func (m *model) dropNamed(prefix string) {
	inbox := m.inbox()
	file, content, _ := m.draw(prefix, inbox)
	m.place(m.path("in", inbox, file), content)
}

func (m *model) dropZip() {
	inbox := m.inbox()
	file, content, _ := m.draw("d", inbox)
	var buf bytes.Buffer
	archive := zip.NewWriter(&buf)
	w, err := archive.Create(file)
	must(m.t, err)
	_, _ = w.Write([]byte(content))
	must(m.t, archive.Close())
	m.place(m.path("in", inbox, file+".zip"), buf.String())
}

func (m *model) dropWithConflictCopy() {
	inbox := m.inbox()
	file, content, _ := m.draw("d", inbox)
	mark := []string{".sync-conflict-20260102-030405-ABCDEF1", " (Ann's conflicted copy 2026-01-02)"}[m.rng.IntN(2)]
	m.sendFiles(inbox, m.name("job"), map[string]string{file: content, file[:len(file)-len(".dxf")] + mark + ".dxf": plate(99, 99)})
}

// copySlowly leaves half a file under a temporary name, and finishes it later.
func (m *model) copySlowly(temp, final, content string) {
	m.later(func() {
		must(m.t, os.WriteFile(temp, []byte(content), 0o644))
		must(m.t, os.Rename(temp, final))
	})
}

func (m *model) upload() {
	inbox := m.inbox()
	file, content, _ := m.draw("d", inbox)
	final := m.path("in", inbox, file)
	m.place(final+".filepart", content[:40])
	m.copySlowly(final+".filepart", final, content)
}

// rsync sends the list last, so a job taken early would have the wrong quantity.
func (m *model) rsync() {
	inbox := m.inbox()
	file, content, e := m.draw("d", inbox)
	e.quantity += 3
	dir := m.sendFiles(inbox, m.name("job"), map[string]string{file: content, ".parts.csv.Xy12Ab": "file,"})
	m.copySlowly(filepath.Join(dir, ".parts.csv.Xy12Ab"), filepath.Join(dir, "parts.csv"), fmt.Sprintf("file,qty\n%s,%d\n", file, e.quantity))
}

func (m *model) listFirst() {
	inbox := m.inbox()
	list := m.path("in", inbox, "parts.csv")
	if _, err := os.Stat(list); err == nil || m.listing[inbox] {
		return
	}
	file, content, e := m.draw("d", inbox)
	e.quantity, m.listing[inbox] = e.quantity+3, true
	m.place(list, fmt.Sprintf("file,qty\n%s,%d\n", file, e.quantity))
	m.later(func() {
		m.place(m.path("in", inbox, file), content)
		m.listing[inbox] = false
	})
}

// fillOnHold names the material last, so a job taken early would have none.
func (m *model) fillOnHold() {
	file, content, _ := m.draw("d", "steel")
	dir := m.path("in", m.name("job"))
	testenv.Write(m.t, filepath.Join(dir+".hold", file), content)
	m.later(func() {
		testenv.Write(m.t, filepath.Join(dir+".hold", "job.toml"), `material = "steel"`)
		must(m.t, os.Rename(dir+".hold", dir))
	})
}

func (m *model) mistypeInbox() {
	name := []string{"stel", "Steel", "steel-4mm"}[m.rng.IntN(3)]
	if _, err := os.Stat(m.path("in", name)); err != nil {
		file, content, e := m.draw("d", "")
		e.refused = true
		m.sendFiles("", name, map[string]string{file: content})
	}
}

func (m *model) anyResult() (dir string, ok bool) {
	dirs := m.results("out", 0)
	if len(dirs) == 0 {
		return "", false
	}
	return dirs[m.rng.IntN(len(dirs))], true
}

func (m *model) dropBack() {
	from, ok := m.anyResult()
	if !ok {
		return
	}
	parts := readLayout(m.t, from).Parts
	if m.rng.IntN(2) == 0 {
		from = filepath.Join(from, "source")
	}
	to := m.path("in", filepath.Base(from))
	if _, err := os.Stat(to); err == nil {
		return
	}
	for _, p := range parts {
		m.drawings[p.ID].drops++
	}
	m.send(to, func(dir string) { must(m.t, os.CopyFS(dir, os.DirFS(from))) })
}

func (m *model) dropWithOldResult() {
	if old, ok := m.anyResult(); ok {
		inbox := m.inbox()
		file, content, _ := m.draw("d", inbox)
		m.send(m.path("in", inbox, m.name("job")), func(dir string) {
			testenv.Write(m.t, filepath.Join(dir, file), content)
			must(m.t, os.CopyFS(filepath.Join(dir, nestedResult), os.DirFS(old)))
		})
	}
}

func (m *model) hide() {
	name := fmt.Sprintf([]string{"~%s", "%s.old"}[m.rng.IntN(2)], m.name("rush"))
	m.sendFiles("", name, map[string]string{"a.dxf": plate(40, 30)})
	m.ignored = append(m.ignored, "in/"+name)
}

func (m *model) stockOffcut() {
	name := m.path("stock", "steel", "remnant-01.dxf")
	m.waitFor("the last offcut to get a name of its own", func() bool { _, err := os.Stat(name); return err != nil })
	m.place(name, plate(700+float64(m.offcuts), 500))
	m.offcuts++
}
