package listing

import (
	"fmt"
	"strings"

	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
)

// The terminal's codes for the colours of a diff.
const bold, red, green, strongRed, strongGreen = "1", "31", "32", "7;31", "7;32"

// excerptLines shows each change in a short context, however long its line is.
func excerptLines(coloured bool) format {
	paint := func(code, text string) string {
		if !coloured || text == "" {
			return text
		}
		return "\x1b[" + code + "m" + text + "\x1b[0m"
	}
	return func(dst []byte, it item) []byte {
		if it.Kind != Rewrite {
			return dst
		}
		before, after := context(it.excerpt)
		side := func(sign, colour, strong, text string) string {
			return paint(colour, sign+" "+before) + paint(strong, escape.Line(text)) + paint(colour, after)
		}
		return fmt.Appendf(dst, "%s\n%s\n%s\n", paint(bold, it.place()+": "+string(it.rule)),
			side("-", red, strongRed, it.excerpt.Old), side("+", green, strongGreen, it.excerpt.New))
	}
}

// context returns up to 30 characters of the change's own line on either side.
func context(e rewrite.Excerpt) (before, after string) {
	const most = 30
	before = strings.TrimLeft(e.Before[strings.LastIndexAny(e.Before, "\r\n")+1:], " \t")
	if runes := []rune(before); len(runes) > most {
		before = "…" + string(runes[len(runes)-most:])
	}
	if after = e.After; strings.ContainsAny(after, "\r\n") {
		after = after[:strings.IndexAny(after, "\r\n")]
	}
	if runes := []rune(after); len(runes) > most {
		after = string(runes[:most]) + "…"
	}
	return escape.Line(before), escape.Line(after)
}
