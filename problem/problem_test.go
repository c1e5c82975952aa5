package problem

import (
	"regexp"
	"strings"
	"testing"

	"nfpd/internal/base/promise"
	"nfpd/internal/base/testenv"
)

func TestCodesOfReleasesStayAndEachIsInTheManual(t *testing.T) {
	manual := string(testenv.Read(t, "../docs/files.md"))
	var codes []string
	for _, m := range regexp.MustCompile(`Code = "(.*)"`).FindAllSubmatch(testenv.Read(t, "problem.go"), -1) {
		if codes = append(codes, string(m[1])); !strings.Contains(manual, "| `"+string(m[1])+"` |") {
			t.Errorf("the manual has no row for %s", m[1])
		}
	}
	promise.Keep(t, "problem-codes", codes)
}
