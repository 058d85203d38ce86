package bulk

import (
	"bytes"
	"cmp"
	"io"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/run"
	"github.com/redate/redate/rewrite"
)

// callbacks is the [run.Feed] that calls a job's OnChange, OnFinding and OnDate.
type callbacks struct{ job *Job }

func (c callbacks) WantsDates() bool           { return c.job.OnDate != nil }
func (c callbacks) Failed(string, error) error { return nil } // OnError has been told

func (c callbacks) Begin(path string) run.Observer { return &waiting{job: c.job, path: path} }

// remark is a change or a finding. The fields are exported for package gob.
type remark struct {
	Member  string
	Change  *rewrite.Change
	Finding *rewrite.Finding
}

type memberDate struct {
	Member string
	Date   rewrite.Date
}

// waiting holds what one input yields until it is known to have happened.
type waiting struct {
	job          *Job
	path, member string
	remarks      queue[remark]
	dates        queue[memberDate]
}

func (w *waiting) Open(doc container.Document) io.Reader {
	w.member = doc.Member
	w.remarks.mark()
	w.dates.mark()
	return doc.Src
}

func (w *waiting) Change(c rewrite.Change) {
	if w.job.OnChange != nil {
		kept := c
		kept.Splice.Old, kept.Splice.New = bytes.Clone(c.Splice.Old), bytes.Clone(c.Splice.New)
		w.remarks.add(remark{Member: w.member, Change: &kept}, len(c.Splice.Old)+len(c.Splice.New))
	}
}

func (w *waiting) Finding(f rewrite.Finding) {
	if w.job.OnFinding != nil {
		w.remarks.add(remark{Member: w.member, Finding: &f}, len(f.Message))
	}
}

func (w *waiting) Date(d rewrite.Date) { w.dates.add(memberDate{w.member, d}, len(d.Text)) }

func (w *waiting) DropEdits()            { w.remarks.dropSinceMark() }
func (w *waiting) DropDates()            { w.dates.dropSinceMark() }
func (w *waiting) Refused(string, error) {} // OnError has been told
func (w *waiting) End() error            { return cmp.Or(w.remarks.err, w.dates.err) }

func (w *waiting) Publish() error {
	err := w.remarks.each(func(r remark) {
		if r.Change != nil {
			w.job.OnChange(Source{w.path, r.Member}, *r.Change)
		} else {
			w.job.OnFinding(Source{w.path, r.Member}, *r.Finding)
		}
	})
	if err != nil {
		return err
	}
	return w.dates.each(func(d memberDate) { w.job.OnDate(Source{w.path, d.Member}, d.Date) })
}

func (w *waiting) Close() {
	w.remarks.batches.Close()
	w.dates.batches.Close()
}
