package vocabulary

import (
	"cmp"
	"slices"
	"strings"
)

// NLM, JATS and BITS. A test holds the structural columns against their DTDs.

// The families.
var (
	NLM    = newFamily() // NLM 1.0 to 3.0, and JATS 0.4
	JATS10 = newFamily()
	JATS11 = newFamily() // JATS 1.1 and later, and BITS

	anyJATS    = NLM | JATS10 | JATS11
	likeJATS   = Unnamed | anyJATS | apa
	fromJATS10 = Unnamed | JATS10 | JATS11
	fromJATS11 = Unnamed | JATS11
)

func init() {
	const checkedDate = Holder | Checked | OneMonth | NoText | DayFirst
	const proseDate = Holder | Checked | Prose | Printed
	register(Vocabulary{
		DTDs: []Sign{
			{Words: []string{"articleset", "article set"}, Family: anyJATS, IsWeak: true}, // a wrapper: each article has its own signs
			{Words: []string{"dtd bits", "bits-"}, Narrow: bitsVersion, IsWeak: true},
			{Words: []string{"jats"}, Narrow: func(_, version string) Family { return cmp.Or(jatsVersion(version), JATS10|JATS11) }, IsWeak: true},
			{Words: []string{"//nlm//", " nlm ", "journalpub", "archivearticle", "archive-oasis", "articleauthoring"}, Family: NLM, IsWeak: true},
		},
		Namespaces: []Sign{{Words: []string{"nlm.nih.gov"}, Narrow: nlmNamespace, IsWeak: true}},
		Elements: slices.Concat(
			elements(Inline, "italic bold sup sub sc underline overline roman sans-serif monospace strike fixed-case styled-content named-content abbrev x"),
			elements(History, "history pub-history"),
			[]Element{
				{Name: "time-stamp", Part: Time, Role: Printed, Sparse: likeJATS},
				{Name: "date", Role: checkedDate, ISO: fromJATS10, Season: likeJATS, Sparse: likeJATS, NeedsAllParts: needsAllInDate},
				{Name: "pub-date", Role: checkedDate, ISO: fromJATS10, Season: likeJATS, Sparse: likeJATS, NeedsAllParts: needsAllInPubDate},
				{Name: "string-date", Role: proseDate, ISO: fromJATS10, Season: likeJATS, Sparse: likeJATS},
				{Name: "date-in-citation", Role: proseDate | Cited | DateOfCited, ISO: fromJATS10, Season: likeJATS, Sparse: likeJATS},
				{Name: "conf-date", Role: Holder | Printed, ISO: fromJATS10, Sparse: likeJATS},
				{Name: "access-date", Role: Holder | Printed, ISO: fromJATS11, Sparse: likeJATS},
				{Name: "element-citation", Role: Cited | Citation | OneMonth | NoText, Season: likeJATS, Sparse: likeJATS},
				{Name: "nlm-citation", Role: Cited | Citation | NoText | DayLast, Season: likeJATS, Sparse: likeJATS},
				{Name: "mixed-citation", Role: Cited | Citation | Printed, Season: likeJATS, Sparse: likeJATS},
				{Name: "citation", Role: Cited | Citation | Printed, Season: likeJATS, Sparse: likeJATS},
				{Name: "product", Role: Cited | Printed | OneMonth, Season: likeJATS, Sparse: likeJATS},
				{Name: "related-article", Role: Cited | Printed, Season: likeJATS, Sparse: likeJATS},
				{Name: "related-object", Role: Cited | Printed, Season: likeJATS, Sparse: likeJATS},
				{Name: "std", Role: Cited | Printed, Sparse: likeJATS},
				{Name: "article", Role: ExactCase | Document | Article},
				{Name: "book", Role: ExactCase | Document, Version: bookVersion},
				{Name: "book-part", Role: ExactCase, Version: bookVersion},
				{Name: "book-app", Role: ExactCase, Version: bookVersion},
				{Name: "book-part-wrapper", Role: ExactCase | Document, Version: func(string) Family { return JATS11 }}, // only BITS has it
				{Name: "front", Role: ExactCase, Sign: JATS11},
				{Name: "back", Role: ExactCase, Sign: JATS11},
				{Name: "article-meta", Role: ExactCase, Sign: JATS11},
			}),
		Readings: []Reading{
			{At: "article book", Record: Own | Apart},
			{At: "article[@article-type=preprint]", Record: Preprint},
			{At: "book-part-wrapper", Record: Own | Apart | Envelope},
			{At: "book-part book-app", Record: Own | InBook},
			{At: "book-part[@book-part-type=chapter] book-part-wrapper/book-part book-part-wrapper/book-app", Record: Chapter},
			{At: "sub-article article/response sub-article/response", Record: Own},
			{At: "front article-meta book-meta", Record: Lone},
			{At: "event", Record: Own | Event, PassesMarks: true},
			{At: "event/event-desc", PassesMarks: true},
			{At: "collection-meta", Marks: Marks{Scope: OfIssue}, PassesMarks: true},

			{At: "article/@article-type sub-article/@article-type response/@response-type book/@book-type book-part/@book-part-type", Field: Type},
			{At: "article-id", Field: Identifier, SchemeAttr: "pub-id-type"},
			{At: "book-id", Field: Identifier, SchemeAttr: "book-id-type"},
			{At: "book-id", Field: Identifier, SchemeAttr: "pub-id-type"},
			{At: "book-part-id", Field: Identifier, SchemeAttr: "book-part-id-type"},
			{At: "book-part-id", Field: Identifier, SchemeAttr: "pub-id-type"},
			{At: "journal-title", Field: Journal},
			{At: "abbrev-journal-title", Field: Journal, Rank: 1},
			{At: "journal-id[@journal-id-type=nlm-ta]", Field: Journal, Rank: 2},
			{At: "issn-l", Field: ISSN},
			{At: "journal-meta/issn collection-meta/issn", Field: ISSN, Rank: 1},

			{At: "pub-date element-citation nlm-citation mixed-citation citation product related-article related-object std", Marks: published},
			{At: "date-in-citation", Marks: Marks{Occasion: Other}},
			{At: "conf-date", Marks: Marks{Occasion: Conference}},
			{At: "access-date", Marks: Marks{Occasion: Accessed}},
		},
		TypeAttrs:   []string{"date-type", "pub-type", "content-type"},
		KindAttrs:   []string{"event-type"},
		MediumAttrs: []string{"publication-format"},
		Types: map[string]Marks{
			"epub-ppub":                       published,
			"epub aop epub-original epubdate": online,
			"ppub":                            printed,
			"collection":                      ofIssue,
			"preprint epreprint ppreprint reviewed-preprint": {Scope: OfVersion, Occasion: Published},
			"receiveddate": {Occasion: Received},
			"rev-recd rev-received reviseddate reviseddate1 reviseddate2 reviseddate3": {Occasion: Revised},
			"accepteddate":          {Occasion: Accepted},
			"eretracted pretracted": {Occasion: Retracted},
			"pmc-release nihms-submitted ecorrected pcorrected subscription-year": {Occasion: Other},
		},
	})
}

func jatsVersion(version string) Family {
	switch version[:min(len(version), len("1.0"))] {
	case "1.0":
		return JATS10
	case "0.4", "2.0", "2.1", "2.2", "2.3", "3.0":
		return NLM
	}
	if strings.HasPrefix(version, "1.") {
		return JATS11
	}
	return 0
}

func bookVersion(version string) Family {
	if "1.0" <= version && version < "2.3" {
		return NLM | JATS11 // NLM Book and BITS share these numbers
	}
	return jatsVersion(version)
}

func bitsVersion(name, version string) Family {
	if strings.HasPrefix(version, "0.") || strings.Contains(name, "book0") {
		return JATS10
	}
	return JATS11
}

// versionOfFile takes from a file's folder only the versions that change something. Any other number may be the archive's own.
func versionOfFile(name, ofFolder string) string {
	switch {
	case strings.Contains(name, "jats") && strings.Contains(name, "0."):
		return "0.4"
	case strings.HasPrefix(ofFolder, "1.0"), ofFolder == "0.4":
		return ofFolder
	}
	return ""
}

func nlmNamespace(uri, version string) Family {
	switch {
	case strings.Contains(uri, "pubmed"), strings.Contains(uri, "medline"):
		return pubmed
	case strings.Contains(uri, "dtd.nlm.nih.gov/"):
		return NLM
	case strings.Contains(uri, "/bits"):
		return JATS11
	case strings.Contains(uri, "jats.nlm.nih.gov"), strings.Contains(uri, "ncbi.nlm.nih.gov/jats"):
		return cmp.Or(jatsVersion(version), anyJATS)
	}
	return Foreign
}

// likeliestJATS chooses among the versions that signs leave open.
func likeliestJATS(left Family) Family {
	switch {
	case left == NLM|JATS11:
		return NLM // what its DTD allows, the other allows too
	case left.In(JATS11):
		return JATS11
	case left.In(JATS10):
		return JATS10
	}
	return left
}
