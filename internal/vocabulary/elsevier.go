package vocabulary

// Elsevier's journal article DTD, alone and in the wrappers of its API, of ConSyn and of xocs.

func init() {
	register(Vocabulary{
		Elements: elements(ExactCase|Cited, "bib-reference"),
		Readings: []Reading{
			{At: "full-text-retrieval-response doc:document xocs:doc", Record: Own | Wrapper, IsKnown: true},
			{At: "simple-article converted-article book-review", Record: Lone, IsKnown: true},
			{At: "item-info bib-reference", IsKnown: true},

			{At: "item-info/doi coredata/doi Description/doi xocs:meta/doi", Field: Identifier, Scheme: "doi"},
			{At: "article/@docsubtype simple-article/@docsubtype converted-article/@docsubtype book-review/@docsubtype", Field: Type},
			{At: "publicationName xocs:meta/srctitle", Field: Journal},
			{At: "coredata/issn Description/issn xocs:meta/issns/issn-primary-formatted", Field: ISSN, Rank: 1},

			{At: "coverDate Description/coverDisplayDate xocs:meta/cover-date-start", Field: Date, Marks: ofIssue},
			{At: "available-online-date availableOnline vorAvailableOnline", IsKnown: true, Field: Date, Marks: online},
			{At: "date-received", IsKnown: true, Field: Date, Marks: Marks{Occasion: Received}},
			{At: "date-revised", IsKnown: true, Field: Date, Marks: Marks{Occasion: Revised}},
			{At: "date-accepted", IsKnown: true, Field: Date, Marks: Marks{Occasion: Accepted}},
			{At: "date-accessed", IsKnown: true, Field: Date, Marks: Marks{Occasion: Accessed}},
		},
	})
}
