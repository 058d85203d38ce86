package archive

import (
	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/fixity/update"
)

// watcher stands between the documents and the job during one pass. It drops the
// edits of a document that is held back, and suppresses duplicate events.
type watcher struct {
	container.Job
	archive *archive
	isTrial bool // the pass is known not to be the last, and tells nothing

	told       *counts // by all passes
	met        counts  // in this pass
	hasRefusal bool
}

type counts struct{ verdicts, warnings int }

// isRepeat counts one more of something in this pass.
func (w *watcher) isRepeat(met, told *int) bool {
	if *met++; w.isTrial || *met <= *told {
		return true
	}
	*told = *met
	return false
}

// Opens gives the job no document while the seals are gathered. An inner archive may hold seals.
func (w *watcher) Opens(member string) bool {
	if w.archive.stage <= gathering {
		w.archive.members.add(member)
	}
	return (w.archive.stage != gathering || container.IsArchiveName(member)) && w.Job.Opens(member)
}

func (w *watcher) Warn(member, message string) {
	if !w.isRepeat(&w.met.warnings, &w.told.warnings) {
		w.Job.Warn(member, message)
	}
}

func (w *watcher) Judged(v container.Verdict) {
	w.hasRefusal = w.hasRefusal || v.Fate == container.Refused
	v.IsRepeat = w.isRepeat(&w.met.verdicts, &w.told.verdicts)
	w.Job.Judged(v)
}

func (w *watcher) Edit(doc container.Document) error {
	var hold error
	if a := w.archive; a.Holds != nil {
		hold = a.Holds
	} else if a.stage == writing && len(a.holds) > 0 {
		hold = a.holdOn(pathOf(doc.Member))
	}
	if hold == nil {
		return w.Job.Edit(doc)
	}
	edits := &watchedSink{Sink: nowhere{}}
	doc.Edits = edits
	if err := w.Job.Edit(doc); err != nil || !edits.isEdited {
		return err
	}
	_, isSeal := hold.(update.Holds)
	return &container.Refusal{Cause: hold, IsValid: isSeal}
}

// watchedSink tells whether an edit has passed.
type watchedSink struct {
	codec.Sink
	isEdited bool
}

func (s *watchedSink) Edit(e edit.Edit) error {
	s.isEdited = true
	return s.Sink.Edit(e)
}

// nowhere is the sink of a document that stays as it is.
type nowhere struct{}

func (nowhere) Expect() error        { return nil }
func (nowhere) Settle(int64) error   { return nil }
func (nowhere) Edit(edit.Edit) error { return nil }
