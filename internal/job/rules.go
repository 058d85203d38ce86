package job

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/option"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
)

// RuleFlag is a flag that sets one of the rules' options.
type RuleFlag struct {
	Name  string
	Value option.Value
	Usage string // a word in backquotes names the value
}

// RuleFlags is the one list of those flags. The command line, the log and the state all follow from it.
func RuleFlags(o *rewrite.Options) []RuleFlag {
	valid := func() error { return o.Validate() }
	return []RuleFlag{
		{"keep-printed", option.Switch(&o.KeepPrinted), "leave printed text, as in mixed-citation, as it is"},
		{"keep-in", option.Words(&o.KeepIn).Checked(valid), "leave the inside of elements with these `NAMES` as it is"},
		{"add-iso", option.Switch(&o.AddISO), "add missing iso-8601-date attributes where the DTD has them"},
		{"split-medline", option.Switch(&o.SplitMedline), "turn <MedlineDate> into <Year> and more, where nothing is lost"},
		{"drop-placeholders", option.Switch(&o.DropPlaceholders), "remove zero and empty days and months where the DTD allows"},
		{"date-order", option.Choice(&o.DateOrder, rewrite.DayFirst, rewrite.MonthFirst), "read 03/04/2021 in this `ORDER`: dmy or mdy"},
		{"lang", option.Text(&o.Lang).Checked(valid), "the language `TAG` where a document has no xml:lang"},
		{"keep-ranges", option.Switch(&o.KeepRanges), "do not move ranges and seasons from <month> to <season>"},
		{"tidy-seasons", option.Switch(&o.TidySeasons), "regularize the months that stand in <season>"},
		{"add-number", option.Switch(&o.AddNumber), "add APA's number attribute to <month>"},
		{"month-in", option.Words(&o.MonthIn).Checked(valid), "take the elements and attributes at these `PATTERNS` for months: PubMonth, pub/m, @month"},
		{"day-in", option.Words(&o.DayIn).Checked(valid), "take those at these `PATTERNS` for days"},
		{"year-in", option.Words(&o.YearIn).Checked(valid), "take those at these `PATTERNS` for years, and trim them to four digits"},
		{"date-in", option.Words(&o.DateIn).Checked(valid), "write the whole dates at these `PATTERNS` as ISO 8601: dc:date, event/@when"},
		{"recover", option.Switch(&o.Recover), "go on past tags that do not nest"},
		{"audit", option.Switch(&o.Audit), "report the problems of whole dates as findings too"},
		{"force", option.Words(&o.Force, rewrite.ForcibleKinds()...), "make the changes that findings of these `KINDS` hold back: printed, foreign, sealed, signed"},
	}
}

// flags writes the options that decide an output's bytes as a command line would.
// States hold a hash of this text. An option that is not used leaves no trace, so
// adding one to redate outdates no state. The two files may be empty.
func (r *Rewrite) flags(mapFile, fixesFile string) string {
	o := r.config.Rules
	o.Audit = o.Audit && (r.fixes != nil || o.Fix != nil) // it changes bytes only by the fixes that it lets apply
	var flags []string
	for _, f := range append(RuleFlags(&o), RuleFlag{Name: "map", Value: option.Path(&mapFile)}, RuleFlag{Name: "fixes", Value: option.Path(&fixesFile)}) {
		switch value := f.Value.Text(); {
		case value == "":
		case f.Value.Form == option.SwitchForm:
			flags = append(flags, "--"+f.Name)
		case strings.ContainsAny(value, " \t\n\"'"):
			flags = append(flags, "--"+f.Name+"="+strconv.Quote(value))
		default:
			flags = append(flags, "--"+f.Name+"="+value)
		}
	}
	slices.Sort(flags)
	return strings.Join(flags, " ")
}

// digests returns for each input a digest of all the rules that bear on it.
func (r *Rewrite) digests() func(name string) storage.Digest {
	rules := fmt.Sprintf("%d %q %q", rewrite.Revision, r.flags("", ""), r.mapText)
	if r.config.PerRecord {
		rules += " --per-record"
	}
	common := xxh3.HashString128(rules).Bytes()
	return func(name string) storage.Digest {
		own := r.fixes.File(shownName(name)).Digest()
		return xxh3.Hash128(slices.Concat(common[:], own[:])).Bytes()
	}
}
