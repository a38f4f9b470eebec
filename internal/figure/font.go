package figure

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

const (
	fontSize   = 8
	lineHeight = 10.5
	// The fonts that an SVG file asks for all have the same widths.
	fontFamily = "Liberation Sans, Arial, Helvetica, sans-serif"
)

var typeface = sync.OnceValue(func() *sfnt.Font {
	parsed, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the font is part of the program
	}
	return parsed
})

// advance is the width of a character, and whether the font has it.
func advance(buffer *sfnt.Buffer, r rune) (float64, bool) {
	const em = 2048
	glyph, err := typeface().GlyphIndex(buffer, r)
	if err != nil || glyph == 0 || r > 0xffff {
		return fontSize, false
	}
	width, err := typeface().GlyphAdvance(buffer, glyph, fixed.Int26_6(em), font.HintingNone)
	return float64(width) / em * fontSize, err == nil
}

func textWidth(text string) (sum float64) {
	var buffer sfnt.Buffer
	for _, r := range legible(text) {
		width, _ := advance(&buffer, r)
		sum += width
	}
	return sum
}

// spell writes the characters that are not to be shown as their code points.
func spell(text string, shown func(rune) bool) string {
	var out strings.Builder
	for _, r := range text {
		if shown(r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "[%X]", r)
		}
	}
	return out.String()
}

// legible spells out what XML forbids and what would reorder or break a line.
func legible(text string) string {
	return spell(text, func(r rune) bool {
		return r != 0xfffe && r != 0xffff && !unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	})
}

// shorten cuts the middle out of a text that is too wide. Similar names tend to differ at their ends.
func shorten(text string, width float64) string {
	runes := []rune(text)
	for keep := min(len(runes)/2, int(width)); textWidth(text) > width && keep > 0; keep-- {
		text = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return text
}

// shortenAll shortens texts to a width, or to more, up to most, if that is needed to tell them apart.
func shortenAll(texts []string, width, most float64) []string {
	for short := make([]string, len(texts)); ; width *= 1.2 {
		for i, text := range texts {
			short[i] = shorten(text, min(width, most))
		}
		if width >= most || len(slices.Compact(slices.Sorted(slices.Values(short)))) == len(texts) {
			return short
		}
	}
}

// wrap breaks a text into lines between words.
func wrap(text string, width float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, shorten(word, width))
		}
	}
	return lines
}

func widest(texts []string) (width float64) {
	for _, text := range texts {
		width = max(width, textWidth(text))
	}
	return width
}
