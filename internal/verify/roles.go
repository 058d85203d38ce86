package verify

import (
	"bytes"
	"encoding/xml"
	"strings"
	"unicode/utf8"

	"github.com/redate/redate/internal/vocabulary"
)

// role is what an element means. The names are data in internal/vocabulary.
type role uint16

const (
	day role = 1 << iota
	month
	season
	year
	medline
	era
	holder   // it holds one date, as parts or as free text
	printed  // readers see its inside as it is typed
	citation // it may be in any language
	noText   // its DTD allows only elements in it

	namedYear   // a year that may be trimmed
	namedDate   // a holder that may become ISO 8601
	custom      // only a user's pattern makes it a part, so it gets no structural change
	inPattern   // its place or its attributes decide whether a pattern matches
	endsPattern // and it is that pattern's last element

	anyPart   = day | month | season | year | medline | era
	mayBeLeaf = anyPart | holder | endsPattern
)

var (
	partRoles = [...]role{
		vocabulary.Day: day, vocabulary.Month: month, vocabulary.Season: season, vocabulary.Year: year,
		vocabulary.Medline: medline, vocabulary.Era: era, vocabulary.Whole: holder | namedDate,
	}
	otherRoles = [...]struct {
		from vocabulary.Role
		to   role
	}{{vocabulary.Holder, holder}, {vocabulary.Printed, printed}, {vocabulary.Citation, citation}, {vocabulary.NoText, noText}, {vocabulary.WholeDate, namedDate}}
)

func roleOf(e *vocabulary.Element) role {
	r := partRoles[e.Part]
	for _, other := range otherRoles {
		if e.Role.Is(other.from) {
			r |= other.to
		}
	}
	if e.Role.Is(vocabulary.Named) && r&year != 0 {
		r |= namedYear
	}
	if e.Role.Is(vocabulary.Named) && r&anyPart != 0 && e.Name == "" {
		r |= custom
	}
	return r
}

// names is the vocabularies' table with a user's patterns.
type names struct {
	*vocabulary.Table
	roles   []role     // by class
	endings [32]uint32 // has a bit for the last byte of each name with a role, at the index of the byte before it
}

func newNames(table *vocabulary.Table) *names {
	n := &names{Table: table, roles: make([]role, len(table.Terms))}
	for class := range table.Terms {
		term := &table.Terms[class]
		r, name := roleOf(&term.Element), term.Local
		if r&year != 0 && name == vocabulary.Year.Name() { // --all-rules names it, and verify needs no rule's flag
			r |= namedYear
		}
		if term.MayBeNamed && term.EndsNamed {
			r |= inPattern | endsPattern
		} else if term.MayBeNamed {
			r |= inPattern
		}
		switch n.roles[class] = r; {
		case r == 0, name == "":
		case len(name) == 1, utf8.RuneCountInString(name) < len(name): // its last two bytes depend on the document
			for i := range n.endings {
				n.endings[i] = ^uint32(0)
			}
		default:
			n.endings[name[len(name)-2]&31] |= 1 << (name[len(name)-1] & 31)
		}
	}
	return n
}

// classify gives a start tag the role of its name. The endings spare most names the table.
func (t *texts) classify(it *item) {
	if end := it.tagAt + it.nameLen; t.endings[it.raw[end-1]&31]&(1<<(it.raw[end]&31)) != 0 {
		it.class = t.ClassOf(string(t.utf8(it.local())))
		it.role = t.roles[it.class]
	}
}

func (t *texts) isInline(it *item) bool {
	return t.TermOf(string(it.local())).Role.Is(vocabulary.Inline)
}

func (t *texts) splitName(name []byte) (prefix, local string) {
	if prefix, local, hasPrefix := strings.Cut(string(t.utf8(name)), ":"); hasPrefix {
		return prefix, local
	}
	return "", string(t.utf8(name))
}

// match gives an item that is in a pattern the role that it has in the open element.
func (d *document) match(it *item) {
	term := &d.Terms[it.class]
	var attrs []xml.Attr
	if term.NeedsAttrs {
		for a := range it.attributes {
			prefix, local := d.splitName(a.name)
			attrs = append(attrs, xml.Attr{Name: xml.Name{Space: prefix, Local: local}, Value: d.decode(it.value(a))})
		}
	}
	if prefix, _ := d.splitName(it.name()); len(d.open) < deepest {
		it.match = term.Match(prefix, attrs, d.top().match)
	}
	if e := term.ElementAt(it.match); e != &term.Element {
		it.role = roleOf(e) | inPattern | endsPattern
	}
}

// hasNamedAttrs reports an item on which a pattern may name an attribute.
func (n *names) hasNamedAttrs(it *item) bool {
	return (it.role&endsPattern != 0 || n.AnyAttrs != nil) && (it.kind == startTag || it.kind == leaf)
}

// asLeaf returns an attribute as an element with the name "@local", or one with no role if no pattern names it.
func (t *texts) asLeaf(it *item, a attribute) item {
	prefix, local := t.splitName(a.name)
	part := t.AttrPart(it.match, prefix, local)
	if part == vocabulary.NoPart || bytes.Contains(it.value(a), []byte("<")) {
		return item{}
	}
	name := a.name[bytes.IndexByte(a.name, ':')+1:]
	raw := append(append([]byte("<@"), name...), it.value(a)...)
	r := roleOf(&vocabulary.Element{Part: part, Role: vocabulary.Named})
	return item{raw: raw, innerAt: len("<@") + len(name), stopAt: len(raw), nameLen: len("@") + len(name), kind: leaf, role: r}
}
