package e2e

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"nfpd/internal/base/testenv"
)

func TestOtherPeoplesDrawingsAreReadAsLabelled(t *testing.T) {
	// This file is labelled sound, but it is a nested toolpath: many outlines lack sides, or stop short of each other.
	const heldBack = "robot-arm-touching.dxf: rejected: ['crossing', 'open-contour']"
	out, _ := exec.Command(testenv.Program(t, "/usr/bin/python3"), testenv.Data(t, "tools", "check_cases.py"), binary,
		testenv.Data(t, "cases", "drawings", "cases.json"), testenv.Data(t, "cases", "real", "cases.json")).CombinedOutput()
	if lines := strings.Split(strings.TrimSpace(string(out)), "\n"); len(lines) != 2 || lines[0] != heldBack || !strings.HasSuffix(lines[1], "cases right") {
		t.Errorf("%s", out)
	}
}

func millimetres(body string) string {
	return `<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="200mm" viewBox="0 0 400 200" fill="none" stroke="black">` + body + `</svg>`
}

func TestAFaultCostsOnePart(t *testing.T) {
	file := filepath.Join(t.TempDir(), "kit.svg")
	testenv.Write(t, file, millimetres(`<path d="M0 0h60v40h-60zM100 0h60v40h-60v-37M120 10h9v9h-9zM200 0h60v40h-60zM230 20h60v40h-60z"/>`))
	dir := nestInto(t, 3, file)
	if l := readLayout(t, dir); len(l.Parts) != 1 || len(l.Problems) != 2 || l.Problems[0].Picture == "" || l.Problems[1].Picture == "" {
		t.Errorf("got %d parts and %v", len(l.Parts), l.Problems)
	}
	wantText(t, pdfText(t, dir), "INCOMPLETE", "gap of 3.000 mm", "outlines overlap", "held back")
	picture := filepath.Join(t.TempDir(), "read.png")
	nfpd(t, 1, "inspect", file, "--out", picture)
	wantText(t, string(testenv.Read(t, picture)[:4]), "PNG")
	nfpd(t, 2, "inspect", file, "--out", file)
}

func TestAUnitInDoubtGivesNoProgram(t *testing.T) {
	file := filepath.Join(t.TempDir(), "plate.dxf")
	small := "0\nCIRCLE\n10\n400\n20\n0\n40\n5\n0\nENDSEC\n0\nEOF"
	testenv.Write(t, file, strings.NewReplacer("70\n4\n", "70\n1\n", "0\nENDSEC\n0\nEOF", small).Replace(plate(200, 100)))
	wantText(t, string(testenv.Read(t, filepath.Join(nestInto(t, 1, file), "error.txt"))), "error [odd-size]", "200.0 × 100.0 mm")
	nestInto(t, 0, file, sets("import.force_units=mm")...)
	nestInto(t, 3, file, sets("import.force_units=in")...)
}
