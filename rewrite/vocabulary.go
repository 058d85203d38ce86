package rewrite

import (
	"cmp"
	"encoding/xml"
	"strings"
)

// vocabulary is a set of families of DTDs. An element has exactly one. A sign,
// such as a public identifier, gives those that it leaves possible, or none if it says nothing.
type vocabulary uint8

const (
	unnamed vocabulary = 1 << iota // the document does not say
	nlm                            // NLM 1.0 to 3.0, and JATS 0.4
	jats10
	jats11 // JATS 1.1 and later, and BITS
	apa
	pubmed // and MEDLINE
	crossref
	foreign

	anyJATS = nlm | jats10 | jats11

	// An unknown file name is a foreign vocabulary's, unless a weaker sign knows better.
	perhapsForeign = ^unnamed
)

func (v vocabulary) in(set vocabulary) bool { return v&set != 0 }

// decide returns the one vocabulary that signs point to, or none. They come
// strongest first, and a weaker one only chooses among what the stronger leave.
func decide(signs ...vocabulary) vocabulary {
	var left vocabulary
	for _, sign := range signs {
		if left == 0 {
			left = sign
		} else if left.in(sign) {
			left &= sign
		}
	}
	if left == nlm|jats11 {
		return nlm // what its DTD allows, the other allows too
	}
	for _, likeliest := range [...]vocabulary{foreign, jats11, jats10} {
		if left.in(likeliest) {
			return likeliest
		}
	}
	return left
}

// doctype is the signs in a DOCTYPE.
type doctype struct {
	root         string // a local name
	public, file vocabulary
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
		d.public, d.file = publicSign(first), fileSign(second)
	case first != "":
		d.file = fileSign(first)
	case strings.Contains(subset, "<!ELEMENT"):
		d.public = foreign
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
	if !isRoot && t.doctype.root == "" && (e.term.sign == 0 || e.family != unnamed) && !e.term.role.is(roleDocument) && attrs.dtdVersion == "" && e.space.same(e.home) {
		e.vocabulary = e.family // by far the commonest case
		return
	}
	declared := t.takeDoctype(e)
	var bySpace, bySchema, byDTD, byName vocabulary
	if !e.space.same(e.home) && e.space != nil {
		bySpace = e.space.sign
	}
	if bySpace == foreign && !isRoot && declared == (doctype{}) {
		e.vocabulary = foreign // as dc:date or mml:math, which say nothing of the elements around and in them
		return
	}
	if isRoot || e.term.role.is(roleDocument) {
		bySchema, byDTD, byName = schemaSign(attrs), dtdSign(attrs.dtd), e.term.sign
	} else if e.family == unnamed && e.local == e.term.name {
		byName = e.term.sign
	}
	if e.local == "article" {
		e.profile = profileOf(attrs.specificUse)
	}
	found := decide(declared.public, bySpace, e.declared, bySchema, declared.file, versionSign(e.local, attrs.dtdVersion), byDTD, byName)
	switch {
	case found != 0:
		e.family, e.home, e.inWrapper = found, e.space, found == foreign && bySpace == foreign
		if declared.public != foreign {
			e.declared = cmp.Or(declared.public, e.declared)
		}
	case e.inWrapper && e.space == nil && e.term.role.is(roleDocument):
		e.family, e.home, e.inWrapper = unnamed, nil, false
	}
	if e.family == unnamed && e.local == "article" && (e.profile != noProfile || attrs.hasArticleType) {
		e.family = jats11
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
