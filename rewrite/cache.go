package rewrite

import (
	"cmp"
	"encoding/xml"
	"strconv"

	"github.com/redate/redate/internal/datetext"
)

// readingCache reads each spelling once. A dump has few of them, many times over.
type readingCache struct {
	lang      string
	spellings *Spellings
	order     datetext.Order
	parts     map[readingKey]cachedReading
	wholes    map[readingKey]datetext.Whole
	doctypes  map[string]doctype
	recent    *[256]recentReading // in front of parts, for a few bytes of text
	years     *[lastYear - firstYear + 1]string
}

type readingKey struct {
	text, lang  string
	langIsOuter bool
	kind        partKind
}

type cachedReading struct {
	text string
	datetext.Reading
}

type recentReading struct {
	key readingKey
	datetext.Reading
}

const (
	maxCachedReadings = 4096
	maxCachedDoctype  = 256
	maxCachedText     = 64

	firstYear, lastYear = 1000, 2100
)

func isValidYear(year int) bool { return firstYear <= year && year <= lastYear }

func (c *readingCache) prepare(options Options) {
	order := options.DateOrder.internal()
	if c.parts == nil || c.lang != options.Lang || c.spellings != options.Spellings || c.order != order {
		*c = readingCache{
			lang: options.Lang, spellings: options.Spellings, order: order,
			parts: map[readingKey]cachedReading{}, wholes: map[readingKey]datetext.Whole{},
			doctypes: map[string]doctype{},
			recent:   new([256]recentReading), years: new([lastYear - firstYear + 1]string),
		}
	}
}

func (o DateOrder) internal() datetext.Order {
	switch o {
	case DayFirst:
		return datetext.DayFirst
	case MonthFirst:
		return datetext.MonthFirst
	}
	return datetext.AnyOrder
}

func contextOf(s *scope, lang string, spellings *Spellings) datetext.Context {
	context := datetext.Context{Lang: cmp.Or(s.lang, lang)}
	if s.langIsOuter {
		context.Lang, context.Likely = lang, s.lang
	}
	if spellings != nil {
		context.Own = spellings.months
	}
	return context
}

// read returns the text of a day, month or season as a string, and its meaning.
func (c *readingCache) read(kind partKind, s *scope, text []byte) (string, datetext.Reading) {
	if n := digits(text); len(text) <= 2 && 1 <= n && (n <= 12 || n <= 31 && kind == dayPart) {
		return padded(n)[2-len(text):], sure(n)
	}
	var hash byte
	for _, b := range text[:min(len(text), 4)] {
		hash = hash*37 + b
	}
	slot := &c.recent[hash]
	if k := &slot.key; k.text == string(text) && k.kind == kind && k.lang == s.lang && k.langIsOuter == s.langIsOuter {
		return k.text, slot.Reading
	}
	r, found := c.parts[readingKey{string(text), s.lang, s.langIsOuter, kind}]
	if !found {
		r.text = string(text)
		r.Reading = c.readAnew(kind, s, r.text)
	}
	if len(text) <= maxCachedText {
		*slot = recentReading{readingKey{r.text, s.lang, s.langIsOuter, kind}, r.Reading}
		remember(c.parts, slot.key, r)
	}
	return r.text, r.Reading
}

func (c *readingCache) readAnew(kind partKind, s *scope, text string) datetext.Reading {
	if kind == dayPart {
		return datetext.Day(text)
	}
	if kind == seasonPart {
		// What rangeText writes is English, whatever its letters mean in the language in force.
		if r := (datetext.Context{Lang: "en"}).Month(text); r.Outcome == datetext.Range && rangeText(r) == text {
			return r
		}
	}
	return contextOf(s, c.lang, c.spellings).Month(text)
}

// reader returns the reader of whole dates for a scope.
func (c *readingCache) reader(s *scope) datetext.Reader {
	return datetext.Reader{Order: c.order, Month: func(word string) datetext.Reading {
		_, r := c.read(monthPart, s, []byte(word))
		return r
	}}
}

// whole reads free text, or that of a year or a MedlineDate.
func (c *readingCache) whole(kind partKind, s *scope, text string) datetext.Whole {
	key := readingKey{text, s.lang, s.langIsOuter, kind}
	w, found := c.wholes[key]
	if !found {
		reader := c.reader(s)
		reader.Medline = kind == medlinePart
		w = reader.Text(text)
		if len(text) <= maxCachedText {
			remember(c.wholes, key, w)
		}
	}
	return w
}

// doctype is parseDoctype, for which a dump of articles has the same few inputs.
func (c *readingCache) doctype(directive xml.Directive) (d doctype, isDoctype bool) {
	if d, found := c.doctypes[string(directive)]; found {
		return d, true
	}
	d, isDoctype = parseDoctype(directive)
	if isDoctype && len(directive) <= maxCachedDoctype {
		remember(c.doctypes, string(directive), d)
	}
	return d, isDoctype
}

// yearText returns the digits of a valid year.
func (c *readingCache) yearText(year int) string {
	text := &c.years[year-firstYear]
	if *text == "" {
		*text = strconv.Itoa(year)
	}
	return *text
}

func remember[K comparable, V cachedReading | datetext.Whole | doctype](cache map[K]V, key K, value V) {
	if len(cache) == maxCachedReadings {
		clear(cache)
	}
	cache[key] = value
}

func sure(n int) datetext.Reading { return datetext.Reading{Outcome: datetext.Sure, Value: n} }

// digits reads up to four ASCII digits, and returns 0 for anything else.
func digits(text []byte) (n int) {
	if len(text) > 4 {
		return 0
	}
	for _, c := range text {
		if c < '0' || c > '9' {
			return 0
		}
		n = n*10 + int(c-'0')
	}
	return n
}

// plainYear reads a valid year that is four digits alone.
func plainYear(text []byte) (year int, isPlain bool) {
	year = digits(text)
	return year, isValidYear(year)
}
