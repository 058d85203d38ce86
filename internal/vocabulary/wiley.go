package vocabulary

// Wiley's ML3G. A component describes its journal, its issue and itself, as the levels product, part and unit.

func init() {
	const product, part, unit = "publicationMeta[@level=product]", "publicationMeta[@level=part]", "publicationMeta[@level=unit]"
	register(Vocabulary{
		Inside: "component",
		Readings: []Reading{
			{At: "component", Record: Own | Apart | NeedsSign},
			{At: "header/publicationMeta", IsKnown: true},

			{At: unit + "/doi", Field: Identifier, Scheme: "doi"},
			{At: unit + "/@type", Field: Type},
			{At: product + "/titleGroup/title[@type=main]", Field: Journal},
			{At: product + "/issn", Field: ISSN, Rank: 1},

			{At: "eventGroup/event/@date", Field: Date, TypeAttr: "type"},
			{At: product + "/eventGroup/event " + part + "/eventGroup/event", Marks: Marks{Scope: OfIssue}},
			{At: "coverDate/@startDate coverDate", Field: Date, Marks: ofIssue},
			{At: "citation[@type!=self]/pubYear", Field: Date, Marks: published},
		},
		Types: map[string]Marks{
			"manuscriptreceived": {Occasion: Received},
			"manuscriptrevised":  {Occasion: Revised},
			"manuscriptaccepted": {Occasion: Accepted},
			"publishedprint":     printed,
			"firstonline publishedonlineaccepted publishedonlineearlyunpaginated publishedonlinefinalform": online,
		},
	})
}
