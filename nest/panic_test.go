package nest

import (
	"context"
	"fmt"
	"strings"
	"testing"
)

// wantPanic checks that f panics on this goroutine, with a message that names a function.
func wantPanic(t *testing.T, function string, f func()) {
	t.Helper()
	defer func() {
		if text := fmt.Sprint(recover()); !strings.Contains(text, function) {
			t.Errorf("want a panic with %s in its stack, got: %s", function, text)
		}
	}()
	f()
}

// faultyContext panics when asked for its error, as each thread that prepares parts does.
type faultyContext struct{ context.Context }

func (faultyContext) Err() error { panic("out of order") }

func TestAPanicWhilePreparingReachesTheCaller(t *testing.T) {
	order := on(500, 500, Part{Shape: rect(40, 30), Quantity: 3})
	wantPanic(t, "faultyContext.Err", func() { _, _ = Solve(faultyContext{t.Context()}, order, Options{Budget: 1, Threads: 3}) })
}
