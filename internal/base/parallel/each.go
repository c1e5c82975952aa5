package parallel

import "sync/atomic"

// Each calls f(0) to f(n-1), begun in that order, on at most some threads. Panics are passed on as by [Run].
func Each(threads, n int, f func(i int)) {
	var next atomic.Int64
	Run(min(max(threads, 1), n), func(int) {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			f(i)
		}
	})
}
