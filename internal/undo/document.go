package undo

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/changelog"
	"github.com/redate/redate/internal/edit"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/rewrite"
)

var (
	errChanged   = errors.New("not restored: it has changed since it was rewritten")
	errPartly    = errors.New("only its later changes are taken back: it was edited or replaced between two runs")
	errBadLog    = errors.New("not restored: the log's changes do not give the original back, so the log is damaged")
	errEntangled = errors.New("not restored: a later run has built on its changes, so one rule's cannot be taken out; undo it without --rule")
)

// document is one text on its way back.
type document struct {
	history *changelog.History
	rules   []rewrite.Rule // empty for all

	text, scratch spool.Buffer
	reader        *bufio.Reader
	length        int64       // of the text as it was read
	digest        pool.Digest // of the text as it is now
	edits, trial  edit.Journal
	steps         int  // how often the text has been changed; edits has the last step
	oldest        link // the oldest rewriting that a step has touched
}

const documentMemory = 4 << 20

var documents = sync.Pool{New: func() any {
	return &document{text: spool.Buffer{Limit: documentMemory}, scratch: spool.Buffer{Limit: documentMemory}, reader: bufio.NewReaderSize(nil, 64<<10)}
}}

func (d *document) read(src io.Reader) (err error) {
	var hasher xxh3.Hasher
	d.reader.Reset(io.TeeReader(src, &hasher))
	d.length, err = d.reader.WriteTo(&d.text)
	d.digest, d.steps = hasher.Sum128().Bytes(), 0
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

// stepBack takes back the wanted changes of a chain, if the text fits it. It may have none to take.
func (d *document) stepBack(c chain) error {
	if d.digest == c[0].Before {
		return nil
	}
	takes := func(g group) bool { return len(d.rules) == 0 || slices.Contains(d.rules, g.rule) }
	f := fitter{text: &d.text, changes: c.changes(d.history), original: c[0].Before, takes: takes, reader: d.reader}
	oldest, err := f.fit(&d.trial)
	if err != nil || d.trial.Empty() {
		return err
	}
	d.edits, d.trial, d.oldest = d.trial, d.edits, c[oldest]
	d.steps++
	d.digest, err = apply(&d.text, &d.scratch, &d.edits)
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
	switch {
	case d.digest == chains[0][0].Before:
		return nil
	case d.steps == 0:
		return &pool.Refusal{Cause: errChanged}
	}
	return errPartly
}

func (d *document) stepBackRunByRun(c chain) error {
	for i, l := range slices.Backward(c) {
		isAsLogged := d.digest == l.After
		err := d.stepBack(c[i : i+1])
		if err == errNoFit && isAsLogged {
			return &pool.Refusal{Cause: errBadLog}
		} else if err != nil && err != errNoFit {
			return err
		}
	}
	return nil
}

// restoreRules takes the changes of some rules out of the newest chain that has them and that the text fits.
func (d *document) restoreRules(chains []chain) error {
	var refusal error
	isKnown := false // the text is what some run has left
	for _, c := range slices.Backward(chains) {
		isKnown = isKnown || d.digest == c[len(c)-1].After
		hasRules, err := d.hasRules(c)
		if err != nil {
			return err
		} else if !hasRules {
			continue
		}
		switch err := d.stepBack(c); {
		case err == errOverlap, err == errNoFit && isKnown:
			refusal = errEntangled
		case err == errNoFit:
			refusal = errChanged
		default:
			return err
		}
	}
	if refusal != nil {
		return &pool.Refusal{Cause: refusal}
	}
	return nil
}

func (d *document) hasRules(c chain) (bool, error) {
	for _, l := range c {
		for change, err := range d.history.Changes(l.Rewriting) {
			if err != nil || slices.Contains(d.rules, change.Rule) {
				return true, err
			}
		}
	}
	return false, nil
}

// send gives a sink the edits that make the text what it is now. After several steps, that is the whole text.
func (d *document) send(sink edit.Sink) error {
	if d.steps > 1 {
		return edit.Replace(sink, 0, d.length, d.text.Reader())
	} else if d.steps == 1 {
		return d.edits.Replay(sink, 0)
	}
	return nil
}
