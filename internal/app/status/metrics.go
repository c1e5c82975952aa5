package status

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"nfpd/internal/job/layout"
)

type metrics struct {
	registry       *prometheus.Registry
	jobs           *prometheus.CounterVec
	pieces, sheets prometheus.Counter
	seconds        prometheus.Histogram
}

func newMetrics(b *Board) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	m := &metrics{
		registry: registry,
		jobs:     add.NewCounterVec(prometheus.CounterOpts{Name: "nfpd_jobs_total", Help: "Jobs published."}, []string{"status"}),
		pieces:   add.NewCounter(prometheus.CounterOpts{Name: "nfpd_pieces_total", Help: "Pieces placed."}),
		sheets:   add.NewCounter(prometheus.CounterOpts{Name: "nfpd_sheets_total", Help: "Sheets nested."}),
		seconds: add.NewHistogram(prometheus.HistogramOpts{
			Name: "nfpd_job_duration_seconds", Help: "Time spent on a job.", Buckets: prometheus.ExponentialBuckets(0.1, 3, 9),
		}),
	}
	for _, s := range []layout.Status{layout.Complete, layout.Partial, layout.Failed} {
		m.jobs.WithLabelValues(string(s))
	}
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "nfpd_queue_length", Help: "Jobs queued or running."}, func() float64 { return float64(len(b.state().Queued)) })
	add.NewGaugeFunc(prometheus.GaugeOpts{Name: "nfpd_faults", Help: "Faults that work is waiting on."}, func() float64 { return float64(len(b.state().Faults)) })
	return m
}

func (m *metrics) count(f finished) {
	status := f.Status
	if status != layout.Complete && status != layout.Partial {
		status = layout.Failed
	}
	m.jobs.WithLabelValues(string(status)).Inc()
	m.pieces.Add(float64(max(0, f.Placed)))
	m.sheets.Add(float64(max(0, f.Sheets)))
}
