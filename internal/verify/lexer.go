package verify

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"html"
	"io"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// item is a stretch of text and the markup after it, both in the document's own bytes.
// The items of a document hold every byte of it.
type item struct {
	gap, tag string    // tag is empty at the end of the document
	token    xml.Token // of tag; nil for markup that encoding/xml refuses
	isEmpty  bool      // tag is a start tag that needs no end tag

	// A part of a date that holds only text is one item, with that text and its end tag.
	part        part
	inner, stop string

	line, column int // where gap starts
}

func (it *item) markup() string { return it.tag + it.inner + it.stop }

// lexer cuts a document into items. encoding/xml says where each piece of markup ends.
type lexer struct {
	src          *bufio.Reader
	decoder      *xml.Decoder
	raw          []byte // what the decoder has read of the markup
	known        map[string]knownTag
	ahead        []item
	wide         encoding.Encoding // UTF-16, which is read as UTF-8; else nil
	charset      encoding.Encoding
	line, column int
	err          error
}

func newLexer(src *bufio.Reader) *lexer {
	l := &lexer{src: src, known: map[string]knownTag{}, charset: encoding.Nop, line: 1, column: 1}
	switch head, _ := src.Peek(2); { // a later read meets the same error
	case len(head) < 2:
	case string(head) == "\xff\xfe", head[0] != 0 && head[1] == 0:
		l.wide = utf16LE
	case string(head) == "\xfe\xff", head[0] == 0 && head[1] != 0:
		l.wide = utf16BE
	}
	if l.wide != nil {
		l.src = bufio.NewReaderSize(l.wide.NewDecoder().Reader(src), bufferSize)
	}
	return l
}

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// ReadByte hides from the decoder the bytes that it might refuse. None of them shapes markup.
func (l *lexer) ReadByte() (byte, error) {
	c, err := l.src.ReadByte()
	if err != nil {
		l.fail(err)
		return 0, err
	}
	l.raw = append(l.raw, c)
	switch {
	case c >= utf8.RuneSelf, c == '&':
		c = '_'
	case c < ' ':
		c = ' '
	}
	return c, nil
}

// Read is not called, because the decoder prefers ReadByte.
func (l *lexer) Read([]byte) (int, error) { return 0, io.ErrNoProgress }

func (l *lexer) fail(err error) {
	if err != io.EOF {
		l.err = err
	}
}

// pass moves the place over some bytes.
func (l *lexer) pass(raw string) { l.line, l.column = advance(l.line, l.column, raw) }

func advance(line, column int, raw string) (int, int) {
	if last := strings.LastIndexByte(raw, '\n'); last >= 0 {
		line, column, raw = line+strings.Count(raw, "\n"), 1, raw[last+1:]
	}
	return line, column + len(raw)
}

// scan returns the next item without regard to parts.
func (l *lexer) scan() item {
	if len(l.ahead) > 0 {
		it := l.ahead[0]
		l.ahead = l.ahead[1:]
		return it
	}
	it := item{line: l.line, column: l.column}
	gap, err := l.src.ReadString('<')
	if err != nil {
		l.fail(err)
		it.gap = gap
		return it
	}
	_ = l.src.UnreadByte() // it follows a read
	it.gap = gap[:len(gap)-1]
	it.tag, it.token = l.markup()
	it.isEmpty = nameOf(&it).Local != "" && strings.HasSuffix(it.tag, "/>")
	l.pass(it.gap)
	l.pass(it.tag)
	return it
}

// knownTag is what the decoder has said of some bytes.
type knownTag struct {
	raw   string
	token xml.Token
}

const mostKnown, longestKnown = 4096, 128

// markup reads from a "<". Most tags come again and again, and the decoder is asked once about each.
func (l *lexer) markup() (raw string, token xml.Token) {
	near, _ := l.src.Peek(longestKnown) // a later read meets the same error
	if known, found := l.known[string(near[:bytes.IndexByte(near, '>')+1])]; found {
		_, _ = l.src.Discard(len(known.raw)) // it has been peeked
		return known.raw, known.token
	}
	if l.decoder == nil {
		l.decoder = xml.NewDecoder(l)
		l.decoder.Strict = false
		l.decoder.CharsetReader = func(string, io.Reader) (io.Reader, error) { return l, nil }
	}
	l.raw = l.raw[:0]
	token, err := l.decoder.RawToken()
	if raw = string(l.raw); err != nil || strings.HasSuffix(raw, "/>") {
		l.decoder = nil // it would repeat its error, or give an end tag next
	}
	switch token.(type) {
	case xml.StartElement, xml.EndElement:
		if len(l.known) == mostKnown {
			clear(l.known)
		}
		if len(raw) <= longestKnown {
			l.known[raw] = knownTag{raw, token}
		}
	case xml.ProcInst:
		l.declare(raw)
	}
	return raw, token
}

var declaration = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)`) })

func (l *lexer) declare(tag string) {
	if m := declaration().FindStringSubmatch(tag); m != nil && l.wide == nil {
		l.charset = encoding.Nop
		for _, label := range []string{m[1], strings.ReplaceAll(m[1], "_", "-"), strings.ReplaceAll(m[1], "-", "")} {
			if charset, err := htmlindex.Get(label); err == nil && !strings.HasPrefix(strings.ToLower(label), "utf") {
				l.charset = charset
			}
		}
	}
}

// next returns the next item.
func (l *lexer) next() item {
	it := l.scan()
	start, isStart := it.token.(xml.StartElement)
	if !isStart {
		return it
	}
	kind := partNamed(start.Name.Local)
	if kind == noPart || it.isEmpty {
		it.part = kind
		return it
	}
	var inside []item
	for inner := ""; len(inner) < bufferSize; {
		next := l.scan()
		inside, inner = append(inside, next), inner+next.gap
		if end, isEnd := next.token.(xml.EndElement); isEnd && end.Name == start.Name {
			it.part, it.inner, it.stop = kind, inner, next.tag
			return it
		}
		if _, isCDATA := next.token.(xml.CharData); !isCDATA {
			break
		}
		inner += next.tag
	}
	l.ahead = append(inside, l.ahead...)
	return it
}

// text returns what raw text and CDATA sections say.
func (l *lexer) text(raw string) (text string) {
	if l.charset != encoding.Nop {
		raw, _ = l.charset.NewDecoder().String(raw) // it replaces what is invalid
	}
	for raw != "" {
		plain, rest, _ := strings.Cut(raw, "<![CDATA[")
		literal, rest, _ := strings.Cut(rest, "]]>")
		text, raw = text+html.UnescapeString(plain)+literal, rest
	}
	return text
}

// skipLongText passes over text that two documents share, so that a long one is not held whole.
func skipLongText(a, b *lexer) {
	for len(a.ahead)+len(b.ahead) == 0 {
		if near, _ := a.src.Peek(256); bytes.IndexByte(near, '<') >= 0 {
			return
		}
		x, _ := a.src.Peek(bufferSize / 2)
		y, _ := b.src.Peek(bufferSize / 2)
		if len(x) < bufferSize/2 || bytes.IndexByte(x, '<') >= 0 || !bytes.Equal(x, y) {
			return
		}
		for _, l := range []*lexer{a, b} {
			l.pass(string(x[:bufferSize/4]))
		}
		_, _ = a.src.Discard(bufferSize / 4) // both have been peeked
		_, _ = b.src.Discard(bufferSize / 4)
	}
}
