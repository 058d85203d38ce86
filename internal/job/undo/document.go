package undo

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/records/changelog"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
)

var (
	errChanged   = errors.New("not restored: it has changed since it was rewritten")
	errPartly    = errors.New("only its later changes are taken back: it was edited or replaced between two runs")
	errBadLog    = errors.New("not restored: the log's changes do not give the original back, so the log is damaged")
	errOrder     = errors.New("not restored: the log has its runs out of order; join the logs oldest first")
	errEntangled = errors.New("not restored: a later run has built on its changes, so one rule's cannot be taken out; undo it without --rule")
)

// document is one text on its way back.
type document struct {
	history *changelog.History
	rules   []rewrite.Rule // empty for all

	text, scratch spool.Buffer
	isBehind      bool // text still lacks the last step
	reader        *bufio.Reader
	length        int64          // of the text as it was read
	digest        storage.Digest // of the text as it is now
	edits, trial  edit.Journal
	steps         int            // how often the text has been changed; edits has the last step
	oldest        link           // the oldest rewriting that a step has touched
	takenRules    []rewrite.Rule // whose changes the steps have taken back
}

const documentMemory = 4 << 20

var documents = sync.Pool{New: func() any {
	return &document{text: spool.Buffer{Limit: documentMemory}, scratch: spool.Buffer{Limit: documentMemory}, reader: bufio.NewReaderSize(nil, 64<<10)}
}}

func (d *document) read(src io.Reader) (err error) {
	var hasher xxh3.Hasher
	d.reader.Reset(io.TeeReader(src, &hasher))
	d.length, err = d.reader.WriteTo(&d.text)
	d.digest, d.steps, d.isBehind, d.takenRules = hasher.Sum128().Bytes(), 0, false, d.takenRules[:0]
	return err
}

// catchUp applies the last step to d.text. Most documents take one step, and never need that second copy.
func (d *document) catchUp() error {
	if !d.isBehind {
		return nil
	}
	err := apply(&d.scratch, &d.text, &d.edits)
	d.text.Close()
	d.text, d.scratch, d.isBehind = d.scratch, d.text, false
	return err
}

func (d *document) close() {
	d.text.Close()
	d.scratch.Close()
	d.edits.Close()
	d.trial.Close()
	d.reader.Reset(nil)
	documents.Put(d)
}

func (d *document) wants(rule rewrite.Rule) bool {
	return len(d.rules) == 0 || slices.Contains(d.rules, rule)
}

// stepBack takes back the wanted changes of a chain, if the text fits it. It may have none to take.
func (d *document) stepBack(c chain) error {
	if d.digest == c[0].Before {
		return nil
	}
	if err := d.catchUp(); err != nil {
		return err
	}
	takes := func(g group) bool { return d.wants(g.rule) }
	f := fitter{text: &d.text, changes: c.changes(d.history), original: c[0].Before, takes: takes, reader: d.reader}
	taken, err := f.fit(&d.trial)
	if err != nil || len(taken) == 0 {
		return err
	}
	oldest := len(c) - 1
	for _, g := range taken {
		oldest = min(oldest, g.run)
		d.takenRules = append(d.takenRules, g.rule)
	}
	d.edits, d.trial, d.oldest = d.trial, d.edits, c[oldest]
	d.steps++
	var hasher xxh3.Hasher
	err = apply(&hasher, &d.text, &d.edits)
	d.digest, d.isBehind = hasher.Sum128().Bytes(), true
	return err
}

// restore takes all changes back. A chain that does not fit was cut short by a
// crash, or the document was replaced after it.
func (d *document) restore(chains []chain) error {
	for _, c := range slices.Backward(chains) {
		err := d.stepBack(c)
		if err == errOverlap || err == errNoFit {
			err = d.stepBackRunByRun(c)
		}
		if err != nil {
			return err
		}
	}
	leadsHere := func(c chain) bool { return c[len(c)-1].After == d.digest && c[0].Before != d.digest }
	switch {
	case slices.ContainsFunc(chains[1:], leadsHere):
		return &container.Refusal{Cause: errOrder}
	case d.digest == chains[0][0].Before:
		return nil
	case d.steps == 0:
		return &container.Refusal{Cause: errChanged}
	}
	return errPartly
}

func (d *document) stepBackRunByRun(c chain) error {
	for i, l := range slices.Backward(c) {
		isAsLogged := d.digest == l.After
		err := d.stepBack(c[i : i+1])
		if err == errNoFit && isAsLogged {
			return &container.Refusal{Cause: errBadLog}
		} else if err != nil && err != errNoFit {
			return err
		}
	}
	return nil
}

// restoreRules takes the changes of some rules out of each chain that the text fits, newest first.
// So the result fits a chain too, and a later undo can go on from it.
func (d *document) restoreRules(chains []chain) error {
	misfit := -1 // the oldest chain that has such changes, and that the text does not fit as a whole
	for i, c := range slices.Backward(chains) {
		hasRules, err := d.hasRules(c)
		if hasRules && err == nil {
			err = d.stepBack(c)
		}
		if err == errOverlap || err == errNoFit {
			misfit = i
			err = d.stepBackRunByRun(c)
		}
		if err != nil {
			return err
		}
	}
	if misfit < 0 {
		return nil
	}
	return d.checkNoneLeft(chains, misfit)
}

// checkNoneLeft finds out whether the text still has wanted changes, by undoing everything in a copy.
// The copy must get back at least as far as the start of chains[misfit].
func (d *document) checkNoneLeft(chains []chain, misfit int) error {
	if err := d.catchUp(); err != nil {
		return err
	}
	whole := documents.Get().(*document)
	defer whole.close()
	whole.history, whole.rules = d.history, nil
	if err := whole.read(d.text.Reader()); err != nil {
		return err
	}
	err := whole.restore(chains)
	switch {
	case slices.ContainsFunc(whole.takenRules, d.wants):
		return &container.Refusal{Cause: errEntangled}
	case err != errPartly && !errors.Is(err, errChanged):
		return err
	case slices.ContainsFunc(chains[:misfit+1], func(c chain) bool { return c[0].Before == whole.digest }):
		return nil
	case d.steps == 0:
		return &container.Refusal{Cause: errChanged}
	}
	return errPartly
}

func (d *document) hasRules(c chain) (bool, error) {
	for _, l := range c {
		for change, err := range d.history.Changes(l.Rewriting) {
			if err != nil || d.wants(change.Rule) {
				return true, err
			}
		}
	}
	return false, nil
}

// send gives a sink the edits that make the text what it is now. After several steps, that is the whole text.
func (d *document) send(sink edit.Sink) error {
	if d.steps > 1 {
		if err := d.catchUp(); err != nil {
			return err
		}
		return edit.Replace(sink, 0, d.length, d.text.Reader())
	} else if d.steps == 1 {
		return d.edits.Replay(sink, 0)
	}
	return nil
}
