package datetext

import (
	_ "embed"
	"iter"
	"math/bits"
	"slices"
	"sort"
	"strconv"
	"strings"

	"golang.org/x/text/language"

	"github.com/redate/redate/internal/datetext/fold"
)

// file is searched where it lies, so it costs nothing at start-up. Package gen
// describes its rows.
//
//go:embed names.tsv
var file string

// languages lists the table's languages, between spaces.
var languages, table, _ = strings.Cut(file, "\n")

// fallbackLanguages are asked about a name that the language in force lacks.
// All of CLDR would be too many: there "Win", "de" and "No" are months.
const fallbackLanguages = " af ar bg bs ca cs cy da de el en es et eu fa fi fr gl he hi hr hu id is it ja ko la lt lv mk ms nl no pl pt ro ru sk sl sq sr sv th tr uk vi zh "

// meanings is a set of months. Bit 0 stands for a quarter.
type meanings uint16

const quarter meanings = 1

func (m meanings) months() meanings { return m &^ quarter }
func (m meanings) disputed() bool   { return bits.OnesCount16(uint16(m.months())) > 1 }
func (m meanings) first() int       { return bits.TrailingZeros16(uint16(m.months())) }

type row struct {
	accented string
	meaning  meanings
	locales  string
}

// tableFrom returns the table from the first row that does not sort before prefix.
func tableFrom(prefix string) string {
	lineAt := func(i int) int { return strings.LastIndexByte(table[:i], '\n') + 1 }
	return table[sort.Search(len(table), func(i int) bool { return table[lineAt(i):] >= prefix }):]
}

// startsName reports whether a name in the table starts with the text.
func startsName(text string) bool {
	var room [32]byte
	prefix := string(appendKey(room[:0], text))
	return strings.HasPrefix(tableFrom(prefix), prefix)
}

func rowsFor(bare string) iter.Seq[row] {
	prefix := bare + "\t"
	rows := tableFrom(prefix)
	return func(yield func(row) bool) {
		for line := range strings.Lines(rows) {
			rest, found := strings.CutPrefix(line, prefix)
			if !found {
				return
			}
			fields := strings.SplitN(rest[:len(rest)-1], "\t", 3)
			month, _ := strconv.Atoi(fields[1])
			if !yield(row{fields[0], 1 << month, fields[2]}) {
				return
			}
		}
	}
}

// entry is all that the table says about one lowered name.
type entry struct {
	lower string
	rows  []row
}

func lookUp(lower string) entry { return entry{lower, slices.Collect(rowsFor(fold.Bare(lower)))} }

// among returns the name's meanings in the accepted locales. Where a name with
// the very same accents exists, the others do not count.
func (e entry) among(accept func(locale string) bool) meanings {
	var exact, loose meanings
	for _, r := range e.rows {
		if slices.ContainsFunc(strings.Fields(r.locales), accept) {
			if loose |= r.meaning; r.accented == e.lower {
				exact |= r.meaning
			}
		}
	}
	if exact != 0 {
		return exact
	}
	return loose
}

// in asks the locale, then each shorter form of its tag, then its language's other locales.
func (e entry) in(tag string) meanings {
	if tag == "" || len(e.rows) == 0 {
		return 0
	}
	tag = canonical(tag)
	for {
		if m := e.among(func(locale string) bool { return locale == tag }); m != 0 {
			return m
		}
		i := strings.LastIndexByte(tag, '-')
		if i < 0 {
			return e.among(func(locale string) bool { return baseOf(locale) == tag })
		}
		tag = tag[:i]
	}
}

func (e entry) inFallback() meanings {
	return e.among(func(locale string) bool { return strings.Contains(fallbackLanguages, " "+baseOf(locale)+" ") })
}

func baseOf(tag string) string {
	base, _, _ := strings.Cut(tag, "-")
	return base
}

// canonical writes a tag as the table does: "pt_BR" as "pt-br", "ger" as "de".
func canonical(tag string) string {
	tag = strings.ToLower(strings.ReplaceAll(strings.TrimSpace(tag), "_", "-"))
	base := baseOf(tag)
	if parsed, err := (language.Deprecated | language.Legacy).Parse(base); err == nil && !hasLocale(base) {
		return parsed.String() + tag[len(base):]
	}
	return tag
}

func hasLocale(base string) bool { return strings.Contains(languages, " "+base+" ") }

// KnownLanguage reports whether the table has names in a tag's language.
func KnownLanguage(tag string) bool { return hasLocale(baseOf(canonical(tag))) }
