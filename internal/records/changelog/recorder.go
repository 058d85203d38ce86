package changelog

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/rewrite"
)

// Recorder gathers the entries of one input, until its output is complete. A
// job calls its methods from its own: Begin for Edit, and the others by their names.
type Recorder struct {
	log       *Log
	input     pool.Input
	lines     spool.Buffer
	encoder   *json.Encoder
	err       error
	seen      spool.Counter // the members' names
	documents int           // that have changes
	staged    extent

	common  entry // the fields that every entry of this document has
	from    int64 // where its lines start
	changes int64
	text    *texts // nil before the first document and after the last
	isOpen  bool   // a document has begun and has no verdict
}

// Record begins an input.
func (l *Log) Record(input pool.Input) *Recorder {
	r := &Recorder{log: l, lines: spool.Buffer{Limit: 256 << 10}, input: input}
	r.encoder = json.NewEncoder(&r.lines)
	r.encoder.SetEscapeHTML(false)
	return r
}

func (r *Recorder) entryFor(member string) entry {
	return entry{Version: formatVersion, Path: r.input.Path, PathBase64: twin(r.input.Path), Member: member, MemberBase64: twin(member)}
}

// Begin starts a document, and returns the one to read and to edit in its place.
func (r *Recorder) Begin(doc pool.Document) pool.Document {
	if r.text == nil {
		r.text = new(texts)
	}
	r.text.begin(doc)
	r.common, r.isOpen = r.entryFor(doc.Member), true
	doc.Src, doc.Edits = r.text, r.text
	return doc
}

func (r *Recorder) add(e *entry) {
	if r.err == nil {
		r.err = r.encoder.Encode(e)
	}
}

// Change records a change.
func (r *Recorder) Change(c rewrite.Change) {
	r.changes++
	e, old, fresh := r.common, string(c.Splice.Old), string(c.Splice.New)
	e.Type, e.Line, e.Column, e.Element = changeEntry, c.Line, c.Column, c.Element
	e.Rule, e.N, e.Offset = c.Rule, r.changes, &c.Splice.Offset
	e.Old, e.OldBase64, e.New, e.NewBase64 = &old, twin(old), &fresh, twin(fresh)
	r.add(&e)
}

// Finding records a finding.
func (r *Recorder) Finding(f rewrite.Finding) {
	e := r.common
	e.Type, e.Line, e.Column, e.Element = findingEntry, f.Line, f.Column, f.Element
	e.Kind, e.Old, e.Message = f.Kind, &f.Value, f.Message
	r.add(&e)
}

// Drop forgets the document's entries so far. Findings that follow stay, whatever the verdict.
func (r *Recorder) Drop() {
	r.lines.Truncate(r.from)
	r.changes = 0
}

// Judged closes a document. Its changes stay only if they are in the output.
func (r *Recorder) Judged(v pool.Verdict) error {
	if !r.isOpen { // the job has not seen it
		return failure(r.err)
	}
	occurrence, err := r.seen.Add(xxh3.HashString(v.Member))
	r.err = cmp.Or(r.err, err)
	if !v.Applied && (v.Fate == container.Refused || r.changes > 0) {
		r.Drop()
	}
	if r.changes > 0 {
		e := r.common
		e.Type, e.Time, e.InPlace, e.Output = documentEntry, now(), r.input.InPlace, r.input.Output
		e.Occurrence, e.Changes, e.Tree, e.Release, e.Options = occurrence, r.changes, r.input.Tree, r.log.run.Release, r.log.run.Options
		e.Before, e.After, err = r.text.digests()
		r.err = cmp.Or(r.err, err)
		r.add(&e)
		r.documents++
	}
	r.text.close()
	r.isOpen, r.from, r.changes = false, r.lines.Len(), 0
	return failure(r.err)
}

func now() string { return time.Now().UTC().Format(time.RFC3339) }

// Stage appends the entries to the log.
func (r *Recorder) Stage(s pool.Staged) (err error) {
	defer r.release()
	if s.Backup != "" || len(s.Checksums) > 0 {
		r.add(r.fileEntry(s))
	}
	if r.err != nil || r.lines.Len() == 0 {
		return failure(r.err)
	}
	r.staged, err = r.log.append(r.lines.Reader())
	return err
}

func (r *Recorder) fileEntry(s pool.Staged) *entry {
	e := r.entryFor("")
	e.Type, e.Time, e.InPlace, e.Output, e.Documents = fileEntry, now(), r.input.InPlace, r.input.Output, r.documents
	if s.Backup != "" {
		e.Backup, e.BackupBase64, e.Before, e.After = s.Backup, twin(s.Backup), textOf(s.Before), textOf(s.After)
	}
	for _, sum := range s.Checksums {
		e.Checksums = append(e.Checksums, checksumEntry{sum.File, sum.Algorithm, hex.EncodeToString(sum.Old), hex.EncodeToString(sum.New)})
	}
	return &e
}

// End takes the entries back if the input has failed after Stage, and has no output.
func (r *Recorder) End(result pool.Result) {
	r.release()
	if result.Err == nil || result.Published || r.staged.from == r.staged.to || r.log.cut(r.staged) {
		return
	}
	e := r.entryFor("")
	e.Type, e.Time, e.InPlace, e.Documents, e.Message = failedEntry, now(), r.input.InPlace, r.documents, result.Err.Error()
	line, _ := json.Marshal(e)                               // it has only text and numbers
	_, _ = r.log.append(bytes.NewReader(append(line, '\n'))) // if this fails too, it is as after a crash
}

func (r *Recorder) release() {
	if r.text != nil {
		r.text.close()
	}
	r.lines.Close()
	r.seen.Close()
	r.lines, r.text = spool.Buffer{}, nil
}
