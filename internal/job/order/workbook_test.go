package order

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func pack(t testing.TB, files map[string]string) string {
	t.Helper()
	var buf bytes.Buffer
	w := zip.NewWriter(&buf)
	for name, content := range files {
		f, err := w.Create(name)
		if err == nil {
			_, err = f.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

// cells returns a row of text, or of cells in XML.
func cells(values ...string) string {
	for i, v := range values {
		if !strings.HasPrefix(v, "<") {
			values[i] = `<c t="inlineStr"><is><t>` + v + `</t></is></c>`
		}
	}
	return "<row>" + strings.Join(values, "") + "</row>"
}

// book returns a workbook of pairs: a sheet's state, and its rows with any merges.
// Its styles are 1 for #,##0, 2 for a date and 3 for 000.
func book(t testing.TB, statesAndRows ...string) string {
	const main, rel = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`, "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	rels := func(s string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + s + `</Relationships>`
	}
	files := map[string]string{
		"_rels/.rels": rels(`<Relationship Id="r" Type="` + rel + `/officeDocument" Target="xl/workbook.xml"/>`),
		"xl/styles.xml": `<styleSheet` + main + `><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="3"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
	}
	var sheets, targets string
	for i := 0; i < len(statesAndRows); i += 2 {
		rows, merges, _ := strings.Cut(statesAndRows[i+1], "<mergeCells>")
		files[fmt.Sprintf("xl/worksheets/sheet%d.xml", i)] = `<worksheet` + main + `><sheetData>` + rows + `</sheetData><mergeCells>` + merges + `</mergeCells></worksheet>`
		sheets += fmt.Sprintf(`<sheet name="S%d" sheetId="%d" state="%s" r:id="r%[1]d"/>`, i, i+1, statesAndRows[i])
		targets += fmt.Sprintf(`<Relationship Id="r%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i, rel)
	}
	files["xl/workbook.xml"] = `<workbook` + main + ` xmlns:r="` + rel + `"><sheets>` + sheets + `</sheets></workbook>`
	files["xl/_rels/workbook.xml.rels"] = rels(targets)
	return pack(t, files)
}

func TestWorkbooks(t *testing.T) {
	head := cells("File", "Qty", "Material")
	top, b := head+cells("a", "<c><v>2</v></c>"), cells("b", "3")
	const badRow, failed = `a×2, error [order] BOM.xlsx: line 3, "b": `, "failed [order] BOM.xlsx: "
	const over = "failed [limit] BOM.xlsx: the "
	for rows, want := range map[string]string{
		cells("Order 7") + "<row/>" + top + b + `<row r="1048576"/><mergeCells><mergeCell ref="A1:C1"/>`: "a×2, b×3",
		top + cells("b", "<c><f>0.1*30</f><v>3.0000000000000004</v></c>"):                                "a×2, b×3",
		top + cells("b", `<c s="1"><v>1200</v></c>`):                                                     "a×2, b×1200",
		head + cells("a", "2", "ply") + b + `<mergeCells><mergeCell ref="C2:C3"/>`:                       "a×2 ply, b×3 ply",
		top + cells("b") + `<mergeCells><mergeCell ref="B2:B3"/>`:                                        `error [order] BOM.xlsx: line 2, "a": its quantity is merged`,
		top + cells("b", `<c s="1"><v>2.5</v></c>`):                                                      badRow + `the quantity "2.5"`,
		top + cells("b", `<c s="2"><v>45000</v></c>`):                                                    badRow + "the quantity shows as",
		top + cells("b", `<c t="b"><v>1</v></c>`):                                                        badRow + "the quantity shows as",
		top + strings.Replace(b, "<row", `<row hidden="1"`, 1):                                           badRow + "the row is hidden",
		top + cells("b", "<c><f>1+2</f></c>"):                                                            failed + "a formula in line 3",
		top + "<row><c></row>" + b:                                                                       failed + "the workbook is damaged",
		top + `<row r="900000"><c><v>1</v></c></row>`:                                                    over + "number of rows",
		top + strings.Repeat(cells(`<c r="XFD1"><v>1</v></c>`), 40):                                      over + "number of cells",
		top + strings.Repeat(" ", workbookUnpacked):                                                      over + "workbook's unpacked size",
	} {
		expect(t, want, "BOM.xlsx", book(t, "", rows), "~$BOM.xlsx", "lock")
	}
	expect(t, "a×2, b×3, 007×4", "007.dxf", "", "BOM.xlsx", book(t, "", top+b+cells(`<c s="3"><v>7</v></c>`, "4")))
	expect(t, "a×2, b×3", "BOM.xlsx", book(t, "", cells("Notes"), "hidden", head+cells("a", "9"), "", top+b, "", head+cells("M4 screw", "8")))
	expect(t, failed+`the sheets "S0" and "S2"`, "BOM.xlsx", book(t, "", top, "", head+b))
	expect(t, failed+"no visible sheet", "BOM.xlsx", book(t, "", "", "hidden", top))
	expect(t, "a×2, b×3", "o.zip", pack(t, map[string]string{"parts.xlsx": book(t, "", top+b)}))
}

func FuzzWorkbook(f *testing.F) {
	rows := cells("file", "qty", "units") + cells("a", `<c r="B2" s="1"><f>1+1</f><v>2</v></c>`, "in") + `<mergeCells><mergeCell ref="C2:C3"/>`
	f.Add(rows, false)
	f.Add(book(f, "", rows), true)
	cfg := shop(f)
	f.Fuzz(func(t *testing.T, content string, packed bool) {
		if !packed { // else checksums would keep nearly all changes from the XML
			content = book(t, "", content)
		}
		o, err := Read(folder(map[string]string{"parts.xlsx": content, "a.dxf": ""}), cfg, Sender{Material: "ply"})
		if err == nil && (len(o.Lines)+len(o.Problems) == 0 || slices.ContainsFunc(o.Lines, func(l Line) bool { return l.Quantity < 1 || l.Quantity > 100_000 })) {
			t.Fatalf("a file is lost, or has a wild quantity: %+v", o)
		}
	})
}
