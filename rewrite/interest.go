package rewrite

import (
	"slices"
	"sync"

	"github.com/redate/redate/tokens"
)

// needs is what the options want to see, beyond the dates themselves.
type needs struct {
	ancestors bool // every element around a date; see shortcut.go
	profile   bool // what decides whether a part may go or an attribute come
	types     bool
	fields    bool
	records   bool // also those without a date or a field
	removes   bool // a part may go, unless it has attributes
}

// interests has one for each needs, as a scanner keeps its caches while its interest stays the same.
var interests sync.Map

func interestOf(o Options) *tokens.Interest {
	n := needs{types: o.Audit || o.wantsRows(), fields: o.wantsRows(), records: o.OnRecord != nil, removes: o.DropPlaceholders || o.Fix != nil}
	n.ancestors = n.types || o.AddNumber || len(o.KeepIn) > 0 || o.Recover
	n.profile = n.ancestors || n.removes || o.AddISO
	known, found := interests.Load(n)
	if !found {
		known, _ = interests.LoadOrStore(n, newInterest(n))
	}
	return known.(*tokens.Interest)
}

// newInterest asks for the parts, the holders and a signature. The other terms come as their ancestors.
func newInterest(n needs) *tokens.Interest {
	var names, inCited []string
	for _, t := range terms {
		if t.part != noPart || t.role.is(roleHolder|roleSignature) || n.fields && t.field != nil && t.field.holds >= holdsDate {
			inCited = append(inCited, t.name)
		} else if n.fields && t.field != nil || n.records && t.role.is(roleRecord|roleLoneRecord) {
			names = append(names, t.name)
		}
	}
	attrs := slices.Clone(ruleAttrs)
	if n.profile {
		attrs = append(attrs, "specific-use", "article-type")
	}
	if n.types {
		attrs = append(attrs, typeAttrs...)
	}
	if n.fields {
		attrs = slices.Concat(attrs, schemeAttrs, markAttrs, fieldAttrs, datePartAttrs)
	}
	if n.removes {
		attrs = append(attrs, "date-type", "pub-type", "content-type")
	}
	interest := tokens.NewInterest(append(names, inCited...), attrs).Narrowing(inCited).WithLeaves().Classifying(classOf)
	if n.removes {
		interest = interest.WithAllAttrs(func(class int) bool { return terms[class].part != noPart })
	}
	switch {
	case n.ancestors:
		return interest
	case n.profile:
		return interest.Grouping(changesPlainDates)
	}
	return interest.Quieting("year").Grouping(changesPlainDates)
}
