package tokens

import (
	"bytes"
	"html"
	"iter"
	"strconv"
	"unicode/utf8"
)

// characters decodes character data, or returns raw itself when that is plain ASCII.
func (s *Scanner) characters(raw []byte) []byte {
	for _, c := range raw {
		if c >= utf8.RuneSelf || c == '&' || c == '<' || c == '\r' {
			s.chars = reusable(s.chars)
			for r := range s.Runes(raw) {
				s.chars = utf8.AppendRune(s.chars, r)
			}
			return s.chars
		}
	}
	return raw
}

// Runes yields each character of raw character data, which may hold CDATA
// sections, with the bytes that spell it.
func (s *Scanner) Runes(raw []byte) iter.Seq2[rune, []byte] {
	return func(yield func(rune, []byte) bool) {
		for inCDATA := false; len(raw) > 0; {
			r, n := rune(raw[0]), 1
			switch {
			case r >= utf8.RuneSelf:
				r, n = s.charset.decodeRune(raw)
			case r == '\r':
				r = '\n'
				if len(raw) > 1 && raw[1] == '\n' {
					n = 2
				}
			case r == '&' && !inCDATA:
				r, n = reference(raw)
			case !inCDATA && bytes.HasPrefix(raw, []byte(cdataOpen)):
				raw, inCDATA = raw[len(cdataOpen):], true
				continue
			case inCDATA && bytes.HasPrefix(raw, []byte(cdataClose)):
				raw, inCDATA = raw[len(cdataClose):], false
				continue
			}
			if !yield(r, raw[:n]) {
				return
			}
			raw = raw[n:]
		}
	}
}

// reference resolves the character reference or standard named entity that
// starts b. Anything else is a plain ampersand.
func reference(b []byte) (r rune, n int) {
	const longest = 40
	end := bytes.IndexByte(b[:min(len(b), longest)], ';')
	if end < 2 {
		return '&', 1
	}
	if b[1] == '#' {
		digits, base := b[2:end], 10
		if len(digits) > 0 && digits[0] == 'x' {
			digits, base = digits[1:], 16
		}
		if code, err := strconv.ParseUint(string(digits), base, 31); err == nil && utf8.ValidRune(rune(code)) {
			return rune(code), end + 1
		}
		return '&', 1
	}
	// HTML's entities include the ISO sets that the scholarly DTDs declare.
	text := html.UnescapeString(string(b[:end+1]))
	if r, size := utf8.DecodeRuneInString(text); size == len(text) {
		return r, end + 1
	}
	return '&', 1
}

// Decode returns raw bytes as UTF-8, with markup and references as they are written.
func (s *Scanner) Decode(raw []byte) string {
	text := make([]byte, 0, len(raw))
	for len(raw) > 0 {
		r, n := s.charset.decodeRune(raw)
		text, raw = utf8.AppendRune(text, r), raw[n:]
	}
	return string(text)
}
