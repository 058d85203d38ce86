package rewrite

import (
	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/vocabulary"
)

// value is a part of a date, with what is needed to edit it after it has ended.
type value struct {
	node
	datetext.Reading               // for a year, Sure only if it is four digits
	text             string        // as the source has it
	now              string        // the same, or what a fix has made of it
	attr             string        // a month's number, or a year's iso-8601-date
	around           *surroundings // nil unless it is printed
	flaw             *heldFlaw     // nil unless it awaits a day
	proseAt          int32         // where it stands in the free text around it
	kind             partKind
	edges            edgeRule
	partTraits
	partState
}

// partTraits is what follows from a part's start tag and its ancestors.
type partTraits struct {
	hasAttr       bool // value.attr is set
	frozen        bool // the options keep its text
	inCitation    bool
	vocabulary    vocabulary.Family
	isNamed       bool // by a user
	belongs       bool // it is in its parent's namespace
	hasOtherAttrs bool // besides number; known only where a part may go
	takesISO      bool
	addNumber     bool // as a month it would get the number attribute
}

// partState is what has become of a part.
type partState struct {
	isOnlyRead bool // an attribute that completes the named ones beside it
	waiting    bool // it is held until its date ends
	awaitsDay  bool // a fix removes it, unless its date ends with a day
	abandoned  bool // its text is not known in full
	owesEdit   bool // it is a named year, and now is its digits, which are still to be written
	isDivider  bool // see keepsNumbersApart
	fixed      bool
	dropped    bool
	regular    bool // a program can read it from the output
}
