package main

import (
	"fmt"
	"testing"

	"github.com/alecthomas/kong"

	"nfpd/internal/base/promise"
)

func TestCommandsFlagsAndExitStatusesOfReleasesStay(t *testing.T) {
	names := []string{
		fmt.Sprint("failed exits ", errFailed.status), fmt.Sprint("partial exits ", errPartial.status),
		fmt.Sprint("misuse exits ", run(t.Context(), []string{"no-such-command"})),
	}
	var visit func(n *kong.Node)
	visit = func(n *kong.Node) {
		required := 0
		for _, f := range n.Flags {
			if names = append(names, fmt.Sprintf("%s --%s, with a value: %v", n.FullPath(), f.Name, !f.IsBool())); f.Required {
				required++
			}
		}
		for _, p := range n.Positional {
			if p.Required {
				required++
			}
		}
		names = append(names, fmt.Sprintf("%s needs %d arguments and flags", n.FullPath(), required))
		for _, child := range n.Children {
			visit(child)
		}
	}
	visit(kong.Must(&commands{}, kong.Name("nfpd")).Model.Node)
	promise.Keep(t, "commands", names)
}
