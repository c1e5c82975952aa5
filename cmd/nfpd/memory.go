package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// calmBytes is the memory below which the collector is left to its usual pace.
	calmBytes = 460 << 20
	// Above that, memory may be this many times what is in use. With less, collecting would take much of the time.
	headroom = 1.3
)

// keepHeapTight has a large job's garbage collected sooner. A fixed limit would stall a job that needs more, so this one follows what is in use.
func keepHeapTight() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		followHeap(struct{}{})
	}
}

// followHeap sets the limit, and runs again after the next collection.
func followHeap(struct{}) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetMemoryLimit(max(calmBytes, int64(headroom*float64(live[0].Value.Uint64()))))
	runtime.AddCleanup(new(*byte), followHeap, struct{}{})
}
