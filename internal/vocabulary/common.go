package vocabulary

// What all vocabularies share.

var partNames = [...]string{Day: "day", Month: "month", Season: "season", Year: "year", Era: "era", Whole: "date"}

// The attributes that the rules write, and the element of a signature.
const (
	ISOAttr        = "iso-8601-date"
	NumberAttr     = "number"
	SignatureName  = "Signature"
	SignatureSpace = "http://www.w3.org/2000/09/xmldsig#"
)

func init() {
	register(Vocabulary{
		Elements: append(elements(Inline, "i b u em strong small span"), // of HTML
			Element{Name: Day.Name(), Part: Day},
			Element{Name: Month.Name(), Part: Month},
			Element{Name: Season.Name(), Part: Season},
			Element{Name: Year.Name(), Part: Year, Role: Checked, ISO: fromJATS10},
			Element{Name: Era.Name(), Part: Era},
			Element{Name: SignatureName, Role: Signature},
		),
		Types: map[string]Marks{
			"pub publication published original-publication first-published": published,
			"published-online first-online online":                           online,
			"published-print":                                                printed,
			"issue issue-pub cover cover-date":                               ofIssue,
			"electronic online-only web internet":                            {Medium: Electronic},
			"print":                                                          {Medium: Print},
			"received submitted":                                             {Occasion: Received},
			"revised resubmitted revision":                                   {Occasion: Revised},
			"accepted":                                                       {Occasion: Accepted},
			"retracted retraction":                                           {Occasion: Retracted},
			"access-date accessed access cited":                              {Occasion: Accessed},
			"update updated corrected correction":                            {Occasion: Other},
		},
	})
}
