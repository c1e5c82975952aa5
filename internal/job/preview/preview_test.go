package preview

import (
	"bytes"
	"image/png"
	"strings"
	"testing"

	"nfpd/geom"
)

func TestAPictureHasTheFormatOfItsNameAndTheShapeOfItsSheet(t *testing.T) {
	rect := func(w, h float64) geom.Shape { return geom.Shape{Outer: geom.Box{Max: geom.Pt(w, h)}.Ring().Path()} }
	figures := Nest(rect(400, 100), []geom.Shape{rect(200, 100)})
	for name, start := range map[string]string{"a.SVG": "<svg", "a.pdf": "%PDF"} {
		if data, err := Picture(name, figures); err != nil || !strings.HasPrefix(string(data), start) {
			t.Errorf("%s: %v, %.10q", name, err, data)
		}
	}
	if _, err := Picture("a.gif", figures); err == nil {
		t.Error("a GIF is accepted")
	}
	data, _ := Picture("a.png", figures)
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	if size.X < 3*size.Y || picture.At(size.X/4, size.Y/2) == picture.At(3*size.X/4, size.Y/2) {
		t.Errorf("a picture of %v, in which the part does not show", size)
	}
}
