package worker

import (
	"context"
	"io"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/fixity"
)

// watcher sees an input's members and verdicts on their way to its job.
type watcher struct {
	container.Job
	text       interruptible
	selects    func(member string) bool
	archive    fixity.Archive
	hasRefused bool
	member     watchedSink
}

// watchedSink notes whether a member of an archive gets an edit.
type watchedSink struct {
	edit.Sink
	isEdited bool
}

func (s *watchedSink) Edit(e edit.Edit) error {
	s.isEdited = true
	return s.Sink.Edit(e)
}

func (w *watcher) Opens(member string) bool {
	w.archive.Member(member, w.selects)
	return w.Job.Opens(member)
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

func (w *watcher) Edit(doc container.Document) error {
	w.text.src, doc.Src = doc.Src, &w.text
	if doc.Member != "" && doc.Edits != nil {
		w.member.Sink, doc.Edits = doc.Edits, &w.member
	}
	return w.Job.Edit(doc)
}

func (w *watcher) Judged(v container.Verdict) {
	w.hasRefused = w.hasRefused || v.Fate == container.Refused
	if v.Applied && w.member.isEdited {
		w.archive.Changed(v.Member)
	}
	w.member = watchedSink{}
	w.Job.Judged(v)
}
