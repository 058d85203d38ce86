package vocabulary

// IEEE's exchange format, IDAMS. The types of date in IEEE's JATS are in jats.go.

func init() {
	register(Vocabulary{
		Inside: "publication",
		Readings: []Reading{
			{At: "publication", Record: Own | Shelf | NeedsSign},
			{At: "publication/publicationinfo", IsKnown: true},

			{At: "articleinfo/articledoi", Field: Identifier, Scheme: "doi"},
			{At: "articleinfo/contenttype", Field: Type},
			{At: "publication/title", Field: Journal},
			{At: "publicationinfo/issn", Field: ISSN, Rank: 1},

			{At: "articleinfo/date", TypeAttr: "datetype"},
			{At: "volumeinfo", Marks: ofIssue},
		},
		Types: map[string]Marks{
			"originalpub":  ofIssue,
			"preprintdate": online, // of early access
		},
	})
}
