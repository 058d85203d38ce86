package tokens

import "bytes"

// Byte classes. A name is whatever stands between "<" and a delimiter: the
// scanner compares names and does not validate them.
const (
	space     = 1 << iota
	nameStart // may follow the "<" of a start tag
	delimiter // ends a name
	tagMark   // matters inside a tag: a quote or an angle bracket
)

var class = func() (table [256]uint8) {
	for c := range table {
		if c >= 0x80 || c == '_' || c == ':' || 'a' <= c|0x20 && c|0x20 <= 'z' {
			table[c] = nameStart
		}
		if c <= ' ' {
			table[c] = delimiter
		}
	}
	for _, c := range " \t\r\n" {
		table[c] |= space
	}
	for _, c := range `<>"'` {
		table[c] |= delimiter | tagMark
	}
	table['/'] |= delimiter
	return table
}()

// nameEnd returns the index after the name that starts at b[i].
func nameEnd(b []byte, i int) int {
	for i < len(b) && class[b[i]]&delimiter == 0 {
		i++
	}
	return i
}

func skipSpace(b []byte, i int) int {
	for i < len(b) && class[b[i]]&space != 0 {
		i++
	}
	return i
}

// tagEnd scans attributes from b[i] and returns the index after the tag's ">".
// It returns -1 when b ends first, and ended is false when a "<" comes first.
func tagEnd(b []byte, i int) (end int, ended bool) {
	for ; i < len(b); i++ {
		c := b[i]
		if class[c]&tagMark == 0 {
			continue
		}
		if c == '>' || c == '<' {
			return i + 1, c == '>'
		}
		n := bytes.IndexByte(b[i+1:], c)
		if n < 0 {
			break
		}
		i += n + 1
	}
	return -1, false
}

// directiveEnd returns the length of the "<!...>" that starts b, or -1 when b
// ends first. Counting angle brackets, and not the square ones of an internal
// subset, is safe in double-byte encodings, where "]" can be half a character.
func directiveEnd(b []byte) int {
	depth := 0
	for i := 0; i < len(b); i++ {
		var opener, closer string
		switch c := b[i]; {
		case c == '"':
			opener, closer = `"`, `"`
		case c == '\'':
			opener, closer = `'`, `'`
		case c == '>':
			depth--
			if depth == 0 {
				return i + 1
			}
			continue
		case c != '<':
			continue
		case bytes.HasPrefix(b[i:], []byte(commentOpen)):
			opener, closer = commentOpen, commentClose
		case bytes.HasPrefix(b[i:], []byte("<?")):
			opener, closer = "<?", "?>"
		default:
			depth++
			continue
		}
		n := bytes.Index(b[i+len(opener):], []byte(closer))
		if n < 0 {
			break
		}
		i += len(opener) + n + len(closer) - 1
	}
	return -1
}

// nextAttr finds the first name="value" at or after tag[i], and returns the
// index after it, or -1 when there is none. Anything else in the tag is passed over.
func nextAttr(tag []byte, i int) (name, value []byte, next int) {
	for i < len(tag) {
		switch c := tag[i]; {
		case c == '"' || c == '\'':
			n := bytes.IndexByte(tag[i+1:], c)
			if n < 0 {
				return nil, nil, -1
			}
			if name != nil {
				return name, tag[i+1 : i+1+n], i + n + 2
			}
			i += n + 2
		case c == '=' || class[c]&delimiter != 0:
			i++
		default:
			start := i
			for i < len(tag) && tag[i] != '=' && class[tag[i]]&delimiter == 0 {
				i++
			}
			name = tag[start:i]
		}
	}
	return nil, nil, -1
}
