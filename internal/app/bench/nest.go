package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"nfpd/internal/app/esicup"
	"nfpd/internal/job/layout"
	"nfpd/internal/job/preview"
	"nfpd/internal/job/verify"
	"nfpd/nest"
)

// Nest packs an instance into a strip and returns the layout, verified. Its one sheet's utilisation is the density.
func Nest(ctx context.Context, in *esicup.Instance, opts nest.Options) (*layout.Layout, error) {
	if !(in.Height > 0) {
		return nil, fmt.Errorf("the instance %s has no strip_height", in.Name)
	}
	nested, err := nest.Solve(ctx, in.Order(), opts)
	if err != nil {
		return nil, err
	}
	if len(nested.Unplaced) > 0 {
		u := nested.Unplaced[0]
		return nil, fmt.Errorf("item %d is not placed: %w", in.Items[u.Part].ID, u.Reason)
	}
	if len(nested.Sheets) != 1 {
		return nil, fmt.Errorf("the instance %s asks for no pieces", in.Name)
	}
	length := nested.Sheets[0].Length
	l := &layout.Layout{Format: layout.Format, Job: in.Name, Status: layout.Complete}
	for _, it := range in.Items {
		shape := it.Shape.Shape()
		l.Parts = append(l.Parts, layout.Part{
			ID: strconv.Itoa(it.ID), Source: in.Name, Quantity: it.Demand,
			Outline: layout.Outline{Area: shape.Area(), CutLength: shape.Outer.Len(), Outer: layout.Line(it.Shape.Outer), Holes: layout.Lines(it.Shape.Holes), Marks: []layout.Line{}, Slits: []layout.Line{}},
		})
	}
	sheet := layout.Sheet{Width: length, Height: in.Height, Repeat: 1, UsedLength: length, Utilization: in.Density(length)}
	for _, p := range nested.Sheets[0].Placements {
		sheet.Placements = append(sheet.Placements, layout.Placement{Part: l.Parts[p.Part].ID, X: p.At.X, Y: p.At.Y, Rotation: p.Rotation})
	}
	l.Sheets = append(l.Sheets, sheet)
	faults, err := verify.Job(func(string) ([]byte, error) { return l.Encode() })
	if len(faults) > 0 {
		return nil, fmt.Errorf("the layout failed its check: %s", strings.Join(faults, "; "))
	}
	return l, err
}

// Save writes a strip's layout and its picture into a folder.
func Save(dir string, l *layout.Layout) error {
	data, err := l.Encode()
	if err != nil {
		return err
	}
	picture, err := preview.Picture(".svg", preview.Nest(l.Shapes(0)))
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(filepath.Join(dir, layout.FileName), data, 0o666), os.WriteFile(filepath.Join(dir, "layout.svg"), picture, 0o666))
}
