package order

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// expect checks how the description of a job of a.dxf, b.dxf and these files starts; if it has no problem, all of it.
func expect(t *testing.T, want string, namesAndContents ...string) {
	t.Helper()
	files := map[string]string{"a.dxf": "", "b.dxf": ""}
	for i := 0; i < len(namesAndContents); i += 2 {
		files[namesAndContents[i]] = namesAndContents[i+1]
	}
	if got := describe(t, folder(files)); !strings.HasPrefix(got, want) || !strings.Contains(want, "[") && got != want {
		t.Errorf(" got %s\nwant %s", got, want)
	}
}

func TestWhichSpreadsheetIsTheList(t *testing.T) {
	const list, read = "file,qty\na,2\nb,3\n", "a×2, b×3"
	const report = "part,file,material,ordered,quantity,area_mm2\na,a.dxf,,9,9,1\n"
	for _, name := range []string{"parts (1).csv", "BOM.TSV", "sub/order.csv", "parts.txt", "report.csv"} {
		expect(t, read, name, list)
	}
	expect(t, read, "parts.csv", list, "parts (1).csv", list)
	expect(t, "failed [order] parts.csv: \"parts (1).csv\" is a parts list too", "parts.csv", list, "parts (1).csv", "file,qty\na,5\n")
	expect(t, "failed [order] order.txt: the columns", "order.txt", "file\tqty\tqty\na\t1\t2\n")
	expect(t, "a×1, b×1, warning [skipped] notes.txt", "notes.txt", "Name\nAnn\n")
	expect(t, "a×1200, b×3", "parts.csv", "file,qty\na,1.200E+03\nb,3\n")
	if got := describe(t, folder(map[string]string{"a.dxf": "", "BOM.csv": "file,qty\n"})); !strings.Contains(got, "error [order] BOM.csv: the list has headings and no rows") {
		t.Error(got)
	}
	expect(t, "failed [order] BOM.ods: ODS", "BOM.ods", "")
	expect(t, "failed [order] BOM.numbers: NUMBERS", "BOM.numbers/Index.zip", "")
	expect(t, "failed [order] BOM.csv: there is no column of files", "BOM.csv", "thing,qty\na,2\n")
	expect(t, "a×1, b×1, error [order] liste.csv: it may hold quantities", "liste.csv", "Teil;Anzahl\na;2\n")
	expect(t, read+", warning [skipped] parts.xls", "parts.csv", list, "parts.xls", "")
	expect(t, read+", warning [skipped] screws.csv", "BOM.csv", list, "screws.csv", "part,qty\nM4,8\n")
	expect(t, "a×1, b×1, warning [skipped] report.csv", "report.csv", report)
	expect(t, "a×1, b×1, warning [skipped] report (1).csv", "report (1).csv", report)

	files := map[string]string{"BOM.xlsx": book(t, "", cells("file", "qty")+cells("a", "2")+cells("c", "1")), "a.dxf": "", "report.csv": report}
	lists, named, lacking := Lists(folder(files), []string{"BOM.xlsx", "a.dxf", "report.csv"})
	if got := fmt.Sprint(lists, named, lacking); got != "[BOM.xlsx] [a.dxf]c" {
		t.Error(got)
	}
}

func TestCellsInDoubtAreRefused(t *testing.T) {
	for list, want := range map[string]string{
		"file,Qty (stock),Qty (to cut)\na,2,20\n":           "failed [order] parts.csv: the columns",
		"file,qty,Total Qty\na,2,20\n":                      "failed [order] parts.csv: the columns",
		"file,qty,pcs,amount\na,2,2,9.50\nb,3,3,1\n":        "a×2, b×3",
		"Name,Part Number,qty\nArm,a,2\nLeg,b,3\n":          "a×2, b×3",
		"file,note,qty\na,\",4\nb,\",2\n":                   "failed [order] parts.csv: line 2 has a stray",
		"file,qty,note\na,4,\"\nb,2,\"\n":                   "failed [order] parts.csv: line 2 has a stray",
		"file,x,y,qty,cost\na,\",\",2,9\n":                  "failed [order] parts.csv: line 2 has a stray",
		"file,qty,note\na,2,\"one,\ntwo\"\nb,3,1/4\" ply\n": "a×2, b×3",
		"file,qty\na,2\nb,〃\n":                              "a×2, error [order] parts.csv: line 3",
		"file,qty,note\na,2,5,\n":                           "failed [order] parts.csv: line 2 has more",
		"file,qty,note\na,1,000\n":                          "failed [order] parts.csv: the quantity in line 2",
		"file;qty;rotations\na;2;0,90\nb;3;22,5\n":          "a×2, error [order] parts.csv: line 3, \"b\": the comma",
		"file,qty,units\na,2,pcs\nb,3,cubits\n":             "a×2, error [order] parts.csv: line 3, \"b\": the unit",
		"file,qty,units\na,2,mm\nb,3,mm\nb,1,in\n":          "a×2, error [order] b.dxf: one row gives its unit as mm",
	} {
		expect(t, want, "parts.csv", list)
	}
}

func TestAUnitHoldsForItsFileAlone(t *testing.T) {
	o, err := Read(folder(map[string]string{"a.dxf": "", "b.dxf": "", "parts.csv": "file,qty,Units\na,1,\na,1,Inches\nb,1,\n"}), shop(t), Sender{})
	if err != nil || o.Lines[0].Units != "in" || o.Lines[1].Units != "in" || o.Lines[2].Units != "" {
		t.Errorf("%v, %+v", err, o.Lines)
	}
}

func TestANumberBeforeAnXIsAQuantity(t *testing.T) {
	for name, want := range map[string]string{
		"13x knife": "knife×13", "bracket_4x": "bracket×4", "5mm 13x knife": "5mm knife×13", "lid (2X)": "lid×2", "lid_4x (1)": "lid×4", "4 x lid": "lid×4",
		"2x 3mm lid": "3mm lid×2", "3x 2x4 brace": "2x4 brace×3", "2x4 brace": "", "2 x 4 brace": "", "plate 300x 200": "", "logo@2x": "", "1.5x lid": "",
		"lid scale 2x": "", "4x": "", "3xl shirt": "", "M4x": "",
	} {
		if want == "" {
			want = name + "×1"
		}
		if id, n := splitName(name + ".dxf"); fmt.Sprintf("%s×%d", id, n) != want {
			t.Errorf("%s: %s×%d, want %s", name, id, n, want)
		}
	}
	expect(t, `2x lid×4, a×1, b×1, warning [order] 2x lid_x4.dxf: the "2x"`, "2x lid_x4.dxf", "")
}

func TestZipNamesSurviveTheirCodePage(t *testing.T) {
	for name, page := range map[string]encoding.Encoding{
		"表板": japanese.ShiftJIS, "ソケット": japanese.ShiftJIS, "部品": japanese.ShiftJIS, "支架": simplifiedchinese.GBK, "底板蓋": traditionalchinese.Big5,
		"кронштейн": charmap.CodePage866, "Крышка": charmap.CodePage866, "Größe": charmap.CodePage437, "Träger": charmap.CodePage437, "côté": charmap.CodePage850,
	} {
		raw, _ := page.NewEncoder().String(`job\` + name + "_x5.dxf")
		if got := describe(t, folder(map[string]string{"o.zip": zipOf(t, &zip.FileHeader{Name: raw})})); got != name+"×5" {
			t.Errorf("%s: %s", name, got)
		}
	}
	for checked, want := range map[string]string{"_.dxf": "πύλη×1", "renamed": "_×1"} {
		field := append(binary.LittleEndian.AppendUint32([]byte{1}, crc32.ChecksumIEEE([]byte(checked))), "πύλη.dxf"...)
		entry := &zip.FileHeader{Name: "_.dxf", Extra: append([]byte{0x75, 0x70, byte(len(field)), 0}, field...)}
		if got := describe(t, folder(map[string]string{"o.zip": zipOf(t, entry)})); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
	// By themselves these bytes are as likely Chinese.
	if got := describe(t, folder(map[string]string{"o.zip": pack(t, map[string]string{"\xc6\xc7.dxf": "", "parts.csv": "file,qty\n판,2\n"})})); got != "판×2" {
		t.Error(got)
	}
}

func TestPackedFilesAreWholeOnlyAtTheirEnd(t *testing.T) {
	var svgz bytes.Buffer
	w := gzip.NewWriter(&svgz)
	if _, err := w.Write([]byte("<svg><g/></svg>")); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{"a.svgz": svgz.String(), "BOM.xlsx": book(t, "", cells("file", "qty"))} {
		looksWhole := func(s string) bool { return LooksWhole(name, strings.NewReader(s), int64(len(s))) }
		for _, n := range []int{0, 1, 12, len(content) / 2} {
			if looksWhole(content[:n]) || n > 1 && looksWhole(content[:n]+strings.Repeat("\x00", 5000)) {
				t.Errorf("%s looks whole after %d bytes", name, n)
			}
		}
		if !looksWhole(content) || !looksWhole("something else") {
			t.Errorf("%s would be waited for in vain", name)
		}
	}
}

func FuzzZipNames(f *testing.F) {
	f.Add("\x95\\\x94\xc2_x5.dxf", []byte("up\x06\x00\x01\x00\x00\x00\x00a"))
	f.Fuzz(func(t *testing.T, raw string, extra []byte) {
		name := entryNames([]*zip.File{{FileHeader: zip.FileHeader{Name: raw, Extra: extra}}})[0]
		if !utf8.ValidString(name) || strings.Contains(name, `\`) || raw != "" && name == "" {
			t.Fatalf("%q gives %q", raw, name)
		}
	})
}
