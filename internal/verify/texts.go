package verify

import (
	"bytes"
	"cmp"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// texts decodes a document's bytes, and reads the names of elements and months.
type texts struct {
	*names
	isWide   bool
	charset  encoding.Encoding // nil for UTF-8
	readings map[monthKey]datetext.Reading
}

type monthKey struct{ word, lang, likely string }

func (t *texts) reset(table *vocabulary.Table, isWide bool) {
	if t.names == nil || t.Table != table {
		t.names = newNames(table)
	}
	if t.isWide, t.charset = isWide, nil; t.readings == nil {
		t.readings = map[monthKey]datetext.Reading{}
	}
}

var declaration = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^xml\s[^>]*encoding\s*=\s*["']([\w.-]+)`) })

// declare takes the text of a processing instruction.
func (t *texts) declare(text []byte) {
	if m := declaration().FindSubmatch(text); m != nil && !t.isWide {
		name := string(m[1])
		t.charset = nil
		for _, label := range []string{name, strings.ReplaceAll(name, "_", "-"), strings.ReplaceAll(name, "-", "")} {
			if charset, err := htmlindex.Get(label); err == nil && !strings.HasPrefix(strings.ToLower(label), "utf") {
				t.charset = charset
			}
		}
	}
}

func (t *texts) utf8(raw []byte) []byte {
	if t.charset != nil && slices.ContainsFunc(raw, func(c byte) bool { return c > '~' }) {
		raw, _ = t.charset.NewDecoder().Bytes(raw) // it replaces what is invalid
	}
	return raw
}

// decode returns what raw text and CDATA sections say.
func (t *texts) decode(raw []byte) string {
	if raw = t.utf8(raw); bytes.IndexByte(raw, '<') < 0 {
		return unescape(raw)
	}
	var text strings.Builder
	for len(raw) > 0 {
		plain, rest, _ := bytes.Cut(raw, delimiters[cdata].open)
		literal, rest, _ := bytes.Cut(rest, delimiters[cdata].close)
		text.WriteString(unescape(plain))
		text.Write(literal)
		raw = rest
	}
	return text.String()
}

var reference = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`&#?\w+;`) })

// unescape knows the names of HTML, but reads as XML does: a name is whole or unknown, and &#133; is U+0085.
func unescape(raw []byte) string {
	if bytes.IndexByte(raw, '&') < 0 {
		return string(raw)
	}
	return reference().ReplaceAllStringFunc(string(raw), func(written string) string {
		digits, isNumber := strings.CutPrefix(strings.ToLower(written[1:len(written)-1]), "#")
		base := 10
		if hex, isHex := strings.CutPrefix(digits, "x"); isHex {
			digits, base = hex, 16
		}
		if code, err := strconv.ParseInt(digits, base, 32); isNumber && err == nil {
			return string(rune(code))
		} else if text := html.UnescapeString(written); !isNumber && !strings.HasSuffix(text[1:], ";") {
			return text
		}
		return written
	})
}

// writtenText is text as redate writes it: with no markup or control character, and with references that need no DTD.
var writtenText = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:[^<>&\x00-\x08\x0b\x0c\x0e-\x1f\x{fffd}]|&(?:amp|lt|gt|quot|apos|#\d+|#x[[:xdigit:]]+);)*$`)
})

// reader reads names in the language of a scope.
func (d *document) reader(s *scope) datetext.Reader {
	key := monthKey{lang: cmp.Or(s.lang, d.Lang)}
	if s.langIsOuter {
		key.lang, key.likely = d.Lang, s.lang
	}
	return datetext.Reader{Order: d.Order, Month: func(word string) datetext.Reading { return d.readMonth(monthKey{word, key.lang, key.likely}) }}
}

func (d *document) readMonth(key monthKey) datetext.Reading {
	const mostKnown, longestKnown = 4096, 64
	reading, isKnown := d.readings[key]
	if !isKnown {
		reading = datetext.Context{Lang: key.lang, Likely: key.likely, Own: d.Spellings}.Month(key.word)
		if len(d.readings) == mostKnown {
			clear(d.readings)
		}
		if len(key.word) <= longestKnown {
			d.readings[key] = reading
		}
	}
	return reading
}

// read returns what the text of a part means. A range of English abbreviations in a season is English in any language.
func (d *document) read(part role, s *scope, text string) datetext.Reading {
	if part == day {
		return datetext.Day(text)
	} else if r := d.readMonth(monthKey{word: text, lang: "en"}); part == season && r.Outcome == datetext.Range && rangeText(r) == text {
		return r
	}
	return d.reader(s).Month(text)
}

func rangeText(r datetext.Reading) string {
	return datetext.Abbreviation(r.Value) + "-" + datetext.Abbreviation(r.Last)
}
