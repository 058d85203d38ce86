package vocabulary

// APA's DTD has the elements of NLM, and a month's number as an attribute.

var apa = newFamily()

// TakesNumber is the families whose months may have NumberAttr.
var TakesNumber = Unnamed | apa

func init() {
	register(Vocabulary{DTDs: []Sign{{Words: []string{"//apa//", "apajournal"}, Family: apa}}})
}
