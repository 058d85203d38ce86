package vocabulary

// NISO STS, and ISO STS before it. Their pub-date and their citations are those of JATS.

func init() {
	const own = "[@std-relationship-type=]"
	const asPublished = "[@std-relationship-type=std-as-published]"
	register(Vocabulary{
		Inside: "standard adoption",
		Readings: []Reading{
			{At: "standard adoption", Record: Own | Apart | NeedsSign},
			{At: "standard/front adoption/adoption-front", IsKnown: true},
			{At: "std-xref", IsCited: true},

			{At: "std-ident/std-id" + own + " std-ident/std-id" + asPublished, Field: Identifier, SchemeAttr: "std-id-link-type", Value: BareDOI},
			{At: "std-ident/std-id-group" + own + "/std-id" + own, Field: Identifier, SchemeAttr: "std-id-link-type", Value: BareDOI},
			{At: "std-ident/std-id-group" + own + "/std-id" + asPublished, Field: Identifier, SchemeAttr: "std-id-link-type", Value: BareDOI},
			{At: "std-ident/std-id-group" + asPublished + "/std-id", Field: Identifier, SchemeAttr: "std-id-link-type", Value: BareDOI},
			{At: "std-ident/doc-type", Field: Type},
			{At: "std-ident/issn std-meta/issn", Field: ISSN, Rank: 1},

			{At: "release-date/@iso-8601-date release-date", Field: Date},
			{At: "release-date[@date-type=]", Marks: published},
			{At: "meta-date/@iso-8601-date meta-date", Field: Date, TypeAttr: "type"},
		},
	})
}
