package parallel

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// panicOf returns what Run panics with, as a job prints it.
func panicOf(t *testing.T, n int, f func(int)) (text string) {
	t.Helper()
	defer func() { text = fmt.Sprint(recover()) }()
	Run(n, f)
	t.Fatal("Run did not panic")
	return ""
}

func faulty() int { panic("out of order") }

func TestEveryCallRunsOnceAndAllAtTheSameTime(t *testing.T) {
	for _, n := range []int{0, 1, 5} {
		calls := make([]int, n)
		var arrived sync.WaitGroup
		arrived.Add(n)
		Run(n, func(i int) {
			arrived.Done()
			arrived.Wait()
			calls[i]++
		})
		for i, count := range calls {
			if count != 1 {
				t.Errorf("call %d of %d ran %d times", i, n, count)
			}
		}
	}
}

func TestAPanicReachesTheCallerOnceTheOthersHaveEnded(t *testing.T) {
	const n = 3
	for culprit := range n {
		var ended atomic.Int32
		text := panicOf(t, n, func(i int) {
			if i == culprit {
				faulty()
			}
			time.Sleep(10 * time.Millisecond)
			ended.Add(1)
		})
		if !strings.Contains(text, "out of order") || !strings.Contains(text, "parallel.faulty") {
			t.Errorf("call %d: want the value and the stack in:\n%s", culprit, text)
		}
		if ended.Load() != n-1 {
			t.Errorf("call %d: the panic came when %d others had ended, want %d", culprit, ended.Load(), n-1)
		}
	}
}

func TestAPanicInASharedValueKeepsItsStackAndIsNotRepeatedForEachCall(t *testing.T) {
	const n = 64
	shared, begun := sync.OnceValue(faulty), make(chan struct{})
	text := panicOf(t, n, func(i int) {
		if i == n-1 {
			defer close(begun)
		} else {
			<-begun
		}
		shared()
	})
	if !strings.Contains(text, "parallel.faulty") {
		t.Errorf("want the stack of the fault in:\n%s", text)
	}
	const mostOrigins = 3 // the fault, and its repeats on the caller's goroutine and on the others
	if count := strings.Count(text, "out of order"); count > mostOrigins {
		t.Errorf("the panic is told %d times, want at most %d", count, mostOrigins)
	}
}
