package vocabulary

// Crossref's deposits and its answers to queries.

// Crossref is a family in which every date may lack its day and its month, and the months 21 to 24 and 31 to 34 are seasons and quarters.
var Crossref = newFamily()

func init() {
	roots := elements(ExactCase|Document, "doi_batch doi_records doi_record crossref_result crossref")
	for i := range roots {
		roots[i].Sign = Crossref
	}
	const work = Own | Apart | TypedByName
	register(Vocabulary{
		DTDs:       []Sign{{Words: []string{"crossref"}, Family: Crossref}},
		Namespaces: []Sign{{Words: []string{"://www.crossref.org/"}, Family: Crossref}},
		Elements:   append(roots, Element{Name: "cYear", Role: ExactCase | Cited}),
		Readings: []Reading{
			{At: "journal conference", Record: Lone | Shelf},
			{At: "book", Family: Crossref, Record: Shelf},
			{At: "journal_issue", Record: Own | Apart | Issue},
			{At: "journal_article conference_paper dissertation database/dataset posted_content peer_review pending_publication", Record: work},
			{At: "content_item", Record: work | Nested},
			{At: "book_metadata book_series_metadata book_set_metadata proceedings_metadata proceedings_series_metadata", Record: work | Volume},
			{At: "report-paper_metadata report-paper_series_metadata standard_metadata database_metadata", Record: work | Volume},
			{At: "component", Record: Own | Apart | NoRow},

			{At: "doi_data/doi", Field: Identifier, Scheme: "doi", IsDirect: true},
			{At: "pending_publication/doi", Field: Identifier, Scheme: "doi"},
			{At: "full_title", Field: Journal},
			{At: "abbrev_title", Field: Journal, Rank: 1},
			{At: "journal_metadata/issn series_metadata/issn publication/issn", Field: ISSN, Rank: 1},

			{At: "publication_date review_date dissertation/approval_date standard_metadata/approval_date", Marks: published},
			{At: "posted_date", Marks: online},
			{At: "acceptance_date", Marks: Marks{Occasion: Accepted}},
			{At: "update_date", Marks: Marks{Occasion: Revised}},
			{At: "cYear", Field: Date, Marks: published},
			{At: "conference_date", Field: Date, Marks: Marks{Occasion: Conference}},
			{At: "assertion", Field: Date, TypeAttr: "name", NeedsType: true}, // of Crossmark
		},
		TypeAttrs:   []string{"media_type"},
		MediumAttrs: []string{"media_type"},
	})
}
