package tokens

import (
	"bytes"
	"encoding/xml"
	"slices"
	"strings"
	"unicode/utf8"
)

// Interest is what a caller wants to see. It is safe for concurrent use.
type Interest struct {
	elements []string
	attrs    []string
	leaves   bool
	quiet    string
	matters  func(class int) bool
	allAttrs func(class int) bool
	classOf  func(local string) int
	endings  endingFilter
	narrow   []*endingFilter // see Narrowing
	showing  []string        // see ShowingAttrs
}

// NewInterest asks for the elements with the given local names, in any letter
// case and namespace. Their tokens, and those of their ancestors, carry the
// namespace declarations and the attributes with the given local names; nil
// asks for all.
func NewInterest(elements, attrs []string) *Interest {
	in := &Interest{elements: elements, attrs: attrs}
	for _, name := range elements {
		in.endings.add(name)
	}
	return in
}

// ShowingAttrs returns the same interest, which also wants each element that has an attribute
// with one of some local names. The scanner must then stop at every start tag.
func (in *Interest) ShowingAttrs(names []string) *Interest {
	changed := *in
	if changed.showing = names; len(names) > 0 {
		changed.endings.admitAll()
		changed.narrow = nil
	}
	return &changed
}

// Classifying returns the same interest with a function that gives each local
// name a number for [Scanner.Class]. The scanner remembers the numbers, which
// saves its caller a search for every element.
func (in *Interest) Classifying(classOf func(local string) int) *Interest {
	changed := *in
	changed.classOf = classOf
	return &changed
}

// WithAllAttrs returns the same interest, except that the elements of some classes carry all their attributes.
func (in *Interest) WithAllAttrs(isOf func(class int) bool) *Interest {
	changed := *in
	changed.allAttrs = isOf
	return &changed
}

// Narrowing returns the same interest with the names that are still wanted after [Scanner.SetNarrow] with 1, with 2, and so on.
func (in *Interest) Narrowing(elements ...[]string) *Interest {
	changed := *in
	changed.narrow = nil
	for _, names := range elements {
		changed.narrow = append(changed.narrow, &NewInterest(names, nil).endings)
	}
	return &changed
}

func isASCII(raw []byte) bool { return len(raw) == 0 || slices.Max(raw) < utf8.RuneSelf }

// knownName is a name as it stands in a tag, with what follows from it.
type knownName struct {
	raw        string
	name       xml.Name
	wanted     bool // as an element
	wantedAttr bool
	shows      bool // as an attribute, it makes its element wanted
	quiet      bool
	isASCII    bool
	class      int
	leaf       *leafTags // its slot in the leafCache, which another name may have taken since
}

// nameCache makes a name's strings once. It also serves short attribute values.
type nameCache struct {
	recent *[512]*knownName
	all    map[string]*knownName
	leaves *leafCache
	tags   *tagCache
}

const (
	maxCachedNames   = 4096
	maxCachedNameLen = 128
)

func (c *nameCache) clear() {
	*c = nameCache{new([512]*knownName), make(map[string]*knownName), new(leafCache), new(tagCache)}
}

// nameOf looks up a name as it stands in the document's encoding.
func (s *Scanner) nameOf(raw []byte) *knownName {
	known := s.names.lookup(raw, s.interest)
	if known.isASCII {
		return known
	}
	return s.names.lookup([]byte(s.Decode(raw)), s.interest)
}

// showsByAttr reports a start tag, whose name ends at i, with an attribute that makes it wanted.
func (s *Scanner) showsByAttr(tag []byte, i int) bool {
	for name := tag; len(s.interest.showing) > 0; {
		if name, _, i = nextAttr(tag, i); i < 0 {
			break
		} else if s.nameOf(name).shows {
			return true
		}
	}
	return false
}

func (c *nameCache) lookup(raw []byte, in *Interest) *knownName {
	n := len(raw)
	if n == 0 || n > maxCachedNameLen {
		return in.describe(raw)
	}
	slot := &c.recent[(n*131+int(raw[0])*31+int(raw[n/2])*7+int(raw[n-1]))%len(c.recent)]
	if *slot != nil && (*slot).raw == string(raw) {
		return *slot
	}
	known := c.all[string(raw)]
	if known == nil {
		if len(c.all) == maxCachedNames {
			clear(c.all)
		}
		known = in.describe(raw)
		c.all[known.raw] = known
	}
	*slot = known
	return known
}

func (in *Interest) describe(raw []byte) *knownName {
	known := &knownName{raw: string(raw), isASCII: isASCII(raw)}
	known.name.Local = known.raw
	if i := bytes.IndexByte(raw, ':'); i > 0 && i < len(raw)-1 {
		known.name = xml.Name{Space: known.raw[:i], Local: known.raw[i+1:]}
	}
	local := known.name.Local
	known.wanted = slices.ContainsFunc(in.elements, func(want string) bool {
		return len(want) == len(local) && strings.EqualFold(want, local)
	})
	known.quiet = known.wanted && known.raw == in.quiet
	if in.classOf != nil {
		known.class = in.classOf(local)
	}
	known.shows = slices.Contains(in.showing, local)
	known.wantedAttr = known.shows || in.attrs == nil || slices.Contains(in.attrs, local) || known.raw == "xmlns" || known.name.Space == "xmlns"
	return known
}
