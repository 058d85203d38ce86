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
func (s *Scanner) Leaf() *LeafElement { return &s.leaves[0] }

// Parent returns how many elements are around a hidden [Leaf] or a [Group], and the start tag of the innermost.
func (s *Scanner) Parent() (depth int, tag Span) {
	depth = s.open.depth()
	return depth, s.open.span(depth-1, &s.window)
}

// Reveal takes back a hidden [Leaf] or a [Group]. The next tokens are the starts
// around it, and then its leaves one by one.
func (s *Scanner) Reveal() {
	s.showTo = s.open.depth()
	s.owesLeaf, s.leaves[0].Hidden = true, false
	s.pos = s.index(s.leaves[0].End.End)
}

// tagBytes is a short tag as two little-endian words, with their masks.
type tagBytes struct{ words, masks [2]uint64 }

func tagBytesOf(opener, name string) (t tagBytes) {
	var tag, mask [2 * wordSize]byte
	n := copy(tag[:], opener)
	n += copy(tag[n:], name)
	tag[n] = '>'
	for i := range n + 1 {
		mask[i] = 0xff
	}
	for i := range t.words {
		t.words[i], t.masks[i] = binary.LittleEndian.Uint64(tag[i*wordSize:]), binary.LittleEndian.Uint64(mask[i*wordSize:])
	}
	return t
}

// begins reports whether some bytes begin with the tag.
func (t *tagBytes) begins(b *[2 * wordSize]byte) bool {
	return (binary.LittleEndian.Uint64(b[:])&t.masks[0]^t.words[0])|(binary.LittleEndian.Uint64(b[wordSize:])&t.masks[1]^t.words[1]) == 0
}

// leafTags is the two tags of a name.
type leafTags struct {
	start, end tagBytes
	name       *knownName
}

// leafCache holds the names that have been met, at a hash of a start tag's first word.
type leafCache [256]leafTags

const (
	wordSize        = 8
	longestLeafName = 2*wordSize - len("</>")
	longestLeaf     = 5 * wordSize
)

// slot ignores the bytes of the word that follow a ">".
func (c *leafCache) slot(word uint64) *leafTags {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	closers := ((word ^ ones*'>') - ones) & ^word & highs
	return &c[(word&(closers^(closers-1)))*0x9e3779b97f4a7c15>>56]
}

// learn lets later elements with a wanted name come as leaves.
func (c *leafCache) learn(name *knownName) {
	if len(name.raw) > longestLeafName || name.name.Space != "" || name.leaf != nil && name.leaf.name == name {
		return
	}
	start := tagBytesOf("<", name.raw)
	name.leaf = c.slot(start.words[0])
	*name.leaf = leafTags{start, tagBytesOf("</", name.raw), name}
}

// readLeaf consumes the element at pos if it can be a leaf, and returns its name or nil.
func (s *Scanner) readLeaf(leaf *LeafElement) *knownName {
	if len(s.buf)-s.pos < longestLeaf {
		return nil
	}
	rest := (*[longestLeaf]byte)(s.buf[s.pos:])
	tags := s.names.leaves.slot(binary.LittleEndian.Uint64(rest[:]))
	name := tags.name
	if name == nil || !tags.start.begins((*[2 * wordSize]byte)(rest[:])) {
		return nil
	}
	from := len(name.raw) + len("<>")
	to := from + plainPrefix(binary.LittleEndian.Uint64(rest[from:]))
	depth := s.open.depth()
	if !tags.end.begins((*[2 * wordSize]byte)(rest[to:])) || depth == MaxDepth {
		return nil
	}
	end, at := to+from+len("/"), s.base+int64(s.pos)
	leaf.Local, leaf.Class, leaf.Text = name.raw, name.class, rest[from:to]
	leaf.Start, leaf.End = Span{at, at + int64(from)}, Span{at + int64(to), at + int64(end)}
	leaf.Hidden = s.open.shown < depth
	s.pos += end
	return name
}

// offerLeaf returns the token that the leaf just read makes, or none if the starts around it must come first.
func (s *Scanner) offerLeaf(name *knownName) Kind {
	if !s.leaves[0].Hidden || name.quiet && !s.detail {
		return Leaf
	}
	if !s.detail {
		taken := s.takeGroup()
		if taken {
			return Group
		}
	}
	s.Reveal()
	return none
}

// plainPrefix counts the leading bytes of a word that mean themselves in character
// data of every encoding: those in ASCII, except "<", "&" and a carriage return.
func plainPrefix(word uint64) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	// Taking one from each byte sets the high bit of the first that is zero.
	special := word | ((word ^ ones*'<') - ones) | ((word ^ ones*'&') - ones) | ((word ^ ones*'\r') - ones)
	return bits.TrailingZeros64(special&highs) / 8
}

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

// nextFast goes to the next token of interest, and takes it if it is one of the
// two commonest: a leaf, or a plain end tag. The kind is none if tokens are pending.
func (s *Scanner) nextFast() (kind Kind, found bool) {
	afterLeaf := s.kind == Leaf && !s.leaves[0].Hidden
	s.kind = none
	switch {
	case s.detail:
	case afterLeaf:
		s.skipIndent()
	default:
		s.skim(s.open.floor())
	}
	if name := s.readLeaf(&s.leaves[0]); name != nil {
		return s.offerLeaf(name), true
	}
	if s.open.shown == s.open.depth() {
		if n := s.endTagLen(); n > 0 {
			s.span = s.spanOf(s.pos, s.pos+n)
			s.pos += n
			s.open.pop()
			return End, true
		}
	}
	return none, afterLeaf && !s.detail
}
