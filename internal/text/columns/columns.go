// Package columns fits text to a terminal. The text must have no control characters.
package columns

import (
	"strings"

	"github.com/rivo/uniseg"
)

// Line is the width of a terminal's line.
const Line = 80

const ellipsis = "..." // unlike "…", it is as wide in every terminal

// Of returns the width of text.
func Of(text string) int { return uniseg.StringWidth(text) }

// KeepStart cuts the end off a text that is wider than width.
func KeepStart(text string, width int) string {
	if Of(text) <= width {
		return text
	}
	end, room := 0, width-len(ellipsis)
	for g := uniseg.NewGraphemes(text); g.Next() && g.Width() <= room; room -= g.Width() {
		_, end = g.Positions()
	}
	return text[:end] + ellipsis
}

// KeepEnd cuts the start off a text that is wider than width.
func KeepEnd(text string, width int) string {
	excess := Of(text) - width
	if excess <= 0 {
		return text
	}
	start := 0
	for g := uniseg.NewGraphemes(text); excess+len(ellipsis) > 0 && g.Next(); excess -= g.Width() {
		_, start = g.Positions()
	}
	return ellipsis + text[start:]
}

// Wrap breaks text at its spaces, into at most so many lines. A word that is wider than a line keeps its end.
func Wrap(text string, most int) string {
	var lines []string
	for word := range strings.SplitSeq(text, " ") {
		word = KeepEnd(word, Line)
		last := len(lines) - 1
		switch {
		case last >= 0 && Of(lines[last]+" "+word) <= Line:
			lines[last] += " " + word
		case len(lines) < most:
			lines = append(lines, word)
		default:
			lines[last] = KeepStart(lines[last]+" "+word, Line)
			return strings.Join(lines, "\n")
		}
	}
	return strings.Join(lines, "\n")
}
