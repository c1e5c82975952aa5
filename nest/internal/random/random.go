// Package random is the search's seeded generator. Each thread has its own [Source].
package random

import "golang.org/x/sys/cpu"

// Source is SplitMix64: small, quick, and the same on every machine.
type Source struct {
	_     cpu.CacheLinePad // two threads that wrote to one cache line would slow each other
	state uint64
	_     cpu.CacheLinePad
}

// New returns a source that starts from a seed.
func New(seed uint64) *Source { return &Source{state: seed} }

// Next returns 64 random bits.
func (r *Source) Next() uint64 {
	r.state += 0x9e3779b97f4a7c15
	z := r.state
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Float returns a number from 0 up to 1.
func (r *Source) Float() float64 { return float64(int64(r.Next()>>11)) / (1 << 53) }

// Below returns a number from 0 up to n.
func (r *Source) Below(n int) int { return int(r.Next() >> 32 * uint64(n) >> 32) }
