// Package parallel is how a job uses more than one goroutine. A panic on a bare
// goroutine ends the process; here it reaches the caller, and so fails one job.
// Start at [Run].
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

// Run calls f(0) to f(n-1) at once, the first on the caller's goroutine, and waits for all.
// If any panicked, Run then panics with an error that holds their values and stacks.
// The others run to their end, so no call may wait for another, except through
// something that a panic releases: a sync.Once, or a lock whose Unlock is deferred.
func Run(n int, f func(i int)) {
	caught := make(panics, n)
	call := func(i int) {
		defer func() {
			if value := recover(); value != nil {
				caught[i] = &panicked{value, originOfPanic(), debug.Stack()}
			}
		}()
		f(i)
	}
	var others sync.WaitGroup
	for i := 1; i < n; i++ {
		others.Go(func() { call(i) })
	}
	if n > 0 {
		call(0)
	}
	others.Wait()
	if distinct := caught.distinct(); len(distinct) > 0 {
		panic(distinct)
	}
}

// originFrames is deep enough to pass the frames of the runtime and of sync, and reach the code at fault.
const originFrames = 8

// origin is the innermost frames of a stack. It tells one fault from another.
type origin [originFrames]uintptr

func originOfPanic() (o origin) {
	const ownFrames = 3 // Callers, this function and the deferred one
	runtime.Callers(ownFrames, o[:])
	return o
}

type panicked struct {
	value  any
	origin origin
	stack  []byte
}

// panics has an entry for each call; nil for one that returned.
type panics []*panicked

// distinct keeps one panic from each origin. The first alone would not do: a
// sync.OnceValue repeats its panic to every caller, and only one has the stack of the fault.
func (all panics) distinct() (kept panics) {
	for _, p := range all {
		if p != nil && !slices.ContainsFunc(kept, func(k *panicked) bool { return k.origin == p.origin }) {
			kept = append(kept, p)
		}
	}
	return kept
}

func (all panics) Error() string {
	var text strings.Builder
	for _, p := range all {
		fmt.Fprintf(&text, "%v at %s", p.value, p.stack)
	}
	return text.String() + "passed on"
}
