package job

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/event"
	"github.com/redate/redate/internal/job/fixes"
	"github.com/redate/redate/internal/output/report"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/text/escape"
	"github.com/redate/redate/rewrite"
	"github.com/redate/redate/tokens"
	"github.com/redate/redate/worker"
)

// task applies the rules to the documents of one input.
type task struct {
	*Rewrite
	name    string
	input   worker.Input
	options rewrite.Options
	rows    fixes.File

	spools       []*event.Spool      // one for each output
	logged       *event.Spool        // nil without a log
	recorder     *changelog.Recorder // the part of that spool
	table        *ownTable           // nil unless each input gets one
	tellsChanges bool
	hasSigned    bool        // a signature has ended the reading of a document
	event        event.Event // reused

	tally report.Tally // of the documents that have their verdict
	held  heldBack     // likewise
	doc   document
}

// document is the one that waits for its verdict.
type document struct {
	stream      editStream
	firstChange tokens.Place
	tally       report.Tally
	dates       report.Tally // these stay when a document without a fault is carried over
}

// Begin implements [worker.Handler].
func (r *Rewrite) Begin(in worker.Input) worker.Task {
	t := new(task)
	t.begin(r, in)
	return t
}

// Restart implements [worker.Job].
func (t *task) Restart() {
	t.End(worker.Result{Outcome: worker.Failed, Err: errors.New("the input is read again")})
	t.begin(t.Rewrite, t.input)
}

func (t *task) begin(r *Rewrite, in worker.Input) {
	name := shownName(in.Name)
	*t = task{Rewrite: r, input: in, name: name, options: r.config.Rules, rows: r.fixes.File(name)}
	t.options.OnChange, t.options.OnFinding, t.options.OnSettled = t.change, t.finding, t.doc.stream.settle
	if r.log != nil {
		t.recorder = r.log.Record(changelog.Input{Path: in.Path, Tree: in.Tree, Output: in.Output, InPlace: r.config.InPlace})
		t.logged = event.NewSpool(t.recorder)
	}
	for _, output := range r.outputs {
		t.spools = append(t.spools, event.NewSpool(output.Begin(name)))
	}
	if r.config.Extension != "" {
		t.table = newOwnTable(name, r.config.tableLayout())
		t.spools = append(t.spools, t.table.rows)
	}
	isTaken := func(kind event.Kind) bool {
		return slices.ContainsFunc(t.spools, func(s *event.Spool) bool { return s.Takes() == kind })
	}
	if r.config.isDetailed() || isTaken(event.Date) {
		t.options.OnDate = t.date
	}
	if isTaken(event.Record) {
		t.options.OnRecord = t.record
	}
	t.tellsChanges = t.logged != nil || isTaken(event.Change)
}

// Run also leaves an input's earlier table in place if none of its documents can be read.
func (t *task) Run(transfer *worker.Transfer) error {
	defer func() { t.event = event.Event{} }() // it points into the buffers of the input, and t may wait long for End
	if t.config.TableFile != "" && !t.hasPrivate.Load() && transfer.IsPrivate(filepath.Dir(t.records.table.Path)) {
		t.hasPrivate.Store(true)
	}
	err := transfer.Rewrite(t)
	if transfer.HasCut() {
		t.hasCut.Store(true)
	}
	if err == nil {
		err = transfer.KeepEarlier(t.hasSigned, t.scan, t.config.tableLayout().HasRowsOf)
	}
	if err != nil || t.table == nil || t.tally.Refused > 0 && t.tally.Refused == t.tally.Documents {
		return err
	}
	return transfer.Produce(t.table.write)
}

func (t *task) Opens(member string) bool    { return t.input.Selects(member) }
func (t *task) Warn(member, message string) { t.warn(t.name, member, message) }
func (t *task) PassedOver(member string)    { t.tally.AddInnerArchive(escape.Where(t.name, member)) }

// emit gives t.event to the spools. Only the log gets a finding of a kind that is ignored.
func (t *task) emit(kind event.Kind) {
	t.event.Kind = kind
	if t.logged != nil {
		t.logged.Add(&t.event)
	}
	if kind == event.Finding && slices.Contains(t.config.Ignore, t.event.Finding.Kind) {
		return
	}
	for _, s := range t.spools {
		s.Add(&t.event)
	}
}

// spoolErr returns the first failure to hold an event.
func (t *task) spoolErr() (err error) {
	for _, s := range t.spools {
		err = cmp.Or(err, s.Err())
	}
	if err == nil && t.logged != nil {
		return t.logged.Err()
	}
	return err
}

func (t *task) Edit(doc container.Document) error {
	if err := t.spoolErr(); err != nil {
		return err
	}
	t.event.Member, t.event.Document = doc.Member, &doc
	t.emit(event.Opened)
	t.doc = document{stream: editStream{src: doc.Src, sink: doc.Edits}}
	options := t.options
	options.Fix = t.fixFor(doc.Member)
	stats, err := rewrite.Copy(nil, &t.doc.stream, options)
	t.doc.tally.Stats = stats
	if t.doc.stream.err != nil {
		return t.doc.stream.err
	}
	t.hasSigned = t.hasSigned || errors.Is(err, rewrite.ErrSigned)
	return asRefusal(err)
}

// scan reads a document for its faults only.
func (t *task) scan(src io.Reader) error {
	_, err := rewrite.Copy(nil, src, rewrite.Options{Recover: t.options.Recover, Force: []rewrite.Kind{rewrite.Signed}})
	return asRefusal(err)
}

// asRefusal turns a document's own fault into a [container.Refusal].
func asRefusal(err error) error {
	if _, isFault := errors.AsType[*tokens.Error](err); isFault {
		return &container.Refusal{Cause: err, IsValid: errors.Is(err, rewrite.ErrSigned)}
	}
	return err
}

// fixFor returns a document's [rewrite.Options.Fix], which may be nil.
func (t *task) fixFor(member string) func(element, value string) (string, bool) {
	if fix := t.rows.Fix(member); fix != nil {
		return fix
	}
	return t.options.Fix
}

func (t *task) change(c rewrite.Change) {
	t.doc.stream.send(c.Splice)
	t.doc.firstChange = cmp.Or(t.doc.firstChange, c.Place)
	if t.config.isDetailed() {
		t.doc.tally.AddSpelling(c)
	}
	if t.tellsChanges {
		t.event.Change = c
		t.emit(event.Change)
	}
}

func (t *task) finding(f rewrite.Finding) {
	if f.Kind == rewrite.Signed && f.Element != sealElement { // an XML signature is its own seal
		t.hasSigned = true
		t.held.add(seal{escape.Where(t.name, t.event.Member), f.Kind}, 1)
	}
	if !slices.Contains(t.config.Ignore, f.Kind) {
		t.doc.tally.AddFinding(escape.Where(t.name, t.event.Member), f)
	}
	t.event.Finding = f
	t.emit(event.Finding)
}

func (t *task) date(d rewrite.Date) {
	t.doc.dates.AddDate(d)
	t.event.Date = d
	t.emit(event.Date)
}

func (t *task) record(r rewrite.Record) {
	t.doc.dates.Records++
	t.event.Record = r
	t.emit(event.Record)
}

// Stage appends the input's entries to the log.
func (t *task) Stage(s worker.Staged) error {
	if err := t.spoolErr(); err != nil || t.logged == nil {
		return err
	}
	defer t.logged.Close()
	t.recorder.Replaces(changelog.Backup{Path: s.Backup, Before: s.Before, After: s.After}, s.Checksums)
	return t.logged.Commit(nil)
}

// End lets the input's documents into the account and the outputs. An output that
// has its name counts, even if a later step has failed.
func (t *task) End(r worker.Result) {
	isVoid := r.Err != nil && !r.Published
	if t.logged != nil {
		t.logged.Close()
		if isVoid {
			t.recorder.TakeBack(r.Err)
		}
	}
	for _, s := range t.spools {
		defer s.Close()
	}
	switch {
	case isVoid, r.Outcome == worker.Copied:
		return
	case r.Err != nil: // Finished counts the file, as it does in the two cases above
	case t.tally.Changed > 0:
		t.Account.Files.Changed++
	default:
		t.Account.Files.Unchanged++
	}
	t.Account.Merge(&t.tally)
	t.Rewrite.held.merge(t.held)
	for _, s := range t.spools[:len(t.outputs)] {
		t.commit(s)
	}
}
