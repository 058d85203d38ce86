package rewrite

import "slices"

// Summaries, reports and flags take their names from the lists in this file.
// A test holds each list against its constants.

// Rule names the reason for a change.
type Rule string

// The rules.
const (
	RuleMonth      Rule = "month"       // a month became MM
	RuleDay        Rule = "day"         // a day became DD
	RuleYear       Rule = "year"        // see Options.YearIn
	RuleDate       Rule = "date"        // see Options.DateIn
	RuleSeason     Rule = "season"      // a range or a season moved from month to season
	RuleTidySeason Rule = "tidy-season" // see Options.TidySeasons
	RuleAddNumber  Rule = "add-number"  // see Options.AddNumber
	RuleAddISO     Rule = "add-iso"     // see Options.AddISO

	RuleSplitMedline    Rule = "split-medline"    // see Options.SplitMedline
	RuleDropPlaceholder Rule = "drop-placeholder" // see Options.DropPlaceholders
	RuleFix             Rule = "fix"              // see Options.Fix
)

// Rules returns every rule, in the order in which a summary lists them.
func Rules() []Rule { return slices.Clone(rules[:]) }

var rules = [...]Rule{
	RuleMonth, RuleDay, RuleYear, RuleDate, RuleSeason, RuleTidySeason, RuleAddNumber, RuleAddISO,
	RuleSplitMedline, RuleDropPlaceholder, RuleFix,
}

// Kind classifies a finding.
type Kind string

// The kinds.
const (
	Unknown     Kind = "unknown"      // no known spelling
	Ambiguous   Kind = "ambiguous"    // several readings
	OutOfRange  Kind = "out-of-range" // month 13, day 32
	Placeholder Kind = "placeholder"  // 00, or an empty element
	Range       Kind = "range"        // a range or a season that cannot move
	Markup      Kind = "markup"       // an element, comment or instruction in the value
	Impossible  Kind = "impossible"   // 30 February; an iso-8601-date that is no date
	Conflict    Kind = "conflict"     // an attribute contradicts the text
	Duplicate   Kind = "duplicate"    // a second month in one date
	Signed      Kind = "signed"       // an XML signature, which a rewrite would break
	Malformed   Kind = "malformed"    // damage that Options.Recover passed over
	Printed     Kind = "printed"      // in printed text, digits would tell a reader something else
	Foreign     Kind = "foreign"      // in another vocabulary, a month's name that is in no date
	Sealed      Kind = "sealed"       // a checksum or an index that a rewrite would make false

	// These are problems of whole dates, and findings only with Options.Audit.
	Incomplete Kind = "incomplete" // a day without a month, or no year beside other parts
	Undated    Kind = "undated"    // "in press", "n.d."
	Order      Kind = "order"      // accepted before received
)

// Kinds returns every kind, in the order in which a summary lists them.
func Kinds() []Kind { return slices.Clone(kinds[:]) }

var kinds = [...]Kind{
	Unknown, Ambiguous, OutOfRange, Placeholder, Range, Markup,
	Impossible, Conflict, Duplicate, Signed, Malformed, Printed, Foreign, Sealed,
	Incomplete, Undated, Order,
}

// ForcibleKinds returns the kinds that Options.Force takes.
func ForcibleKinds() []Kind { return []Kind{Printed, Foreign, Sealed, Signed} }

// Remedy is an option that makes more dates readable, under the name of its flag.
type Remedy string

// The remedies.
const (
	RemedySplitMedline     Remedy = "split-medline"
	RemedyDropPlaceholders Remedy = "drop-placeholders"
	RemedyAddISO           Remedy = "add-iso"
	RemedyDateOrder        Remedy = "date-order" // together with add-iso
)

// Remedies returns every remedy, in the order in which a summary lists them.
func Remedies() []Remedy { return slices.Clone(remedies[:]) }

var remedies = [...]Remedy{
	RemedySplitMedline, RemedyDropPlaceholders, RemedyAddISO, RemedyDateOrder,
}

// kindSet has a bit for each kind.
type kindSet uint32

func (s *kindSet) add(kind Kind)     { *s |= 1 << slices.Index(kinds[:], kind) }
func (s kindSet) has(kind Kind) bool { return s&(1<<slices.Index(kinds[:], kind)) != 0 }
