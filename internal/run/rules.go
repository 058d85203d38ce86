package run

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixes"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/rewrite"
)

// Rules is what a run does with each document.
type Rules struct {
	Options  rewrite.Options
	Fixes    *fixes.Set     // may be nil
	Ignored  []rewrite.Kind // counted and logged, but neither shown nor ranked
	Detailed bool           // the account ranks spellings and dates too
}

// Flags writes the options that decide an output's bytes as a command line
// would. An option that is not used leaves no trace, so adding one to redate
// outdates no state. The two files may be empty.
func (r Rules) Flags(mapFile, fixesFile string) string {
	o := &r.Options
	var flags []string
	for name, isOn := range map[string]bool{
		"keep-ranges": o.KeepRanges, "keep-printed": o.KeepPrinted, "tidy-seasons": o.TidySeasons, "add-number": o.AddNumber,
		"add-iso": o.AddISO, "recover": o.Recover, "split-medline": o.SplitMedline, "drop-placeholders": o.DropPlaceholders,
	} {
		if isOn {
			flags = append(flags, "--"+name)
		}
	}
	keepIn := strings.Join(slices.Compact(slices.Sorted(slices.Values(o.KeepIn))), ",")
	for name, value := range map[string]string{"lang": o.Lang, "date-order": string(o.DateOrder), "keep-in": keepIn, "map": mapFile, "fixes": fixesFile} {
		if strings.ContainsAny(value, " \t\n\"'") {
			value = strconv.Quote(value)
		}
		if value != "" {
			flags = append(flags, "--"+name+"="+value)
		}
	}
	slices.Sort(flags)
	return strings.Join(flags, " ")
}

// Digests returns [pool.Config.Rules]: for each input, a digest of all the rules that bear on it.
func (r Rules) Digests(mapText []byte) func(name string) pool.Digest {
	common := xxh3.HashString128(fmt.Sprintf("%d %q %q", rewrite.Revision, r.Flags("", ""), mapText)).Bytes()
	return func(name string) pool.Digest {
		own := r.Fixes.File(shownName(name)).Digest()
		return xxh3.Hash128(slices.Concat(common[:], own[:])).Bytes()
	}
}
