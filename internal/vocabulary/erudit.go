package vocabulary

// Érudit's own schema.

func init() {
	register(Vocabulary{
		Readings: []Reading{
			{At: "infoarticle/idpublic", IsKnown: true, Field: Identifier, SchemeAttr: "scheme"},
			{At: "sommaire", Record: Lone | Shelf}, // an issue's table of contents
			{At: "article[@typeart!=]/@doi", Field: Identifier, Scheme: "doi"},
			{At: "article/@typeart", Field: Type},
			{At: "titrerev", IsKnown: true, Field: Journal},
			{At: "idissn idissnnum", IsKnown: true, Field: ISSN, Rank: 1},
			{At: "refbiblio", IsCited: true},
			{At: "pubnum", IsKnown: true, Marks: Marks{Scope: OfIssue, Occasion: Published, Medium: Electronic}, PassesMarks: true},
			{At: "pub/periode", Field: Period},
			{At: "pub/annee", Field: Date, Marks: ofIssue},
		},
		TypeAttrs: []string{"typedate"},
		Types:     map[string]Marks{"reception": {Occasion: Received}, "acceptation": {Occasion: Accepted}, "pubpapier": {Medium: Print}},
	})
}
