package vocabulary

// PubMed and MEDLINE, and what publishers submit to PubMed.

var pubmed = newFamily()

// SplitNames are those of the parts that take the place of a MedlineDate.
var SplitNames = [...]string{Day: "Day", Month: "Month", Season: "Season", Year: "Year"}

func init() {
	likePubMed := Unnamed | pubmed
	const ownPMID = "MedlineCitation/PMID BookDocument/PMID PubmedArticle/PMID DeleteCitation/PMID DeleteDocument/PMID"
	register(Vocabulary{
		DTDs: []Sign{{Words: []string{"pubmed", "medline"}, Family: pubmed}},
		Elements: append(elements(ExactCase|Cited, "CommentsCorrectionsList ReferenceList"),
			Element{Name: "MedlineDate", Part: Medline, Role: ExactCase},
			Element{Name: "PubDate", Role: NoText | DayLast, Season: likePubMed, Sparse: likePubMed, Split: pubmed, Sign: pubmed},
			Element{Name: "BeginningDate", Role: ExactCase, Sparse: likePubMed},
			Element{Name: "EndingDate", Role: ExactCase, Sparse: likePubMed},
			Element{Name: "ContributionDate", Role: ExactCase, Sparse: likePubMed},
			Element{Name: "PubmedArticleSet", Role: ExactCase | Document, Sign: pubmed},
			Element{Name: "MedlineCitationSet", Role: ExactCase | Document, Sign: pubmed},
			Element{Name: "PubmedArticle", Role: ExactCase | Document, Sign: pubmed},
			Element{Name: "PubmedBookArticle", Role: ExactCase | Document, Sign: pubmed},
			Element{Name: "MedlineCitation", Role: ExactCase | Document, Sign: pubmed},
		),
		Readings: []Reading{
			{At: "PubmedArticle PubmedBookArticle", Record: Own | Apart},
			{At: "MedlineCitation BookDocument ArticleSet/Article", Record: Lone},
			{At: "DeleteCitation/PMID DeleteDocument/PMID", Record: Own | Deleted},

			// The issue is printed if the model has that word.
			{At: "Article[@PubModel=Print] Article[@PubModel=Print-Electronic] Article[@PubModel=Electronic-Print]", Model: Marks{Medium: Print}},
			{At: "Article[@PubModel=Electronic]", Model: Marks{Medium: Electronic}},
			{At: "Article[@PubModel=Electronic-eCollection]", Model: Marks{Scope: OfIssue, Medium: Electronic}},
			{At: "PubmedData/PublicationStatus", Field: AheadOfPrint, Value: beginning("aheadofprint")},

			{At: "PMID/@Version", Field: Version},
			{At: ownPMID, Field: Identifier, Scheme: "pmid"},
			{At: "PubmedData/ArticleIdList/ArticleId PubmedBookData/ArticleIdList/ArticleId BookDocument/ArticleIdList/ArticleId Article/ArticleIdList/ArticleId",
				Field: Identifier, Scheme: "pmid", SchemeAttr: "IdType"},
			{At: "Article/ELocationID[@ValidYN!=N]", Field: Identifier, SchemeAttr: "EIdType"},
			{At: "MedlineCitation/OtherID", Field: Identifier, Scheme: "pmcid", Value: beginning("PMC")},
			{At: "Journal/Title Journal/JournalTitle", Field: Journal},
			{At: "MedlineTA", Field: Journal, Rank: 1},
			{At: "ISSNLinking", Field: ISSN},
			{At: "Journal/ISSN Journal/Issn", Field: ISSN, Rank: 1},
			{At: "PublicationType", Field: Type},

			{At: "PubDate[@PubStatus=aheadofprint] PubDate[@PubStatus=epublish]", Marks: online},
			{At: "PubDate[@PubStatus!=aheadofprint][@PubStatus!=epublish]", Marks: Marks{Occasion: Published, ByModel: true}},
			{At: "ArticleDate", Marks: online},
			{At: "DateCreated DateCompleted DateRevised", Marks: Marks{Occasion: Indexed}},
		},
		TypeAttrs: []string{"PubStatus", "DateType"},
		Types: map[string]Marks{
			"epublish aheadofprint": online,
			"ppublish":              printed,
			"ecollection":           {Scope: OfIssue, Occasion: Published, Medium: Electronic},
			"entrez pubmed medline": {Occasion: Indexed},
		},
	})
}
