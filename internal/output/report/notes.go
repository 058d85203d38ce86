package report

import (
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/redate/redate/rewrite"
)

// notes lists what both the text and the page say beside the counts, a sentence each.
func (r *Run) notes() []string {
	var notes []string
	note := func(applies bool, text string) {
		if applies {
			notes = append(notes, text)
		}
	}
	deleted, replaced := " deleted", " replaced"
	if r.DryRun {
		deleted, replaced = " to delete", " to replace"
	}
	note(r.openedNothing(), "No document was opened. In a directory redate opens *.xml, *.nxml, *.jats and archives; --include GLOB opens other names.")
	note(r.Links > 0, Counted(r.Links, "link")+" with a document's name passed over; redate follows a link only if it is named or listed")
	note(r.innerArchives.Count > 0, Counted(r.innerArchives.Count, "inner archive")+" not opened, as --include does not match or it lies two levels deep"+examples(r.innerArchives))
	note(r.Deleted > 0, Counted(r.Deleted, "output")+deleted+" whose input is gone")
	note(r.Orphans > 0, Counted(r.Orphans, "output")+" whose input is gone, which --delete removes")
	for _, kind := range []rewrite.Kind{rewrite.Sealed, rewrite.Signed} {
		note(r.Findings[kind] > 0 && r.Command != Dates, Counted(r.Findings[kind], "document")+" held back as "+string(kind)+", which --force "+string(kind)+" rewrites")
	}
	note(r.Checksums > 0, Counted(r.Checksums, "checksum file")+replaced+", with the new sums")
	note(r.staleChecksums.Count > 0, Counted(r.staleChecksums.Count, "stale checksum file")+examples(r.staleChecksums))
	note(r.unusedFixes.Count > 0, Counted(r.unusedFixes.Count, "row")+" of --fixes matched nothing"+examples(r.unusedFixes))
	if r.parts != nil {
		lacking := int64(r.parts.withoutDetails)
		note(lacking > 0, "Some figures on whole dates and spellings leave out "+Counted(lacking, "part")+" that ran with an older release or without --shard.")
	}
	note(r.Settings != "", "Settings from "+r.Settings)
	return notes
}

func examples(s sample[string]) string {
	shown := s.First[:min(len(s.First), 3)]
	if len(shown) == 0 {
		return ""
	}
	text := ": " + strings.Join(shown, "; ")
	if more := s.Count - int64(len(shown)); more > 0 {
		text += "; and " + humanize.Comma(more) + " more"
	}
	return text
}
