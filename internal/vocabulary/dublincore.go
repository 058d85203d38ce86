package vocabulary

// Dublin Core, as OAI-PMH serves it. Its elements are free text, so a value counts only in a form that says what it is.

func init() {
	const record = "oai_dc:dc metadata/dc"
	// A journal is the start of a citation, as in "Tides; Vol. 3 No. 1 (2020); 1-9" or "Tides 3(1): 1-9".
	journal := matching(`^(\pL[^;]*?)(?:; [^;]*\d|,? \d+ ?(?:\([^)]*\))?: |, [Vv]ol\b| v\.\d)`)
	issn := matching(`(?i)^(?:(?:urn:)?[ep]?issn:? ?|info:eu-repo/semantics/altIdentifier/[elp]?issn/)(\d{4}-?\d{3}[\dX])$`)
	register(Vocabulary{
		Inside: record,
		Readings: []Reading{
			{At: record, Record: Own | Apart},

			{At: "dc/identifier", Field: Identifier, Scheme: "doi", Value: BareDOI},
			{At: "dc/relation", Field: Identifier, Scheme: "doi", Value: matching(`^info:eu-repo/semantics/altIdentifier/doi/(10\.\S+)$`)},
			{At: "dc/type", Field: Type},
			{At: "dc/source", Field: Journal, Value: journal},
			{At: "dc/source", Field: ISSN, Value: matching(`(?i)^(\d{4}-\d{3}[\dX])$`)},
			{At: "dc/source dc/identifier dc/relation", Field: ISSN, Value: issn},

			{At: "dc/date", Marks: published},
		},
	})
}
