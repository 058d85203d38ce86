package rewrite

import (
	"slices"
	"sync"

	"github.com/redate/redate/tokens"
)

// needs is what the options want to see, beyond the dates themselves.
type needs struct {
	ancestors bool // every element around a date; see shortcut.go
	types     bool
	fields    bool
	records   bool // also those without a date or a field
	ids       bool // the attribute id, which is costly because its values never repeat
}

// interests has one for each needs, as a scanner keeps its caches while its interest stays the same.
var interests sync.Map

func interestOf(o Options) *tokens.Interest {
	n := needs{types: o.Audit || o.wantsRows(), fields: o.wantsRows(), records: o.OnRecord != nil, ids: o.DropPlaceholders}
	n.ancestors = n.types || o.DropPlaceholders || o.AddISO || o.AddNumber || len(o.KeepIn) > 0 || o.Recover
	known, found := interests.Load(n)
	if !found {
		known, _ = interests.LoadOrStore(n, newInterest(n))
	}
	return known.(*tokens.Interest)
}

// newInterest asks for the parts, the holders and a signature. The other terms come as their ancestors.
func newInterest(n needs) *tokens.Interest {
	var names []string
	for _, t := range terms {
		if t.part != noPart || t.role.is(roleHolder|roleSignature) || n.fields && t.field != nil || n.records && t.role.is(roleRecord|roleLoneRecord) {
			names = append(names, t.name)
		}
	}
	attrs := slices.Clone(ruleAttrs)
	if n.ancestors {
		attrs = append(attrs, "specific-use", "article-type")
	}
	if n.types || n.ids {
		attrs = append(attrs, typeAttrs...)
	}
	if n.fields {
		attrs = slices.Concat(attrs, schemeAttrs, markAttrs, fieldAttrs, datePartAttrs)
	}
	if n.ids {
		attrs = append(attrs, "id")
	}
	interest := tokens.NewInterest(names, attrs).WithLeaves().Classifying(classOf)
	if n.ancestors {
		return interest
	}
	return interest.Quieting("year").Grouping(changesPlainDates)
}
