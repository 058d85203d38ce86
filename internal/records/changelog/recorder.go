package changelog

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"io"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/spool"
)

// Input is what the log says of a file.
type Input struct {
	Path, Tree, Output string
	InPlace            bool
}

// Recorder is the [event.Part] that writes the entries of one input. They are committed before its output is published.
type Recorder struct {
	log       *Log
	input     Input
	seen      spool.Counter // the members' names
	documents int           // that have changes
	file      *entry        // may be nil
	committed extent

	common  entry // the fields that every entry of this document has
	changes int64
	line    []byte // of the last plain change
	head    int    // how much of it every change of this document has; 0 before the first
	text    *texts // nil before the first document and after the last
	isOpen  bool   // a document has begun and has no verdict
}

// Record begins an input.
func (l *Log) Record(input Input) *Recorder { return &Recorder{log: l, input: input} }

func (r *Recorder) entryFor(member string) entry {
	return entry{Version: formatVersion, Path: r.input.Path, PathBase64: twin(r.input.Path), Member: member, MemberBase64: twin(member)}
}

// Takes implements [event.Part].
func (*Recorder) Takes() event.Kind { return event.Change }

// Encode implements [event.Part].
func (r *Recorder) Encode(dst io.Writer, ev *event.Event) error {
	switch ev.Kind {
	case event.Opened:
		if r.text == nil {
			r.text = new(texts)
		}
		r.text.begin(*ev.Document)
		r.common, r.isOpen, r.head = r.entryFor(ev.Member), true, 0
		ev.Document.Src, ev.Document.Edits = r.text, r.text
	case event.Change:
		r.changes++
		c := &ev.Change
		if isPlain(c.Splice.Old) && isPlain(c.Splice.New) && isPlain([]byte(c.Element)) {
			return r.writePlainChange(dst, c)
		}
		e, old, fresh := r.common, string(c.Splice.Old), string(c.Splice.New)
		e.Type, e.Line, e.Column, e.Element = changeEntry, c.Line, c.Column, c.Element
		e.Rule, e.N, e.Offset = c.Rule, r.changes, &c.Splice.Offset
		e.Old, e.OldBase64, e.New, e.NewBase64 = &old, twin(old), &fresh, twin(fresh)
		return e.writeTo(dst)
	case event.Finding:
		e, f := r.common, &ev.Finding
		e.Type, e.Line, e.Column, e.Element = findingEntry, f.Line, f.Column, f.Element
		e.Kind, e.Old, e.Message = f.Kind, &f.Value, f.Message
		return e.writeTo(dst)
	case event.Dropped:
		r.changes = 0
	case event.Judged:
		if r.isOpen {
			return r.endDocument(dst, ev.Member)
		}
	}
	return nil
}

func (e *entry) writeTo(dst io.Writer) error {
	encoder := json.NewEncoder(dst)
	encoder.SetEscapeHTML(false)
	return failure(encoder.Encode(e))
}

func (r *Recorder) endDocument(dst io.Writer, member string) error {
	defer r.text.close()
	e := r.common
	e.Changes, r.changes, r.isOpen = r.changes, 0, false
	occurrence, err := r.seen.Add(xxh3.HashString(member))
	if err != nil || e.Changes == 0 {
		return failure(err)
	}
	e.Type, e.Time, e.InPlace, e.Output = documentEntry, now(), r.input.InPlace, r.input.Output
	e.Occurrence, e.Tree, e.Release, e.Options = occurrence, r.input.Tree, r.log.run.Release, r.log.run.Options
	if e.Before, e.After, err = r.text.digests(); err != nil {
		return failure(err)
	}
	r.documents++
	return e.writeTo(dst)
}

func now() string { return time.Now().UTC().Format(time.RFC3339) }

// Replaces notes, before the commit, what else changes with the file. The backup's Path is empty if there is none.
func (r *Recorder) Replaces(backup Backup, checksums []fixity.Sum) {
	if backup.Path == "" && len(checksums) == 0 {
		return
	}
	e := r.entryFor("")
	e.Type, e.Time, e.InPlace, e.Output, e.Documents = fileEntry, now(), r.input.InPlace, r.input.Output, r.documents
	if backup.Path != "" {
		e.Backup, e.BackupBase64, e.Before, e.After = backup.Path, twin(backup.Path), textOf(backup.Before), textOf(backup.After)
	}
	for _, sum := range checksums {
		e.Checksums = append(e.Checksums, checksumEntry{sum.File, sum.Algorithm, hex.EncodeToString(sum.Old), hex.EncodeToString(sum.New)})
	}
	r.file = &e
}

// Commit implements [event.Part]. It may be called from many goroutines.
func (r *Recorder) Commit(encoded *io.SectionReader, _ event.Sink) (err error) {
	var last bytes.Buffer
	if r.file != nil {
		_ = r.file.writeTo(&last) // it has only text and numbers
	}
	if last.Len() == 0 && encoded.Size() == 0 {
		return nil
	}
	r.committed, err = r.log.append(io.MultiReader(encoded, &last))
	return err
}

// TakeBack is for an input that has failed after the commit, and has no output.
func (r *Recorder) TakeBack(cause error) {
	if r.committed.from == r.committed.to || r.log.cut(r.committed) {
		return
	}
	e := r.entryFor("")
	e.Type, e.Time, e.InPlace, e.Documents, e.Message = failedEntry, now(), r.input.InPlace, r.documents, cause.Error()
	var line bytes.Buffer
	_ = e.writeTo(&line)
	_, _ = r.log.append(&line) // if this fails too, it is as after a crash
}

// Close implements [event.Part].
func (r *Recorder) Close() {
	if r.text != nil {
		r.text.close()
		r.text = nil
	}
	r.seen.Close()
}
