package pair

import (
	"testing"

	"nfpd/internal/base/promise"
)

func TestFieldsOfReleasesStay(t *testing.T) { promise.Keep(t, "nfp", promise.Fields[Result]("result")) }
