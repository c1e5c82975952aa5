// Package report works out a job's weights, times and costs, and writes them for a spreadsheet.
// Start at [New].
package report

import (
	"bytes"
	"encoding/csv"
	"strconv"
	"strings"

	"nfpd/internal/base/text"
	"nfpd/internal/job/config"
	"nfpd/internal/job/layout"
)

// FileName is the name of the spreadsheet.
const FileName = "report.csv"

// Stock is what is known of a sheet beyond its layout.
type Stock struct {
	Material config.Material
	Price    float64 // of one whole sheet
	Area     float64
	Offcut   float64 // the area that goes back into stock
}

// Figures are totals over pieces. Weight is kg, and is 0 if the material does not tell.
type Figures struct {
	Placed                                 int
	Area, Weight, CutLength, Seconds, Cost float64
}

// Report is a job's figures.
type Report struct {
	Figures
	Parts       []Figures // as in the layout
	Utilization float64   // of the stock that is used up, which leaves out offcuts
}

// New shares out each sheet's cost by area, less its offcut, and the machine's time by length of cut.
// Each of two parts bears half of a line that they share.
func New(l *layout.Layout, stock []Stock, hourlyRate float64) Report {
	r := Report{Parts: make([]Figures, len(l.Parts))}
	index := map[string]int{}
	for i, p := range l.Parts {
		index[p.ID] = i
	}
	usedUp := 0.0
	for n, s := range l.Sheets {
		var area, length float64
		cut := make([]float64, len(s.Placements))
		for _, line := range s.Shared {
			for _, i := range line.Placements {
				cut[i] -= line.Len() / 2
			}
		}
		for i, at := range s.Placements {
			cut[i] += l.Parts[index[at.Part]].CutLength
			area, length = area+l.Parts[index[at.Part]].Area, length+cut[i]
		}
		times, spent := float64(s.Repeat), stock[n].Area-stock[n].Offcut
		usedUp += times * spent
		for i, at := range s.Placements {
			p := l.Parts[index[at.Part]]
			seconds := s.Seconds * cut[i] / length
			for _, f := range []*Figures{&r.Figures, &r.Parts[index[at.Part]]} {
				f.Placed += s.Repeat
				f.Area += times * p.Area
				f.Weight += times * stock[n].Material.Weight(p.Area)
				f.CutLength += times * cut[i]
				f.Seconds += times * seconds
				f.Cost += times * (stock[n].Price*spent/stock[n].Area*p.Area/area + hourlyRate*seconds/3600)
			}
		}
	}
	if usedUp > 0 {
		r.Utilization = r.Area / usedUp
	}
	return r
}

// CSV returns a row for each part. The figures are for all its placed pieces.
func (r Report) CSV(l *layout.Layout) []byte {
	rows := [][]string{{"part", "file", "material", "ordered", "quantity", "area_mm2", "weight_kg", "cut_length_mm", "time_s", "cost", "cost_each"}}
	number := func(v float64, decimals int) string { return strconv.FormatFloat(v, 'f', decimals, 64) }
	for i, p := range l.Parts {
		f := r.Parts[i]
		rows = append(rows, []string{
			inert(p.ID), inert(p.Source), inert(p.Material), strconv.Itoa(p.Quantity), strconv.Itoa(f.Placed), number(f.Area, 1),
			number(f.Weight, 4), number(f.CutLength, 1), number(f.Seconds, 1), number(f.Cost, 4), number(f.Cost/float64(max(1, f.Placed)), 4),
		})
	}
	// Without the mark, Excel takes UTF-8 for a local code page.
	buf := bytes.NewBufferString("\ufeff")
	w := csv.NewWriter(buf)
	w.UseCRLF = true
	_ = w.WriteAll(rows) // a buffer cannot fail
	return buf.Bytes()
}

// inert keeps a name from being a formula, also where a spreadsheet splits cells at semicolons.
func inert(name string) string {
	pieces := strings.Split(text.Line(name), ";")
	for i, piece := range pieces {
		if start := strings.TrimLeft(piece, " \u00a0\""); start != "" && strings.ContainsRune("=+-@＝＋－＠", []rune(start)[0]) {
			pieces[i] = "'" + piece
		}
	}
	return strings.Join(pieces, ";")
}
