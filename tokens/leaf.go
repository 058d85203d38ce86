package tokens

import (
	"encoding/binary"
	"encoding/xml"
	"math/bits"
)

// LeafElement is a [Leaf] token: a start tag without attributes, text and an end tag.
type LeafElement struct {
	Local      string       // it has no prefix
	Class      int          // see [Interest.Classifying]
	Text       xml.CharData // valid until the next call of any method
	Start, End Span         // of its two tags

	// Hidden says that the elements around it have not been shown; see [Interest.Quieting].
	Hidden bool
}

// WithLeaves returns the same interest, except that a wanted element with a
// short name and a little plain text may come as one [Leaf], in place of a
// [Start], a [Text] and an [End]. That is several times as fast.
func (in *Interest) WithLeaves() *Interest {
	changed := *in
	changed.leaves = true
	return &changed
}

// Quieting is [Interest.WithLeaves], and a [Leaf] with exactly this name does not
// make the elements around it show. It suits a name that is common and seldom matters.
func (in *Interest) Quieting(element string) *Interest {
	changed := in.WithLeaves()
	changed.quiet = element
	return changed
}

// Leaf returns the current [Leaf] token. It is valid until the next call of Next.
func (s *Scanner) Leaf() *LeafElement { return &s.leaf }

// Parent returns how many elements are around a hidden [Leaf], and the start tag of the innermost.
func (s *Scanner) Parent() (depth int, tag Span) {
	depth = s.open.depth()
	return depth, s.open.span(depth-1, &s.window)
}

// Reveal makes the next tokens the starts around a hidden [Leaf], and then that leaf again.
func (s *Scanner) Reveal() {
	s.showTo, s.innermost = s.open.depth(), nil
	s.owesLeaf, s.leaf.Hidden = true, false
}

// leafTags is the two tags of a name, as little-endian words with their masks.
type leafTags struct {
	start, startMask uint64
	end, endMask     uint64
	name             *knownName
}

// leafCache holds the names that have been met, at a hash of a start tag's first four bytes.
type leafCache [64]leafTags

const (
	wordSize        = 8
	longestLeafName = wordSize - len("</>")
	longestLeafText = 24
	longestLeaf     = 2*wordSize + longestLeafText
)

func (c *leafCache) slot(word uint64) *leafTags { return &c[uint32(word)*endingMultiplier>>26] }

// learn lets later elements with a wanted name come as leaves.
func (c *leafCache) learn(name *knownName) {
	if len(name.raw) > longestLeafName || name.name.Space != "" {
		return
	}
	start, startMask := wordOf("<", name.raw)
	end, endMask := wordOf("</", name.raw)
	*c.slot(start) = leafTags{start, startMask, end, endMask, name}
}

func wordOf(opener, name string) (word, mask uint64) {
	var tag [wordSize]byte
	n := copy(tag[:], opener)
	n += copy(tag[n:], name)
	tag[n] = '>'
	return binary.LittleEndian.Uint64(tag[:]), ^uint64(0) >> (8 * (wordSize - n - 1))
}

// takeLeaf consumes the element at pos if it can be a Leaf. If the starts around
// it must come first, the leaf is owed.
func (s *Scanner) takeLeaf() (taken bool) {
	if len(s.buf)-s.pos < longestLeaf {
		return false
	}
	rest := (*[longestLeaf]byte)(s.buf[s.pos:])
	word := binary.LittleEndian.Uint64(rest[:])
	tags := s.names.leaves.slot(word)
	name := tags.name
	if word&tags.startMask != tags.start || name == nil {
		return false
	}
	from := len(name.raw) + len("<>")
	to := from
	for to < longestLeaf-wordSize && plainText[rest[to]] {
		to++
	}
	depth := s.open.depth()
	if binary.LittleEndian.Uint64(rest[to:])&tags.endMask != tags.end || depth == MaxDepth {
		return false
	}
	end, at := to+from+len("/"), s.base+int64(s.pos)
	leaf := &s.leaf
	leaf.Local, leaf.Class, leaf.Text = name.raw, name.class, rest[from:to]
	leaf.Start, leaf.End = Span{at, at + int64(from)}, Span{at + int64(to), at + int64(end)}
	leaf.Hidden = s.open.shown < depth
	s.pos += end
	if leaf.Hidden && (!name.quiet || s.detail) {
		s.Reveal()
	}
	return true
}

// plainText marks the bytes that mean themselves in character data of every encoding.
var plainText = func() (table [256]bool) {
	for c := ' '; c <= '~'; c++ {
		table[c] = c != '<' && c != '&'
	}
	return table
}()

// skipIndent passes over a line feed and the spaces after it. A leaf's next
// sibling is often just behind those, which is too near to start a skim for.
func (s *Scanner) skipIndent() {
	const spaces = 0x2020202020202020
	buf, pos := s.buf, s.pos
	if pos < len(buf) && buf[pos] == '\n' {
		pos++
	}
	for pos+wordSize <= len(buf) {
		if others := binary.LittleEndian.Uint64(buf[pos:]) ^ spaces; others != 0 {
			pos += bits.TrailingZeros64(others) / 8
			break
		}
		pos += wordSize
	}
	s.pos = pos
}
