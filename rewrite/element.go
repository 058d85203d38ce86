package rewrite

import (
	"encoding/xml"
	"slices"
	"strings"

	"github.com/redate/redate/internal/catalog"
	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// node is an element that may be edited or reported.
type node struct {
	local      string
	place      tokens.Place // zero until source.locate is asked
	start, end tokens.Span
	attr       *xml.Name // if it stands for a named attribute in that start tag
	splitsTag  bool      // an attribute may have a splice of its own, so none takes in the whole start tag
}

// element is an open element.
type element struct {
	scope
	node
	term       *vocabulary.Element
	match      vocabulary.Match
	frame      catalog.Frame // only where rows are wanted
	space      *namespace
	dateType   string // see Date.Type
	bindings   int32  // how many declarations were in force before it
	vocabulary vocabulary.Family
	hasDate    bool // the last of transformer.dates is its own
}

// scope is what an element inherits.
type scope struct {
	lang          string
	plainSpace    *namespace        // of names without a prefix
	home          *namespace        // of the element that settled family
	family        vocabulary.Family // of the elements in home or in no namespace
	declared      vocabulary.Family // the known public identifier in force
	inWrapper     bool              // family is foreign only by the namespace of the root
	langIsOuter   bool              // lang comes from outside the citation that this is in
	inCitation    bool
	isCited       bool // it is in a citation, or in another element that describes another work
	printed       bool
	otherCalendar bool // the calendar in force is not Gregorian
	gregorian     bool // an attribute says that it is
	profile       vocabulary.Profile
	frozen        bool // the options keep its text
}

// attributes are those of a start tag that the rules read.
type attributes struct {
	iso, number       string
	dtdVersion, dtd   string
	schema, schemas   string // xsi:noNamespaceSchemaLocation and xsi:schemaLocation
	specificUse       string
	hasArticleType    bool
	hasISO, hasNumber bool
	count             int  // of all that the source has given
	declares          bool // it declares a namespace
}

const isoAttr, numberAttr = vocabulary.ISOAttr, vocabulary.NumberAttr

var ruleAttrs = []string{"lang", isoAttr, numberAttr, "calendar", "dtd-version", "dtd", "noNamespaceSchemaLocation", "schemaLocation"}

func (t *transformer) readAttrs(e *element, attrs *attributes, list []xml.Attr) {
	typeRank := len(t.table.TypeAttrs)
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
			rank := slices.Index(t.table.TypeAttrs, a.Name.Local)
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
	default:
		return false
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
func takesISO(local string, known *vocabulary.Element, v vocabulary.Family) bool {
	return v.In(known.ISO) && local == known.Name
}
