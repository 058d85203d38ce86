package vocabulary

// DataCite's metadata kernel, versions 2 to 4, alone or in OAI-PMH.

func init() {
	const journal = "relatedItem[@relationType=IsPublishedIn][@relatedItemType=Journal]"
	const issn = "relatedIdentifier[@relatedIdentifierType=ISSN]"
	register(Vocabulary{
		Inside: "resource",
		Readings: []Reading{
			{At: "resource", Record: Own | Apart | NeedsSign},

			{At: "resource/identifier[@identifierType!=]", IsKnown: true, Field: Identifier, SchemeAttr: "identifierType", Value: BareDOI},
			{At: "resource/resourceType/@resourceTypeGeneral", Field: Type},
			{At: journal + "/titles/title", Field: Journal},
			{At: journal + "/relatedItemIdentifier[@relatedItemIdentifierType=ISSN]", Field: ISSN},
			{At: issn + "[@relationType=IsPublishedIn] " + issn + "[@relationType=IsPartOf]", Field: ISSN, Rank: 1},

			{At: "resource/publicationYear", IsKnown: true, Field: Date, Marks: published},
			{At: "relatedItem/publicationYear", IsCited: true, Field: Date},
			{At: "dates/date", TypeAttr: "dateType"},
			{At: "dates/date[@dateType=Issued] dates/date[@dateType=Available]", Marks: published},
			{At: "dates/date[@dateType=Withdrawn]", Marks: Marks{Occasion: Retracted}},
		},
	})
}
