package bench

import (
	"math"
	"path/filepath"
	"testing"

	"nfpd/internal/app/esicup"
	"nfpd/internal/base/promise"
	"nfpd/internal/base/testenv"
	"nfpd/orbital"
)

func load(t testing.TB, name string) *esicup.Instance {
	t.Helper()
	in, err := esicup.Load(testenv.Data(t, "esicup", name+".json"))
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestReferencePairsAgree(t *testing.T) {
	instances := map[string]string{}
	for _, row := range Rows {
		instances[row.Name] = row.Instance
	}
	for _, name := range []string{"gardeyn0", "gardeyn1", "gardeyn2", "gardeyn3", "gardeyn4"} {
		instances[name] = name
	}
	total, worst := 0, 0.0
	for name, instance := range instances {
		want, rotations, err := LoadPairs(filepath.Join(testenv.Data(t, "esicup", "nfp-oracle"), name+".json"))
		if err != nil {
			t.Fatal(err)
		}
		got, err := NFPs(load(t, instance), rotations, want, 0)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for k, w := range want {
			off := math.Abs(got.Pairs[k][2]/w[2] - 1)
			if total, worst = total+1, max(worst, off); !(off <= 1e-6) || got.Pairs[k][3] != w[3] {
				t.Errorf("%s: got %v, want %v", name, got.Pairs[k], w)
			}
		}
	}
	t.Logf("%d pairs; the worst area is off by %.1e", total, worst)
}

func TestEveryPairOfTable2Completes(t *testing.T) {
	total := 0
	for _, row := range Rows {
		r, err := NFPs(load(t, row.Instance), row.Rotations(), nil, 0)
		if total += len(r.Pairs); err != nil {
			t.Errorf("%s: %v", row.Name, err)
		}
	}
	if total != 769_748 {
		t.Errorf("%d pairs", total)
	}
}

func BenchmarkNoFit(b *testing.B) {
	for _, name := range []string{"fu", "jakobs1", "shapes0", "swim", "gardeyn0", "gardeyn2", "gardeyn4"} {
		b.Run(name, func(b *testing.B) {
			shapes, _, err := prepare(load(b, name), []float64{0, 90, 180, 270})
			b.ReportAllocs()
			for k := 0; b.Loop() && err == nil; k += 7919 {
				_, err = orbital.NoFit(shapes[k%len(shapes)], shapes[k/len(shapes)%len(shapes)])
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}

func TestFieldsOfReleasesStay(t *testing.T) {
	promise.Keep(t, "bench-nfp", promise.Fields[NFPResult]("result"))
}
