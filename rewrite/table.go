package rewrite

import "sync"

// term is what the rules know of one element name.
type term struct {
	name string // any letter case matches, unless the role has roleExactCase
	part partKind
	role role

	// The vocabularies whose DTDs allow each structural change in this element.
	iso    vocabulary // it may carry iso-8601-date
	season vocabulary // a season may stand in place of its month
	sparse vocabulary // it may lack a day, or a day and a month

	sign vocabulary // the name alone tells of this vocabulary
	id   *identifier
}

// role is what an element's name means in every vocabulary.
type role uint16

const (
	rolePrinted    role = 1 << iota // readers see its inside as typed
	roleCitation                    // it cites a work, in any language
	roleHolder                      // it holds one date, as parts or as free text
	roleChecked                     // its iso-8601-date is checked without Options.Audit
	roleProse                       // so is its free text
	roleOneMonth                    // a second month in it is a finding
	roleNoText                      // its DTD allows only elements in it
	roleDayFirst                    // its DTD puts the day before the month
	roleDayLast                     // its DTD puts the day and the time after the month
	roleDocument                    // it is a whole document, even inside a wrapper
	roleRecord                      // it has identifiers of its own
	roleLoneRecord                  // it is a record if no other is around it
	roleHistory                     // its dates are steps in the life of one article
	roleSignature
	roleExactCase
)

func (r role) is(other role) bool { return r&other != 0 }

// partKind says which part of a date an element is.
type partKind uint8

const (
	noPart partKind = iota
	dayPart
	monthPart
	seasonPart
	yearPart
	medlinePart
	eraPart
	timePart
	partKinds
)

const (
	likeJATS   = unnamed | anyJATS | apa
	likePubMed = unnamed | pubmed
	fromJATS10 = unnamed | jats10 | jats11
	fromJATS11 = unnamed | jats11

	checkedDate = roleHolder | roleChecked | roleOneMonth | roleNoText | roleDayFirst
	proseDate   = roleHolder | roleChecked | roleProse | rolePrinted
	document    = roleDocument | roleExactCase
	ownRecord   = roleRecord | roleExactCase
	loneRecord  = roleLoneRecord | roleExactCase
)

// terms is every element that the rules know. The first stands for all others.
// A test holds the structural columns against the NLM and JATS DTDs.
var terms = [...]term{
	{},
	{name: "day", part: dayPart},
	{name: "month", part: monthPart},
	{name: "season", part: seasonPart},
	{name: "year", part: yearPart, role: roleChecked, iso: fromJATS10},
	{name: "era", part: eraPart},
	{name: "time-stamp", part: timePart, role: rolePrinted, sparse: likeJATS},
	{name: "MedlineDate", part: medlinePart, role: roleExactCase},
	{name: "signature", role: roleSignature},

	// NLM, JATS, BITS and their relatives
	{name: "date", role: checkedDate, iso: fromJATS10, season: likeJATS, sparse: likeJATS},
	{name: "pub-date", role: checkedDate, iso: fromJATS10, season: likeJATS, sparse: likeJATS},
	{name: "string-date", role: proseDate, iso: fromJATS10, season: likeJATS, sparse: likeJATS},
	{name: "date-in-citation", role: proseDate, iso: fromJATS10, season: likeJATS, sparse: likeJATS},
	{name: "conf-date", role: roleHolder | rolePrinted, iso: fromJATS10, sparse: likeJATS},
	{name: "access-date", role: roleHolder | rolePrinted, iso: fromJATS11, sparse: likeJATS},
	{name: "element-citation", role: roleCitation | roleOneMonth | roleNoText, season: likeJATS, sparse: likeJATS},
	{name: "nlm-citation", role: roleCitation | roleNoText | roleDayLast, season: likeJATS, sparse: likeJATS},
	{name: "mixed-citation", role: roleCitation | rolePrinted, season: likeJATS, sparse: likeJATS},
	{name: "citation", role: roleCitation | rolePrinted, season: likeJATS, sparse: likeJATS},
	{name: "product", role: rolePrinted | roleOneMonth, season: likeJATS, sparse: likeJATS},
	{name: "related-article", role: rolePrinted, season: likeJATS, sparse: likeJATS},
	{name: "related-object", role: rolePrinted, season: likeJATS, sparse: likeJATS},
	{name: "std", role: rolePrinted, sparse: likeJATS},
	{name: "history", role: roleHistory},
	{name: "pub-history", role: roleHistory},
	{name: "article", role: document | roleRecord},
	{name: "book", role: document | roleRecord},
	{name: "book-part-wrapper", role: document | roleRecord},
	{name: "book-part", role: ownRecord},
	{name: "book-app", role: ownRecord},
	{name: "sub-article", role: ownRecord},
	{name: "response", role: ownRecord},
	{name: "front", role: loneRecord, sign: jats11},
	{name: "back", role: roleExactCase, sign: jats11},
	{name: "article-meta", role: loneRecord, sign: jats11},
	{name: "book-meta", role: loneRecord},
	{name: "article-id", role: roleExactCase, id: &identifier{}},
	{name: "book-id", role: roleExactCase, id: &identifier{}},
	{name: "book-part-id", role: roleExactCase, id: &identifier{}},

	// PubMed and MEDLINE
	{name: "PubDate", role: roleNoText | roleDayLast, season: likePubMed, sparse: likePubMed, sign: pubmed},
	{name: "BeginningDate", role: roleExactCase, sparse: likePubMed},
	{name: "EndingDate", role: roleExactCase, sparse: likePubMed},
	{name: "ContributionDate", role: roleExactCase, sparse: likePubMed},
	{name: "PubmedArticleSet", role: document, sign: pubmed},
	{name: "MedlineCitationSet", role: document, sign: pubmed},
	{name: "PubmedArticle", role: document | roleRecord, sign: pubmed},
	{name: "PubmedBookArticle", role: document | roleRecord, sign: pubmed},
	{name: "MedlineCitation", role: document | roleLoneRecord, sign: pubmed},
	{name: "BookDocument", role: loneRecord},
	{name: "PMID", role: roleExactCase, id: &identifier{scheme: "pmid", depth: 1, under: []string{"MedlineCitation", "BookDocument", "PubmedArticle"}}},
	{name: "ArticleId", role: roleExactCase, id: &identifier{usual: "pubmed", depth: 2, under: []string{"PubmedData", "PubmedBookData", "BookDocument"}}},
	{name: "ELocationID", role: roleExactCase, id: &identifier{depth: 1, under: []string{"Article", "Book"}}},
	{name: "OtherID", role: roleExactCase, id: &identifier{depth: 1, under: []string{"MedlineCitation"}, scheme: "pmc", prefix: "PMC"}},

	// Crossref, where every date may lack its day and its month
	{name: "doi_batch", role: document, sign: crossref},
	{name: "doi_records", role: document, sign: crossref},
	{name: "doi_record", role: document, sign: crossref},
	{name: "crossref_result", role: document, sign: crossref},
	{name: "doi", role: roleExactCase, id: &identifier{scheme: "doi", depth: 1, under: []string{"doi_data"}, direct: true}},
	{name: "journal_issue", role: ownRecord},
	{name: "journal_article", role: ownRecord},
	{name: "book_metadata", role: ownRecord},
	{name: "book_series_metadata", role: ownRecord},
	{name: "book_set_metadata", role: ownRecord},
	{name: "content_item", role: ownRecord},
	{name: "proceedings_metadata", role: ownRecord},
	{name: "proceedings_series_metadata", role: ownRecord},
	{name: "conference_paper", role: ownRecord},
	{name: "dissertation", role: ownRecord},
	{name: "report-paper_metadata", role: ownRecord},
	{name: "report-paper_series_metadata", role: ownRecord},
	{name: "standard_metadata", role: ownRecord},
	{name: "database_metadata", role: ownRecord},
	{name: "dataset", role: ownRecord},
	{name: "posted_content", role: ownRecord},
	{name: "peer_review", role: ownRecord},
	{name: "pending_publication", role: ownRecord},
	{name: "component", role: ownRecord},
}

const longestTerm = 32

var termIndex = sync.OnceValue(func() map[string]int {
	index := make(map[string]int, len(terms))
	for i := range terms {
		index[string(appendLower(nil, terms[i].name))] = i
	}
	return index
})

// classOf returns the index in terms for a local name.
func classOf(local string) int {
	if len(local) > longestTerm {
		return 0
	}
	i := termIndex()[string(appendLower(make([]byte, 0, longestTerm), local))]
	if terms[i].role.is(roleExactCase) && terms[i].name != local {
		return 0
	}
	return i
}

func appendLower(dst []byte, name string) []byte {
	for _, c := range []byte(name) {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		dst = append(dst, c)
	}
	return dst
}
