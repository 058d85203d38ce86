package rewrite

import (
	"encoding/xml"
	"slices"
	"strings"

	"github.com/redate/redate/tokens"
)

// node is an element that may be edited or reported.
type node struct {
	local      string
	place      tokens.Place // zero until source.locate is asked
	start, end tokens.Span
}

// element is an open element.
type element struct {
	scope
	node
	term       *term
	space      *namespace
	dateType   string // see Date.Type
	types      *marks // what its attributes say of its date; may be nil
	bindings   int32  // how many declarations were in force before it
	vocabulary vocabulary
	hasDate    bool // the last of transformer.dates is its own
}

// scope is what an element inherits.
type scope struct {
	lang          string
	plainSpace    *namespace // of names without a prefix
	home          *namespace // of the element that settled family
	family        vocabulary // of the elements in home or in no namespace
	declared      vocabulary // the known public identifier in force
	inWrapper     bool       // family is foreign only by the namespace of the root
	langIsOuter   bool       // lang comes from outside the citation that this is in
	inCitation    bool
	isCited       bool // it is in a citation, or in another element that describes another work
	printed       bool
	otherCalendar bool // the calendar in force is not Gregorian
	gregorian     bool // an attribute says that it is
	profile       profile
	frozen        bool // the options keep its text
}

// attributes are those of a start tag that the rules read.
type attributes struct {
	iso, number             string
	dtdVersion, dtd         string
	schema, schemas         string // xsi:noNamespaceSchemaLocation and xsi:schemaLocation
	idScheme                string
	name, version, pubModel string
	isChapter               bool
	specificUse             string
	hasArticleType          bool
	hasISO, hasNumber       bool
	count                   int  // of all that the source has given
	declares                bool // it declares a namespace
	invalid                 bool // PubMed's ValidYN="N"
}

const (
	isoAttr    = "iso-8601-date"
	numberAttr = "number"
)

var (
	ruleAttrs   = []string{"lang", isoAttr, numberAttr, "calendar", "dtd-version", "dtd", "noNamespaceSchemaLocation", "schemaLocation"}
	typeAttrs   = []string{"date-type", "pub-type", "content-type", "PubStatus", "DateType", "media_type", "typedate"} // the first counts
	schemeAttrs = []string{"pub-id-type", "book-id-type", "book-part-id-type", "IdType", "EIdType", "journal-id-type", "scheme"}
	markAttrs   = []string{"publication-format", "event-type"} // besides typeAttrs
	fieldAttrs  = []string{"ValidYN", "Version", "PubModel", "name", "book-part-type"}
)

func (t *transformer) readAttrs(e *element, attrs *attributes, list []xml.Attr) {
	typeRank := len(typeAttrs)
	attrs.count = len(list)
	for i := range list {
		a := &list[i]
		switch {
		case a.Name.Space == "xmlns":
			attrs.declares = true
			withinLimit := t.spaces.bind(a.Name.Local, a.Value)
			if !withinLimit {
				t.refuse(&e.node, bindingLimit)
			}
		case a.Name.Space != "":
			readPrefixedAttr(e, attrs, a)
		case a.Name.Local == "xmlns":
			attrs.declares, e.plainSpace = true, t.spaces.named(a.Value)
		case readPlainAttr(e, attrs, a):
		default:
			rank := slices.Index(typeAttrs, a.Name.Local)
			if t.options.wantsRows() && (rank >= 0 || slices.Contains(markAttrs, a.Name.Local)) {
				e.types = e.types.withType(a.Value)
			}
			if 0 <= rank && rank < typeRank && a.Value != "" {
				typeRank, e.dateType = rank, bounded(a.Value)
			}
		}
	}
}

func readPrefixedAttr(e *element, attrs *attributes, a *xml.Attr) {
	switch a.Name.Local {
	case "lang":
		if a.Name.Space == "xml" || a.Name.Space == "http://www.w3.org/XML/1998/namespace" {
			e.lang, e.langIsOuter = bounded(a.Value), false
		}
	case "noNamespaceSchemaLocation":
		attrs.schema = a.Value
	case "schemaLocation":
		attrs.schemas = a.Value
	}
}

func readPlainAttr(e *element, attrs *attributes, a *xml.Attr) (isRead bool) {
	switch a.Name.Local {
	case isoAttr:
		attrs.iso, attrs.hasISO = bounded(a.Value), true
	case numberAttr:
		attrs.number, attrs.hasNumber = bounded(a.Value), true
	case "dtd-version":
		attrs.dtdVersion = a.Value
	case "dtd":
		attrs.dtd = a.Value
	case "calendar":
		e.otherCalendar = !isGregorian(a.Value)
		e.gregorian = !e.otherCalendar && strings.TrimSpace(a.Value) != ""
	case "specific-use":
		attrs.specificUse = a.Value
	case "article-type":
		attrs.hasArticleType = true
	case "name":
		attrs.name = bounded(a.Value)
	case "Version":
		attrs.version = a.Value
	case "PubModel":
		attrs.pubModel = a.Value
	case "book-part-type":
		attrs.isChapter = a.Value == "chapter"
	case "ValidYN":
		attrs.invalid = a.Value == "N"
	default:
		if !slices.Contains(schemeAttrs, a.Name.Local) {
			return false
		}
		attrs.idScheme = a.Value
	}
	return true
}

// bounded cuts a name or an attribute's value far above its real length, so that
// an open element keeps little memory and each use of the text takes little time.
func bounded(text string) string {
	const most = 256
	if len(text) <= most {
		return text
	}
	return strings.Clone(strings.ToValidUTF8(text[:most], ""))
}

// keepsIn reports whether Options.KeepIn names an element.
func (t *transformer) keepsIn(local string) bool {
	for _, name := range t.options.KeepIn {
		name = name[strings.IndexByte(name, ':')+1:]
		if len(name) == len(local) && strings.EqualFold(name, local) {
			return true
		}
	}
	return false
}

// takesISO reports whether an element's DTD lets it have an iso-8601-date.
func takesISO(local string, known *term, v vocabulary) bool {
	return v.in(known.iso) && local == known.name
}
