package planning

import (
	"fmt"
	"strings"
	"testing"

	"nfpd/nest/internal/nesttest"
)

func TestAPanicOnAnyThreadReachesTheCaller(t *testing.T) {
	limits := Limits{Budget: 1, Threads: 3}
	for culprit := range limits.Threads {
		s := newSearch(t.Context(), nesttest.Model(t, 500, 500, nesttest.Mixed()...), limits, nil)
		s.workers[culprit].filler = nil
		func() {
			defer func() {
				if text := fmt.Sprint(recover()); !strings.Contains(text, "(*Filler).Fill") {
					t.Errorf("thread %d: got %s", culprit, text)
				}
			}()
			s.run()
		}()
	}
}
