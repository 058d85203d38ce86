package report

import (
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/redate/redate/rewrite"
)

// notes lists what both the text and the page say beside the counts, a sentence each.
func (r *Run) notes() (notes []entry) {
	note := func(applies bool, rank rank, topic string, wordings ...string) {
		if applies {
			notes = append(notes, entry{rank, topic, wordings})
		}
	}
	deleted, replaced := " deleted", " replaced"
	if r.DryRun {
		deleted, replaced = " to delete", " to replace"
	}
	note(r.openedNothing(), major, "no document", "No document was opened: redate opens *.xml, *.nxml, *.jats and archives")
	note(r.foundNoDate(), major, "no date", "No date was found in the elements that the rules cover")
	for _, kind := range []rewrite.Kind{rewrite.Sealed, rewrite.Signed} {
		held, flag := Counted(r.Findings[kind], "document")+" held back", "--force "+string(kind)
		note(r.Findings[kind] > 0 && r.Command != Dates, essential, "", held+" as "+string(kind)+", which "+flag+" rewrites", held+"; see "+flag)
	}
	stale := Counted(r.staleChecksums.Count, "stale checksum file")
	note(r.staleChecksums.Count > 0, major, "stale checksums", withExamples(stale, r.staleChecksums)...)
	note(r.Deleted > 0, major, "deleted outputs", Counted(r.Deleted, "output")+deleted+" whose input is gone")
	note(r.Orphans > 0, major, "outputs without input", Counted(r.Orphans, "output")+" whose input is gone, which --delete removes")
	links := Counted(r.Links, "link")
	note(r.Links > 0, major, "links", links+" with a document's name passed over; name or list a link to read it", links+" passed over; name or list a link to read it")
	inner := Counted(r.innerArchives.Count, "inner archive") + " not opened"
	note(r.innerArchives.Count > 0, major, "inner archives", slices.Concat(
		withExamples(inner+", as --include does not match or it lies two levels deep", r.innerArchives), withExamples(inner+" (see --include)", r.innerArchives))...)
	unused := Counted(r.unusedFixes.Count, "row") + " of --fixes matched nothing"
	note(r.unusedFixes.Count > 0, major, "unused fixes", withExamples(unused, r.unusedFixes)...)
	note(r.Settings != "", major, "settings", "Settings from "+r.Settings, keepingEnd("Settings from ", r.Settings))
	note(r.Checksums > 0, minor, "checksum files", Counted(r.Checksums, "checksum file")+replaced+", with the new sums")
	if r.parts != nil {
		lacking := Counted(int64(r.parts.withoutDetails), "part")
		note(r.parts.withoutDetails > 0, major, "parts without details",
			"Some figures on whole dates and spellings leave out "+lacking+" that ran with an older release or without --shard",
			"Some counts leave out "+lacking+" that ran with an older release or without --shard", "Some counts of dates leave out "+lacking)
	}
	return notes
}

// withExamples words a statement with the first names of a sample. In the shorter wording, a line's end may cut them off.
func withExamples(statement string, s sample[string]) line {
	shown := s.First[:min(len(s.First), 3)]
	if len(shown) == 0 {
		return line{statement}
	}
	text := statement + ": " + strings.Join(shown, "; ")
	if more := s.Count - int64(len(shown)); more > 0 {
		return line{text + "; and " + humanize.Comma(more) + " more", text}
	}
	return line{text}
}
