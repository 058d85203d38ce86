package vocabulary

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// NamedParts is the patterns of a user's own elements and attributes.
type NamedParts struct{ Months, Days, Years, Dates []string }

// Check returns an error for the first pattern that is wrong.
func (n NamedParts) Check() error {
	patterns := slices.Concat(n.Months, n.Days, n.Years, n.Dates)
	for _, text := range patterns {
		if err := CheckPattern(text); err != nil {
			return err
		}
	}
	lists := [][]string{n.Months, n.Days, n.Years, n.Dates}
	for i, list := range lists {
		for _, text := range slices.Concat(lists[:i]...) {
			if slices.Contains(list, text) {
				return fmt.Errorf("the pattern %q is given for two parts of a date", text)
			}
		}
	}
	if len(patterns) > 0 && TableFor(n).isCrowded {
		return fmt.Errorf("more than %d patterns have one element's name in different places", mostSteps)
	}
	return nil
}

// Table is the vocabularies and the named parts, by the local names of elements. It is safe for concurrent use.
type Table struct {
	Terms    []Term // by class. The first stands for all other names.
	HasNamed bool
	AnyAttrs []NamedAttr // that are named on any element

	TypeAttrs, KindAttrs, MediumAttrs []string
	Types                             map[string]Marks // by each value

	exact, folded map[string]int // classes by local names, as written and in lower case
	longest       int
	isCrowded     bool
}

// Term is all that is known of one local name.
type Term struct {
	Element
	Local string // in its exact case; empty for the term of all other spellings of an Element

	MayBeNamed bool // it stands in a user's pattern, and only a [Match] tells whether that fits
	EndsNamed  bool // it is the last element of a user's pattern
	NeedsAttrs bool // a pattern or a reading asks about its attributes
	steps      []*step
}

// step is an element of some patterns, together with those before it.
type step struct {
	parent, match Match // the first is empty for a pattern's first step
	test

	named    Part
	element  Element // of a named part
	attrs    []NamedAttr
	readings []Found
	opens    *Vocabulary
}

// NamedAttr is an attribute that a user has named.
type NamedAttr struct {
	Name
	Part Part
}

// Found is a reading with one of its patterns.
type Found struct {
	*Reading
	Attr  string      // that the pattern ends in, or empty
	Depth int         // how many elements the pattern has
	Owner *Vocabulary // nil if the reading is not kept to some elements
}

// Match is the steps that an element fits.
type Match struct {
	class int
	steps uint64
}

const mostSteps = 64

var (
	plainTable = sync.OnceValue(func() *Table { return newTable(NamedParts{}) })
	tables     sync.Map
)

// TableFor returns the table with some named parts. It passes over patterns that are wrong.
func TableFor(n NamedParts) *Table {
	if len(n.Months)+len(n.Days)+len(n.Years)+len(n.Dates) == 0 {
		return plainTable()
	}
	key := fmt.Sprintf("%q", n)
	t, found := tables.Load(key)
	if !found {
		t, _ = tables.LoadOrStore(key, newTable(n))
	}
	return t.(*Table)
}

func newTable(n NamedParts) *Table {
	t := &Table{Terms: make([]Term, 1, 512), exact: make(map[string]int, 512), folded: map[string]int{}, Types: map[string]Marks{}}
	for _, v := range all {
		for _, e := range v.Elements {
			if t.add(Term{Element: e, Local: e.Name}); !e.Role.Is(ExactCase) {
				t.folded[strings.ToLower(e.Name)] = len(t.Terms)
				t.Terms = append(t.Terms, Term{Element: e})
			}
		}
		t.TypeAttrs, t.KindAttrs, t.MediumAttrs = append(t.TypeAttrs, v.TypeAttrs...), append(t.KindAttrs, v.KindAttrs...), append(t.MediumAttrs, v.MediumAttrs...)
		for values, marks := range v.Types {
			for value := range strings.FieldsSeq(values) {
				t.Types[value] = marks
			}
		}
	}
	for _, v := range all {
		t.addReadings(v)
	}
	for part, patterns := range [...][]string{Day: n.Days, Month: n.Months, Year: n.Years, Whole: n.Dates} {
		for _, text := range patterns {
			if CheckPattern(text) == nil {
				t.addNamed(parsePattern(text), Part(part))
			}
		}
	}
	return t
}

func (t *Table) add(term Term) {
	t.exact[term.Local], t.longest = len(t.Terms), max(t.longest, len(term.Local))
	t.Terms = append(t.Terms, term)
}

// ClassOf returns the index in Terms for a local name.
func (t *Table) ClassOf(local string) int {
	if len(local) > t.longest {
		return 0
	}
	if class, found := t.exact[local]; found {
		return class
	}
	lower := append(make([]byte, 0, 64), local...)
	for i, c := range lower {
		if 'A' <= c && c <= 'Z' {
			lower[i] = c | 0x20
		}
	}
	return t.folded[string(lower)]
}

// TermOf returns the term for a local name.
func (t *Table) TermOf(local string) *Term { return &t.Terms[t.ClassOf(local)] }

// PartOf returns the part that a local name is in every vocabulary, or NoPart.
func PartOf(local string) Part { return plainTable().TermOf(local).Part }

// stepOf returns the last step of a pattern that has elements. It gives visit each term on the way.
func (t *Table) stepOf(p pattern, visit func(*Term)) (last *step) {
	var parent Match
	for _, test := range p.steps {
		if _, found := t.exact[test.Local]; !found {
			t.add(Term{Element: t.TermOf(test.Local).Element, Local: test.Local})
		}
		class := t.exact[test.Local]
		term := &t.Terms[class]
		at := slices.IndexFunc(term.steps, func(s *step) bool { return s.text == test.text && s.parent == parent })
		if at < 0 {
			at, term.steps = len(term.steps), append(term.steps, &step{test: test, parent: parent, match: Match{class, 1 << len(term.steps)}})
		}
		last, t.isCrowded = term.steps[at], t.isCrowded || at >= mostSteps
		parent = last.match
		term.NeedsAttrs = term.NeedsAttrs || len(test.conditions) > 0
		visit(term)
	}
	return last
}

func (t *Table) addReadings(v *Vocabulary) {
	var owner *Vocabulary
	for text := range strings.FieldsSeq(v.Inside) {
		owner, t.stepOf(parsePattern(text), func(*Term) {}).opens = v, v
	}
	for i := range v.Readings {
		r := &v.Readings[i]
		for text := range strings.FieldsSeq(r.At) {
			p := parsePattern(text)
			s := t.stepOf(p, func(*Term) {})
			s.readings = append(s.readings, Found{r, p.attr.Local, len(p.steps), owner})
			term := &t.Terms[s.match.class]
			term.NeedsAttrs = term.NeedsAttrs || p.attr.Local != "" || r.SchemeAttr != "" || r.TypeAttr != "" || r.Field == Date
		}
	}
}

func (t *Table) addNamed(p pattern, part Part) {
	if t.HasNamed = true; len(p.steps) == 0 {
		t.AnyAttrs = append(t.AnyAttrs, NamedAttr{p.attr, part})
		return
	}
	isPlain := len(p.steps) == 1 && p.steps[0].text == p.steps[0].Local && p.attr.Local == ""
	s := t.stepOf(p, func(term *Term) { term.MayBeNamed = term.MayBeNamed || !isPlain })
	term := &t.Terms[s.match.class]
	switch term.EndsNamed = true; {
	case p.attr.Local != "":
		s.attrs, term.NeedsAttrs = append(s.attrs, NamedAttr{p.attr, part}), true
	case isPlain: // every such element is that part, so it needs no match
		term.Element = term.as(part)
	default:
		s.named, s.element = part, term.as(part)
	}
}

// as returns what the rules know of an element that a user has named. One that is such a part already stays what it is.
func (e Element) as(part Part) Element {
	switch {
	case part == Whole:
		e.Part, e.Role = NoPart, e.Role|Holder|WholeDate
	case e.Part != part:
		e = Element{Part: part}
	}
	e.Role |= Named
	return e
}
