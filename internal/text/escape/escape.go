// Package escape makes users' text safe to show.
package escape

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// IsControl reports whether a terminal or a browser would obey a character rather than show it.
func IsControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Line makes users' text safe to show, on one line.
func Line(text string) string { return Func(text, IsControl) }

// Func writes as Go escapes the bytes that are not UTF-8, and the characters for which escapes is true.
func Func(text string, escapes func(rune) bool) string {
	if utf8.ValidString(text) && !strings.ContainsFunc(text, escapes) {
		return text
	}
	var b strings.Builder
	for len(text) > 0 {
		r, n := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && n == 1 || escapes(r) {
			quoted := fmt.Sprintf("%+q", text[:n])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteRune(r)
		}
		text = text[n:]
	}
	return b.String()
}

// Where names a document: its file, and its member if it has one.
func Where(path, member string) string {
	if member == "" {
		return path
	}
	return path + ":" + member
}

// AppendJSON appends encoded JSON, and escapes the characters that encoding/json leaves raw although a terminal obeys them.
func AppendJSON(dst, encoded []byte) []byte {
	for _, r := range string(encoded) {
		if r != '\n' && IsControl(r) {
			dst = fmt.Appendf(dst, `\u%04x`, r)
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
