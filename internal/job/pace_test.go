package job

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"nfpd/internal/base/limit"
	"nfpd/internal/job/layout"
	"nfpd/problem"
)

func TestTheLimitOnSegmentsGrowsWithTheTime(t *testing.T) {
	if err := checkPace(limit.JobSegments, time.Millisecond); err != nil {
		t.Errorf("a short time lowers the limit: %v", err)
	}
	err := checkPace(limit.JobSegments+1, 10*time.Second)
	if err == nil || problem.From(err, problem.Internal).Code != problem.Limit || !strings.Contains(err.Error(), "raise nest.time") {
		t.Errorf("past the limit: %v", err)
	}
	if err := checkPace(60*limit.SegmentsPerSecond, time.Minute); err != nil {
		t.Errorf("a longer time does not raise the limit: %v", err)
	}
}

func TestSheetsAndMessagesKeepTheirOrderOnSeveralThreads(t *testing.T) {
	files := map[string]string{}
	for n := range 6 {
		// Each takes a sheet, and has a hole that is narrower than the kerf.
		files[fmt.Sprintf("p%d.svg", n)] = svg(fmt.Sprintf("M1 1h%dv400H1zM50 50h20v0.08h-20z", 400+n))
	}
	var first *Result
	for range 3 {
		r := do(t, input(t, files, "nest.threads=4", "sheet.width=500", "sheet.height=500"))
		if first == nil {
			first = r
		}
		if len(r.Layout.Sheets) != 6 || len(r.Layout.Problems) < 6 || !slices.IsSortedFunc(r.Layout.Problems, func(a, b layout.Problem) int { return strings.Compare(a.File, b.File) }) {
			t.Fatalf("%d sheets, with %v", len(r.Layout.Sheets), r.Layout.Problems)
		}
		for n, s := range r.Layout.Sheets {
			if s.GCode != sheetName(n+1)+".nc" || r.file(s.GCode) != first.file(s.GCode) {
				t.Errorf("sheet %d is %s, or differs from run to run", n+1, s.GCode)
			}
		}
		if !slices.Equal(r.names(), first.names()) || r.file(layout.FileName) != first.file(layout.FileName) {
			t.Error("the files differ from run to run")
		}
	}
}
