package bench

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"time"

	"nfpd/internal/app/esicup"
)

// Row is a row of Table 2 in Mao and Wang (2019).
type Row struct {
	Name, Instance string
	Turns          int     // evenly spaced rotations
	PaperRate      float64 // no-fit polygons a second, as printed
}

// Rotations returns the row's angles in degrees.
func (r Row) Rotations() (degrees []float64) {
	for k := range r.Turns {
		degrees = append(degrees, float64(k*360/r.Turns))
	}
	return degrees
}

// Rows is the paper's table.
var Rows = []Row{
	{"terashima1", "terashima1", 1, 754},
	{"terashima2", "terashima2", 1, 720},
	{"albano180", "albano", 2, 1219},
	{"albano90", "albano", 4, 1932},
	{"dagli", "dagli", 4, 2286},
	{"dighe1", "dighe1", 4, 3864},
	{"dighe2", "dighe2", 4, 3556},
	{"fu", "fu", 4, 15360},
	{"jakobs1", "jakobs1", 4, 2841},
	{"jakobs2", "jakobs2", 4, 2882},
	{"mao", "mao", 4, 982},
	{"marques", "marques", 4, 1575},
	{"poly1a", "poly1a", 4, 3600},
	{"poly2a", "poly2a", 4, 3636},
	{"poly3a", "poly3a", 4, 4500},
	{"poly4a", "poly4a", 4, 3303},
	{"poly5a", "poly5a", 4, 3529},
	{"poly2b", "poly2b", 4, 2553},
	{"poly3b", "poly3b", 4, 1580},
	{"poly4b", "poly4b", 4, 1038},
	{"poly5b", "poly5b", 4, 718},
	{"shapes", "shapes0", 4, 2560},
	{"shapes0", "shapes0", 1, 1600},
	{"shapes1", "shapes1", 2, 6400},
	{"shirts", "shirts", 2, 2560},
	{"swim", "swim", 2, 80},
	{"trousers", "trousers", 2, 2181},
}

// Table2 computes all pairs of every row from the instances in a folder, and prints a Markdown table.
func Table2(w io.Writer, dir string) error {
	table := "| Row | Pairs | Seconds | NFPs/s | Paper's NFPs/s |\n| --- | --: | --: | --: | --: |\n"
	var ours, papers float64
	for _, row := range Rows {
		in, err := esicup.Load(filepath.Join(dir, row.Instance+".json"))
		if err != nil {
			return err
		}
		r, err := NFPs(in, row.Rotations(), nil, 500*time.Millisecond)
		if err != nil {
			return fmt.Errorf("%s: %w", row.Name, err)
		}
		table += fmt.Sprintf("| %s | %d | %.6f | %.0f | %.0f |\n", row.Name, len(r.Pairs), float64(len(r.Pairs))/r.Rate(), r.Rate(), row.PaperRate)
		ours, papers = ours+math.Log(r.Rate())/float64(len(Rows)), papers+math.Log(row.PaperRate)/float64(len(Rows))
	}
	_, err := fmt.Fprintf(w, "%s| geometric mean | | | %.0f | %.0f |\n", table, math.Exp(ours), math.Exp(papers))
	return err
}
