package worker

import (
	"context"
	"io"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/fixity"
)

// watcher stands between an input's documents and its job. It keeps those as they are that a
// seal holds, and keeps a later pass over an archive from telling again what the first has told.
type watcher struct {
	container.Job
	text    interruptible
	hold    *fixity.Hold // on the whole input; may be nil
	archive *fixity.Archive
	isTrial bool // the pass tells nothing

	told               *told
	verdicts, warnings int // in this pass
	hasRefused         bool
}

// told counts what the passes over one input have told.
type told struct{ passes, verdicts, warnings int }

// isRepeat counts one more of something in this pass.
func (w *watcher) isRepeat(inPass, told *int) bool {
	if *inPass++; w.isTrial || *inPass <= *told {
		return true
	}
	*told = *inPass
	return false
}

func (w *watcher) Opens(member string) bool { return w.archive.Opens(member) && w.Job.Opens(member) }

func (w *watcher) Warn(member, message string) {
	if !w.isRepeat(&w.warnings, &w.told.warnings) {
		w.Job.Warn(member, message)
	}
}

func (w *watcher) Judged(v container.Verdict) {
	w.hasRefused = w.hasRefused || v.Fate == container.Refused
	v.IsRepeat = w.isRepeat(&w.verdicts, &w.told.verdicts)
	w.Job.Judged(v)
}

func (w *watcher) Edit(doc container.Document) error {
	w.text.src, doc.Src = doc.Src, &w.text
	hold := w.archive.HoldOf(doc.Member)
	if w.hold != nil {
		hold = w.hold
	}
	if hold == nil {
		return w.Job.Edit(doc)
	}
	var edits droppedEdits
	doc.Edits = &edits
	if err := w.Job.Edit(doc); err != nil || !edits.any {
		return err
	}
	_, isSeal := hold.(*fixity.Hold)
	w.hasRefused = true
	return &container.Refusal{Cause: hold, IsValid: isSeal}
}

// droppedEdits is the sink of a document that stays as it is.
type droppedEdits struct{ any bool }

func (*droppedEdits) Settle(int64) error { return nil }

func (d *droppedEdits) Edit(edit.Edit) error {
	d.any = true
	return nil
}

// interruptible stops a document's text, of which one read of a compressed input may give a great deal.
type interruptible struct {
	ctx context.Context
	src io.Reader
}

func (r *interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.src.Read(p)
}
