package listing

import (
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/redate/redate/internal/text/escape"
)

// patchViewer prepares a patch for a person's eyes. It makes visible what a
// terminal would obey, and colours the lines by their sign.
type patchViewer struct {
	dst      io.Writer
	coloured bool

	midLine bool
	painted bool   // the current line has a colour
	cut     []byte // the start of a character that the last write cut off
	out     []byte
}

func (v *patchViewer) Write(p []byte) (int, error) {
	text := append(v.cut, p...)
	v.out = v.out[:0]
	for len(text) > 0 && utf8.FullRune(text) {
		r, n := utf8.DecodeRune(text)
		v.show(r, text[:n])
		text = text[n:]
	}
	v.cut = append([]byte(nil), text...)
	if _, err := v.dst.Write(v.out); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (v *patchViewer) show(r rune, raw []byte) {
	if !v.midLine && v.coloured {
		code := colourOf(r)
		v.painted = code != ""
		if v.painted {
			v.out = fmt.Appendf(v.out, "\x1b[%sm", code)
		}
	}
	v.midLine = r != '\n'
	switch {
	case r == '\n' && v.painted:
		v.out = append(v.out, "\x1b[0m\n"...)
	case r == '\n' || r == '\t':
		v.out = append(v.out, raw...)
	case r == utf8.RuneError || escape.IsControl(r):
		v.out = append(v.out, escape.Line(string(raw))...)
	default:
		v.out = append(v.out, raw...)
	}
}

func colourOf(sign rune) string {
	switch sign {
	case '-':
		return red
	case '+':
		return green
	case '@':
		return bold
	}
	return ""
}
