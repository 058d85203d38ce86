package rewrite

import (
	"cmp"
	"encoding/xml"
	"strings"

	"github.com/redate/redate/internal/vocabulary"
)

// doctype is the signs in a DOCTYPE.
type doctype struct {
	root         string // a local name
	public, file vocabulary.Family
	met          bool // an element has followed it
}

func parseDoctype(directive xml.Directive) (d doctype, isDoctype bool) {
	head, subset, _ := strings.Cut(string(directive), "[")
	head = head[:min(len(head), 2000)]
	words := strings.Fields(head)
	if len(words) < 2 || !strings.EqualFold(words[0], "DOCTYPE") {
		return d, false
	}
	d.root = strings.Clone(words[1][strings.IndexByte(words[1], ':')+1:])
	first, rest := quoted(strings.ToLower(head))
	switch {
	case len(words) > 2 && strings.HasPrefix(strings.ToUpper(words[2]), "PUBLIC"):
		second, _ := quoted(rest)
		d.public, d.file = vocabulary.ByPublicID(first), vocabulary.ByAddress(second)
	case first != "":
		d.file = vocabulary.ByAddress(first)
	case strings.Contains(subset, "<!ELEMENT"):
		d.public = vocabulary.Foreign
	}
	return d, true
}

// quoted returns the first literal in text, and what follows it.
func quoted(text string) (literal, rest string) {
	i := strings.IndexAny(text, `"'`)
	if i < 0 {
		return "", ""
	}
	literal, rest, _ = strings.Cut(text[i+1:], text[i:i+1])
	return strings.TrimSpace(literal), rest
}

// settleVocabulary decides for an element, and for what it holds. Until then e has its parent's scope.
func (t *transformer) settleVocabulary(e *element, attrs *attributes) {
	isRoot := len(t.open) == 2
	if !isRoot && t.doctype.root == "" && (e.term.Sign == 0 || e.family != vocabulary.Unnamed) && !e.term.Role.Is(vocabulary.Document) && attrs.dtdVersion == "" && e.space.same(e.home) {
		e.vocabulary = e.family // by far the commonest case
		return
	}
	declared := t.takeDoctype(e)
	var bySpace, bySchema, byDTD, byName vocabulary.Family
	if !e.space.same(e.home) && e.space != nil {
		bySpace = e.space.sign
	}
	if bySpace == vocabulary.Foreign && !isRoot && declared == (doctype{}) {
		e.vocabulary = vocabulary.Foreign // as dc:date or mml:math, which say nothing of the elements around and in them
		return
	}
	if isRoot || e.term.Role.Is(vocabulary.Document) {
		bySchema, byDTD, byName = vocabulary.BySchema(attrs.schema, attrs.schemas), vocabulary.ByDTDAttr(attrs.dtd), e.term.Sign
	} else if e.family == vocabulary.Unnamed && e.local == e.term.Name {
		byName = e.term.Sign
	}
	if e.term.Role.Is(vocabulary.Article) {
		e.profile = vocabulary.ProfileOf(attrs.specificUse)
	}
	found := vocabulary.Decide(declared.public, bySpace, e.declared, bySchema, declared.file, e.term.ByVersion(attrs.dtdVersion), byDTD, byName)
	switch {
	case found != 0:
		e.family, e.home, e.inWrapper = found, e.space, found == vocabulary.Foreign && bySpace == vocabulary.Foreign
		if declared.public != vocabulary.Foreign {
			e.declared = cmp.Or(declared.public, e.declared)
		}
	case e.inWrapper && e.space == nil && e.term.Role.Is(vocabulary.Document):
		e.family, e.home, e.inWrapper = vocabulary.Unnamed, nil, false
	}
	if e.family == vocabulary.Unnamed && e.term.Role.Is(vocabulary.Article) && (e.profile != 0 || attrs.hasArticleType) {
		e.family = vocabulary.JATS11
	}
	e.vocabulary = e.family
}

// takeDoctype returns the DOCTYPE that belongs to an element: the one just before
// it, or an earlier one that names it.
func (t *transformer) takeDoctype(e *element) doctype {
	declared := t.doctype
	switch {
	case declared.root == e.local:
		t.doctype = doctype{}
	case declared.met || declared.root == "":
		return doctype{}
	default:
		t.doctype.met = true
	}
	return declared
}
