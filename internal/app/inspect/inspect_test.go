package inspect

import (
	"testing"

	"nfpd/internal/base/promise"
	"nfpd/internal/job/layout"
)

func TestFieldsOfReleasesStay(t *testing.T) {
	promise.Keep(t, "inspect", append(promise.Fields[inspection]("file"), promise.Fields[[]layout.Outline]("file.parts")...))
}
