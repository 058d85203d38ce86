package verify

import (
	"bytes"

	"github.com/redate/redate/internal/vocabulary"
)

// item is a stretch of text and the markup after it, in the document's own bytes. The items of a document hold all of it.
// An element that may hold a date, and has only text in it, is one item:
//
//	raw: | gap | tag | inner | stop |
type item struct {
	raw                    []byte
	tagAt, innerAt, stopAt int
	nameLen                int
	class                  int // of its name in the table
	match                  vocabulary.Match
	kind                   kind
	role                   role
	mayScope               bool    // it may have xml:lang or calendar
	section                section // that is open after it
}

// kind says what an item's tag is.
type kind uint8

const (
	noTag kind = iota // the document ends, or the window does
	startTag
	endTag
	leaf      // a start tag with inner and stop, or an empty tag
	delimiter // of a section
	otherTag  // a declaration, or a stray "<"
)

// section is a stretch in which tags are only text. Its text is the gap of the item that closes it, so it may have any length.
type section uint8

const (
	noSection section = iota
	comment
	cdata
	instruction
)

var delimiters = [...]struct{ open, close []byte }{
	comment: {[]byte("<!--"), []byte("-->")}, cdata: {[]byte("<![CDATA["), []byte("]]>")}, instruction: {[]byte("<?"), []byte("?>")},
}

func (it *item) gap() []byte    { return it.raw[:it.tagAt] }
func (it *item) markup() []byte { return it.raw[it.tagAt:] }
func (it *item) tag() []byte    { return it.raw[it.tagAt:it.innerAt] }
func (it *item) inner() []byte  { return it.raw[it.innerAt:it.stopAt] }
func (it *item) stop() []byte   { return it.raw[it.stopAt:] }

// name returns that of a start tag, an end tag or a leaf, with its prefix.
func (it *item) name() []byte {
	if it.kind == endTag {
		return it.raw[it.tagAt+len("</"):][:it.nameLen]
	}
	return it.raw[min(it.tagAt+len("<"), len(it.raw)):][:it.nameLen]
}

func (it *item) local() []byte { return it.name()[bytes.IndexByte(it.name(), ':')+1:] }

// part returns which part of a date a leaf is.
func (it *item) part() role {
	if it.kind != leaf {
		return 0
	}
	return it.role & anyPart
}

// cut takes the first item of buf, in which a section may be open. It reports false if buf
// ends within that item; tagAt then tells how much is surely its gap. isLast says that no more can come.
func (it *item) cut(t *texts, buf []byte, open section, isLast bool) (isWhole bool) {
	*it = item{section: open}
	var length int
	switch {
	case open != noSection:
		it.tagAt, length = bytes.Index(buf, delimiters[open].close), len(delimiters[open].close)
		it.kind, it.section = delimiter, noSection
	case len(buf) > 0 && buf[0] == '<':
	default:
		it.tagAt = bytes.IndexByte(buf, '<')
	}
	if it.tagAt < 0 {
		it.tagAt, length = max(0, len(buf)-length), 0
	} else if open == noSection {
		length = it.cutMarkup(buf[it.tagAt:])
	}
	if length == 0 && isLast {
		*it = item{raw: buf, tagAt: len(buf), innerAt: len(buf), stopAt: len(buf), section: open}
	}
	if length == 0 {
		return isLast
	}
	it.innerAt = it.tagAt + length
	it.raw, it.stopAt = buf[:it.innerAt], it.innerAt
	if it.kind == startTag || it.kind == leaf {
		t.classify(it)
	}
	return it.kind != startTag || it.role&mayBeLeaf == 0 || it.cutLeaf(buf) || isLast
}

// cutMarkup returns the length of the markup at the start of buf, or 0 if buf ends within it.
func (it *item) cutMarkup(buf []byte) int {
	if len(buf) < len("<a>") {
		return 0
	}
	switch c := buf[1]; {
	case c == '/':
		it.kind, it.nameLen = endTag, nameLength(buf[2:])
		return lengthThrough(buf, 2+it.nameLen, '>')
	case c == '!' || c == '?':
		return it.cutDeclaration(buf)
	case endsName[c] || c < 'A' && c != ':':
		it.kind = otherTag
		return 1
	}
	it.kind, it.nameLen = startTag, nameLength(buf[1:])
	for at := 1 + it.nameLen; at < len(buf); at++ {
		switch c := buf[at]; c {
		case '>':
			if buf[at-1] == '/' {
				it.kind = leaf
			}
			return at + 1
		case '"', '\'':
			it.mayScope = it.mayScope || buf[at-1] != '=' || buf[at-2] == 'g' || buf[at-2] == 'r' || buf[at-2] <= ' '
			if at = lengthThrough(buf, at+1, c) - 1; at < 0 {
				return 0
			}
		}
	}
	return 0
}

var endsName = [256]bool{' ': true, '\t': true, '\r': true, '\n': true, '/': true, '>': true, '<': true}

func nameLength(buf []byte) int {
	for n, c := range buf {
		if endsName[c] {
			return n
		}
	}
	return len(buf)
}

// lengthThrough returns the length of buf up to and with the first c from an index on, or 0.
func lengthThrough(buf []byte, from int, c byte) int {
	if from < len(buf) && buf[from] == c {
		return from + 1
	} else if at := bytes.IndexByte(buf[from:], c); at >= 0 {
		return from + at + 1
	}
	return 0
}

func sectionAt(buf []byte) section {
	for s := comment; s <= instruction; s++ {
		if bytes.HasPrefix(buf, delimiters[s].open) {
			return s
		}
	}
	return noSection
}

// sectionLength returns that of a whole section at the start of buf, or 0 if buf ends within it.
func sectionLength(buf []byte, s section) int {
	open, close := delimiters[s].open, delimiters[s].close
	if at := bytes.Index(buf[len(open):], close); at >= 0 {
		return len(open) + at + len(close)
	}
	return 0
}

// cutDeclaration takes the opening of a section, or a whole DOCTYPE with the literals, comments and instructions in it.
func (it *item) cutDeclaration(buf []byte) int {
	if it.section = sectionAt(buf); it.section != noSection {
		it.kind = delimiter
		return len(delimiters[it.section].open)
	}
	it.kind = otherTag
	for at, depth, n := 2, 0, 1; at < len(buf) && n > 0; at += n {
		switch c := buf[at]; {
		case c == '"' || c == '\'':
			n = lengthThrough(buf[at:], 1, c)
		case c == '<' && sectionAt(buf[at:]) != noSection:
			n = sectionLength(buf[at:], sectionAt(buf[at:]))
		case c == '>' && depth <= 0:
			return at + 1
		case c == '[':
			n, depth = 1, depth+1
		case c == ']':
			n, depth = 1, depth-1
		default:
			n = 1
		}
	}
	return 0
}

// cutLeaf extends a start tag to its end tag, if only text and CDATA come between. It reports false if buf ends before that is known.
func (it *item) cutLeaf(buf []byte) bool {
	for at := it.innerAt; ; {
		if at = lengthThrough(buf, at, '<') - 1; at < 0 {
			return false
		}
		var next item
		length := next.cutMarkup(buf[at:])
		if next.section == cdata {
			length = sectionLength(buf[at:], cdata)
		}
		switch {
		case length == 0:
			return false
		case next.section == cdata:
			at += length
			continue
		case next.kind == endTag && bytes.Equal(buf[at+len("</"):][:next.nameLen], it.name()):
			it.kind, it.stopAt, it.raw = leaf, at, buf[:at+length]
		}
		return true
	}
}

// attribute is one in a start tag, by its indexes: its name begins at from, and its value lies between the quotes.
type attribute struct {
	name             []byte
	from, open, shut int
}

// attributes gives those of a start tag or a leaf.
func (it *item) attributes(yield func(attribute) bool) {
	tag := it.tag()
	for at := 1 + it.nameLen; ; {
		open := bytes.IndexAny(tag[at:], `"'`)
		if open < 0 {
			return
		}
		a := attribute{open: at + open, shut: lengthThrough(tag, at+open+1, tag[at+open]) - 1}
		a.name = bytes.TrimLeft(tag[at:a.open], " \t\r\n")
		a.from, a.name = a.open-len(a.name), bytes.TrimRight(a.name, "= \t\r\n")
		if at = a.shut + 1; a.shut < 0 || !yield(a) {
			return
		}
	}
}

// attribute returns the last one of a name.
func (it *item) attribute(name string) (found attribute, has bool) {
	for a := range it.attributes {
		if string(a.name) == name {
			found, has = a, true
		}
	}
	return found, has
}

func (it *item) value(a attribute) []byte { return it.tag()[a.open+1 : a.shut] }
