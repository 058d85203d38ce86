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

	field *field // its text tells something of its record
	marks marks  // of its date, unless its attributes say otherwise
}

// role is what an element's name means in every vocabulary.
type role uint32

const (
	rolePrinted     role = 1 << iota // readers see its inside as typed
	roleCitation                     // it cites a work, in any language
	roleHolder                       // it holds one date, as parts or as free text
	roleChecked                      // its iso-8601-date is checked without Options.Audit
	roleProse                        // so is its free text
	roleOneMonth                     // a second month in it is a finding
	roleNoText                       // its DTD allows only elements in it
	roleDayFirst                     // its DTD puts the day before the month
	roleDayLast                      // its DTD puts the day and the time after the month
	roleDocument                     // it is a whole document, even inside a wrapper
	roleRecord                       // it has identifiers of its own
	roleLoneRecord                   // it is a record if no other is around it
	roleHistory                      // its dates are steps in the life of one article
	roleCited                        // the dates in it are of another work
	roleIssue                        // it is a record whose dates are an issue's
	roleShelf                        // it is no work, but holds an issue or a volume with its works
	roleEvent                        // it is a version of its record if it has an identifier
	roleNoRow                        // it is a record, but no article, book or chapter
	roleWrapper                      // it is one record with the article in it
	roleMarksInside                  // its marks are those of the dates in it
	roleKnown                        // it tells of a vocabulary that is read, but gets no structural change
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
	known       = roleKnown | roleExactCase
)

var (
	published = marks{role: Published}
	dateField = &field{holds: holdsDate}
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
	{name: "pub-date", marks: published, role: checkedDate, iso: fromJATS10, season: likeJATS, sparse: likeJATS},
	{name: "string-date", role: proseDate, iso: fromJATS10, season: likeJATS, sparse: likeJATS},
	{name: "date-in-citation", marks: marks{role: OtherDate}, role: proseDate | roleCited, iso: fromJATS10, season: likeJATS, sparse: likeJATS},
	{name: "conf-date", marks: marks{role: Conference}, role: roleHolder | rolePrinted, iso: fromJATS10, sparse: likeJATS},
	{name: "access-date", marks: marks{role: Accessed}, role: roleHolder | rolePrinted, iso: fromJATS11, sparse: likeJATS},
	{name: "element-citation", marks: published, role: roleCited | roleCitation | roleOneMonth | roleNoText, season: likeJATS, sparse: likeJATS},
	{name: "nlm-citation", marks: published, role: roleCited | roleCitation | roleNoText | roleDayLast, season: likeJATS, sparse: likeJATS},
	{name: "mixed-citation", marks: published, role: roleCited | roleCitation | rolePrinted, season: likeJATS, sparse: likeJATS},
	{name: "citation", marks: published, role: roleCited | roleCitation | rolePrinted, season: likeJATS, sparse: likeJATS},
	{name: "product", marks: published, role: roleCited | rolePrinted | roleOneMonth, season: likeJATS, sparse: likeJATS},
	{name: "related-article", marks: published, role: roleCited | rolePrinted, season: likeJATS, sparse: likeJATS},
	{name: "related-object", marks: published, role: roleCited | rolePrinted, season: likeJATS, sparse: likeJATS},
	{name: "std", marks: published, role: roleCited | rolePrinted, sparse: likeJATS},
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
	{name: "collection-meta", role: roleExactCase | roleMarksInside, marks: marks{scope: IssueScope}},
	{name: "article-id", role: roleExactCase, field: &field{}},
	{name: "book-id", role: roleExactCase, field: &field{}},
	{name: "book-part-id", role: roleExactCase, field: &field{}},
	{name: "event", role: ownRecord | roleEvent | roleMarksInside},
	{name: "journal-title", role: roleExactCase, field: &field{holds: holdsJournal}},
	{name: "abbrev-journal-title", role: roleExactCase, field: &field{holds: holdsJournal, rank: 1}},
	{name: "journal-id", role: roleExactCase, field: &field{holds: holdsJournal, rank: 2, scheme: "nlm-ta"}},
	{name: "issn-l", role: roleExactCase, field: &field{holds: holdsISSN}},
	{name: "issn", role: roleExactCase, field: &field{holds: holdsISSN, rank: 1, depth: 1, under: []string{"journal-meta", "journal_metadata", "series_metadata", "collection-meta", "coredata"}}},

	// PubMed and MEDLINE
	{name: "PubDate", marks: marks{role: Published, scope: RecordScope}, role: roleNoText | roleDayLast, season: likePubMed, sparse: likePubMed, sign: pubmed},
	{name: "BeginningDate", role: roleExactCase, sparse: likePubMed},
	{name: "EndingDate", role: roleExactCase, sparse: likePubMed},
	{name: "ContributionDate", role: roleExactCase, sparse: likePubMed},
	{name: "PubmedArticleSet", role: document, sign: pubmed},
	{name: "MedlineCitationSet", role: document, sign: pubmed},
	{name: "PubmedArticle", role: document | roleRecord, sign: pubmed},
	{name: "PubmedBookArticle", role: document | roleRecord, sign: pubmed},
	{name: "MedlineCitation", role: document | roleLoneRecord, sign: pubmed},
	{name: "BookDocument", role: loneRecord},
	{name: "PMID", role: roleExactCase, field: &field{scheme: "pmid", depth: 1, under: []string{"MedlineCitation", "BookDocument", "PubmedArticle", "DeleteCitation", "DeleteDocument"}}},
	{name: "ArticleId", role: roleExactCase, field: &field{usual: "pubmed", depth: 2, under: []string{"PubmedData", "PubmedBookData", "BookDocument", "Article"}}},
	{name: "ELocationID", role: roleExactCase, field: &field{depth: 1, under: []string{"Article"}}},
	{name: "OtherID", role: roleExactCase, field: &field{depth: 1, under: []string{"MedlineCitation"}, scheme: "pmc", prefix: "PMC"}},
	{name: "Title", role: roleExactCase, field: &field{holds: holdsJournal, depth: 1, under: []string{"Journal"}}},
	{name: "MedlineTA", role: roleExactCase, field: &field{holds: holdsJournal, rank: 1}},
	{name: "ISSNLinking", role: roleExactCase, field: &field{holds: holdsISSN}},
	{name: "ISSN", role: roleExactCase, field: &field{holds: holdsISSN, rank: 1, depth: 1, under: []string{"Journal"}}},
	{name: "CommentsCorrectionsList", role: roleExactCase | roleCited},
	{name: "ReferenceList", role: roleExactCase | roleCited},
	{name: "ArticleDate", role: roleExactCase, marks: marks{role: Published, medium: Electronic}},
	{name: "DateCreated", role: roleExactCase, marks: marks{role: Indexed}},
	{name: "DateCompleted", role: roleExactCase, marks: marks{role: Indexed}},
	{name: "DateRevised", role: roleExactCase, marks: marks{role: Indexed}},

	// What publishers submit to PubMed
	{name: "Article", role: loneRecord},
	{name: "JournalTitle", role: roleExactCase, field: &field{holds: holdsJournal, depth: 1, under: []string{"Journal"}}},
	{name: "Issn", role: roleExactCase, field: &field{holds: holdsISSN, depth: 1, under: []string{"Journal"}}},

	// Crossref, where every date may lack its day and its month
	{name: "doi_batch", role: document, sign: crossref},
	{name: "doi_records", role: document, sign: crossref},
	{name: "doi_record", role: document, sign: crossref},
	{name: "crossref_result", role: document, sign: crossref},
	{name: "crossref", role: document, sign: crossref},
	{name: "journal", role: loneRecord | roleShelf},
	{name: "conference", role: loneRecord | roleShelf},
	{name: "doi", role: roleExactCase, field: &field{scheme: "doi", depth: 1, under: []string{"doi_data", "item-info", "coredata"}, direct: true}},
	{name: "journal_issue", role: ownRecord | roleIssue},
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
	{name: "component", role: ownRecord | roleNoRow},
	{name: "full_title", role: roleExactCase, field: &field{holds: holdsJournal}},
	{name: "abbrev_title", role: roleExactCase, field: &field{holds: holdsJournal, rank: 1}},
	{name: "publication_date", role: roleExactCase, marks: published},
	{name: "posted_date", role: roleExactCase, marks: marks{role: Published, medium: Electronic}},
	{name: "review_date", role: roleExactCase, marks: published},
	{name: "approval_date", role: roleExactCase, marks: published},
	{name: "acceptance_date", role: roleExactCase, marks: marks{role: Accepted}},
	{name: "update_date", role: roleExactCase, marks: marks{role: Revised}},
	{name: "cYear", role: roleExactCase | roleCited, marks: published, field: dateField},
	{name: "conference_date", role: roleExactCase, marks: marks{role: Conference}, field: dateField},
	{name: "assertion", role: roleExactCase, field: &field{holds: holdsNamedDate}},

	// Érudit's own schema
	{name: "idpublic", role: known, field: &field{}},
	{name: "titrerev", role: known, field: &field{holds: holdsJournal}},
	{name: "idissn", role: known, field: &field{holds: holdsISSN, rank: 1}},
	{name: "idissnnum", role: known, field: &field{holds: holdsISSN, rank: 1}},
	{name: "pubnum", role: known | roleMarksInside, marks: marks{IssueScope, Published, Electronic}},
	{name: "annee", role: roleExactCase, marks: marks{scope: IssueScope, role: Published}, field: &field{holds: holdsDate, depth: 1, under: []string{"pub"}}},

	// Elsevier
	{name: "full-text-retrieval-response", role: known | roleRecord | roleWrapper},
	{name: "simple-article", role: known | roleLoneRecord},
	{name: "converted-article", role: known | roleLoneRecord},
	{name: "book-review", role: known | roleLoneRecord},
	{name: "item-info", role: known},
	{name: "bib-reference", role: known | roleCited},
	{name: "publicationName", role: roleExactCase, field: &field{holds: holdsJournal}},
	{name: "coverDate", role: roleExactCase, marks: marks{scope: IssueScope, role: Published}, field: dateField},
	{name: "available-online-date", role: known, marks: marks{role: Published, medium: Electronic}, field: dateField},
	{name: "date-received", role: known, marks: marks{role: Received}, field: dateField},
	{name: "date-revised", role: known, marks: marks{role: Revised}, field: dateField},
	{name: "date-accepted", role: known, marks: marks{role: Accepted}, field: dateField},
	{name: "date-accessed", role: known, marks: marks{role: Accessed}, field: dateField},
}

const longestTerm = 32

var termIndex = sync.OnceValue(func() map[string]int {
	index := make(map[string]int, len(terms))
	for i := range terms {
		if index[terms[i].name] = i; !terms[i].role.is(roleExactCase) {
			index[string(appendLower(nil, terms[i].name))] = i
		}
	}
	return index
})

// classOf returns the index in terms for a local name.
func classOf(local string) int {
	if len(local) > longestTerm {
		return 0
	}
	if i, found := termIndex()[local]; found {
		return i
	}
	i := termIndex()[string(appendLower(make([]byte, 0, longestTerm), local))]
	if terms[i].role.is(roleExactCase) {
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
