package preview

import (
	"fmt"
	"image/color"
	"strings"
	"sync"

	"github.com/tdewolff/canvas"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/text/unicode/norm"

	"nfpd/internal/base/text"
)

// otherFonts are where distributions put fonts that have Chinese. Only TrueType outlines can be embedded in part.
var otherFonts = []string{
	"/usr/share/fonts/truetype/wqy/wqy-microhei.ttc",
	"/usr/share/fonts/truetype/wqy/wqy-zenhei.ttc",
	"/usr/share/fonts/wqy-microhei/wqy-microhei.ttc",
	"/usr/share/fonts/wqy-microhei-fonts/wqy-microhei.ttc",
	"/usr/share/fonts/wenquanyi/wqy-microhei/wqy-microhei.ttc",
	"/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
	"/usr/share/fonts/google-droid-sans-fonts/DroidSansFallbackFull.ttf",
	"/usr/share/fonts/truetype/arphic/uming.ttc",
	"/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
	"/usr/share/fonts/google-noto-cjk/NotoSansCJK-Regular.ttc",
}

// style is a size in points and a weight.
type style struct {
	size float64
	bold bool
}

// phrase is a line of text that has been shaped, in runs of one font each.
type phrase struct {
	runs  []*canvas.Text
	width float64
}

type fonts struct {
	regular, bold *canvas.Font
	other         func() *canvas.Font // slow to load, and seldom needed; nil if there is none
	phrases       map[phraseKey]phrase
}

type phraseKey struct {
	text string
	style
}

func loadFonts(configured string) (f *fonts, err error) {
	f = &fonts{phrases: map[phraseKey]phrase{}}
	f.other = sync.OnceValue(func() *canvas.Font {
		for _, path := range append([]string{configured}, otherFonts...) {
			if font, err := canvas.LoadFontCollection(path, 0, canvas.FontRegular); err == nil {
				return font
			}
		}
		return nil
	})
	if f.regular, err = canvas.LoadFont(goregular.TTF, 0, canvas.FontRegular); err != nil {
		return nil, err
	}
	f.bold, err = canvas.LoadFont(gobold.TTF, 0, canvas.FontBold)
	return f, err
}

// shape picks a font for each character. One that no font has is shown by its number, never left blank.
func (f *fonts) shape(s string, st style) phrase {
	if p, ok := f.phrases[phraseKey{s, st}]; ok {
		return p
	}
	usual := f.regular
	if st.bold {
		usual = f.bold
	}
	var p phrase
	var run strings.Builder
	current := usual
	flush := func() {
		if run.Len() > 0 {
			t := canvas.NewTextLine(current.Face(st.size, color.Black), run.String(), canvas.Left)
			p.runs, p.width = append(p.runs, t), p.width+t.Width
			run.Reset()
		}
	}
	for _, r := range norm.NFC.String(text.Line(s)) {
		font, shown := usual, string(r)
		if usual.GlyphIndex(r) == 0 {
			if font = f.other(); font == nil || font.GlyphIndex(r) == 0 {
				font, shown = usual, standIn(r, usual)
			}
		}
		if font != current {
			flush()
			current = font
		}
		run.WriteString(shown)
	}
	flush()
	f.phrases[phraseKey{s, st}] = p
	return p
}

// standIn returns a rare accented letter without its accents, and anything else as its code point.
func standIn(r rune, font *canvas.Font) string {
	if base := []rune(norm.NFD.String(string(r)))[0]; font.GlyphIndex(base) != 0 {
		return string(base)
	}
	return fmt.Sprintf("[U+%04X]", r)
}

// fit shortens a text to a width, from the middle: names tend to differ at their ends.
func (f *fonts) fit(s string, st style, width float64) phrase {
	p, runes := f.shape(s, st), []rune(s)
	for keep := len(runes); p.width > width && keep > 2; {
		keep = max(2, min(keep-1, int(float64(keep)*width/p.width)))
		p = f.shape(string(runes[:keep-keep/3])+"…"+string(runes[len(runes)-keep/3:]), st)
	}
	return p
}

// wrap breaks a text into lines of at most a width.
func (f *fonts) wrap(s string, st style, width float64) (lines []string) {
	line, used := "", 0.0
	for word := range strings.FieldsSeq(s) {
		w := f.shape(word, st).width + f.shape("i", st).width*1.2
		if used+w > width && line != "" {
			lines, line, used = append(lines, line), "", 0
		}
		line, used = strings.TrimLeft(line+" "+word, " "), used+w
	}
	return append(lines, line)
}
