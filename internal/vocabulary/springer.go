package vocabulary

// Springer's A++, for journals and books. An article or a chapter may also come without the Publisher around it.

func init() {
	register(Vocabulary{
		Inside: "Publisher Article/ArticleInfo Chapter/ChapterInfo",
		Readings: []Reading{
			{At: "Publisher/Journal Volume/Issue Publisher/Series", Record: Own | Shelf},
			{At: "Issue/Article JournalOnlineFirst/Article Journal/Article Publisher/Article", Record: Own | Apart},
			{At: "Publisher/Book Series/Book SubSeries/Book BookSet/Book", Record: Own | Apart},
			{At: "Book/Chapter Part/Chapter SubPart/Chapter BookOnlineFirst/Chapter", Record: Own | InBook | Chapter},
			{At: "ArticleInfo ChapterInfo", Record: Lone | NeedsSign},
			{At: "Citation", IsCited: true},

			{At: "ArticleInfo/ArticleDOI ChapterInfo/ChapterDOI BookInfo/BookDOI", IsKnown: true, Field: Identifier, Scheme: "doi"},
			{At: "ArticleInfo/@ArticleType ChapterInfo/@ChapterType BookInfo/@BookProductType", Field: Type},
			{At: "JournalInfo/JournalTitle", Field: Journal},
			{At: "JournalPrintISSN JournalElectronicISSN SeriesPrintISSN SeriesElectronicISSN", Field: ISSN, Rank: 1},

			{At: "ArticleHistory ChapterHistory", IsKnown: true},
			{At: "Received", Marks: Marks{Occasion: Received}},
			{At: "Revised", Marks: Marks{Occasion: Revised}},
			{At: "Accepted", Marks: Marks{Occasion: Accepted}},
			{At: "OnlineDate", Marks: online},
			{At: "PrintDate", Marks: printed},
			{At: "IssueHistory", Marks: Marks{Scope: OfIssue}, PassesMarks: true},
			{At: "CoverDate", Marks: ofIssue},
			{At: "BookCopyright/CopyrightYear", Field: Date, Marks: ofIssue}, // a book is cited by it
			{At: "ConfEventDateStart ConfEventDateEnd", Marks: Marks{Occasion: Conference}},
		},
	})
}
