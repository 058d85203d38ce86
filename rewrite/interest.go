package rewrite

import (
	"slices"
	"sync"

	"github.com/redate/redate/internal/vocabulary"
	"github.com/redate/redate/tokens"
)

// needs is what the options want to see, beyond the dates themselves.
type needs struct {
	table     *vocabulary.Table
	ancestors bool // every element around a date; see shortcut.go
	profile   bool // what decides whether a part may go or an attribute come
	types     bool
	fields    bool
	records   bool // also those without a date or a field
	removes   bool // a part may go, unless it has attributes
}

// interests has one for each needs, as a scanner keeps its caches while its interest stays the same.
var interests sync.Map

func interestOf(o *Options, table *vocabulary.Table) *tokens.Interest {
	n := needs{table: table, types: o.Audit || o.wantsRows(), fields: o.wantsRows(), records: o.OnRecord != nil, removes: o.DropPlaceholders || o.Fix != nil}
	n.ancestors = n.types || o.AddNumber || len(o.KeepIn) > 0 || o.Recover
	n.profile = n.ancestors || n.removes || o.AddISO
	known, found := interests.Load(n)
	if !found {
		known, _ = interests.LoadOrStore(n, newInterest(n))
	}
	return known.(*tokens.Interest)
}

// The narrowings of an interest. Each leaves out the names that cannot matter where the scanner is.
const (
	inOwnVocabulary = iota // whose readings apply only there
	inCited
	elsewhere
)

func narrowingOf(e *element) int {
	switch {
	case e.frame.IsInside():
		return inOwnVocabulary
	case e.isCited:
		return inCited
	}
	return elsewhere
}

// wants says where the scanner must stop at a term. The other terms come as ancestors.
func (n needs) wants(t *vocabulary.Term) (isAnywhere, isElsewhere, isInOwn bool) {
	isAnywhere = t.Part != noPart || t.Role.Is(vocabulary.Holder|vocabulary.Signature) || t.EndsNamed
	for f, opens := range t.Readings {
		isField := f.Field != vocabulary.NoField && (f.Field != vocabulary.Type || n.records) && f.Field != vocabulary.Version
		isWanted := n.fields && (isField || opens || f.IsKnown && f.Owner != nil) || n.records && f.Record.Is(vocabulary.Own|vocabulary.Lone)
		isAnywhere = isAnywhere || isWanted && f.Owner == nil && f.Field == vocabulary.Date
		isElsewhere, isInOwn = isElsewhere || isWanted && f.Owner == nil, isInOwn || isWanted
	}
	return isAnywhere, isAnywhere || isElsewhere, isAnywhere || isInOwn
}

func newInterest(n needs) *tokens.Interest {
	terms := n.table.Terms
	var names [elsewhere + 1][]string
	for i := range terms {
		var wanted [len(names)]bool
		wanted[inCited], wanted[elsewhere], wanted[inOwnVocabulary] = n.wants(&terms[i])
		for at := range names {
			if wanted[at] && terms[i].Local != "" {
				names[at] = append(names[at], terms[i].Local)
			}
		}
	}
	attrs := slices.Clone(ruleAttrs)
	if n.profile {
		attrs = append(attrs, "specific-use", "article-type")
	}
	if n.types || n.removes {
		attrs = append(attrs, n.table.TypeAttrs...)
	}
	if n.fields {
		attrs = slices.Concat(attrs, n.table.KindAttrs, n.table.MediumAttrs)
	}
	if n.table.HasNamed {
		attrs = append(attrs, dayPart.Name(), monthPart.Name(), yearPart.Name())
	}
	var anywhere []string
	for _, a := range n.table.AnyAttrs {
		anywhere = append(anywhere, a.Local)
	}
	interest := tokens.NewInterest(names[inOwnVocabulary], attrs).Narrowing(names[inCited], names[elsewhere]).ShowingAttrs(anywhere).WithLeaves().Classifying(n.table.ClassOf)
	interest = interest.WithAllAttrs(func(class int) bool {
		t := &terms[class]
		return n.removes && t.Part != noPart || t.NeedsAttrs && (n.fields || t.MayBeNamed)
	})
	// Only these elements bear on a valid date inside them.
	matters := func(class int) bool {
		return terms[class].Role.Is(vocabulary.Printed|vocabulary.Cited) || terms[class].MayBeNamed
	}
	switch quiet := yearPart.Name(); {
	case n.ancestors:
		return interest
	case n.profile || n.table.HasNamed:
		return interest.Grouping(matters)
	default:
		return interest.Quieting(quiet).Grouping(matters)
	}
}
