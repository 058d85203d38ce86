package container

import "github.com/redate/redate/internal/edit"

// layer takes a compression off a source, and is the sink for the edits of the
// text beneath. It decides whether and when an output is written, so that an
// unchanged input costs no compression and no output.
type layer struct {
	packer   *Packer
	src      Source
	dst      *Target // nil when nothing is written
	from, to *format
	sums     bool // the stage is to sum up the new text

	text  *cursor
	stage *stage
	read  int64 // from the stage

	state   layerState
	edited  bool
	journal edit.Journal // the edits for a second pass, if there may be one
	// journalErr is a failure to keep edits that the stage has got too. It matters only if the read-back fails.
	journalErr error
}

type layerState uint8

const (
	waiting   layerState = iota // for the first edit; the stage holds all that is read
	writing                     // the output is created, and edits go to the stage
	deferring                   // the stage only reads, and edits wait for a second pass
)

// maxWait is how much text is held in wait for a first edit. It is above the
// 2 MiB for which a job may hold its edits back in case a signature follows.
const maxWait = 4 << 20

// openLayer begins to read src.First. The layer must be closed.
func (p *Packer) openLayer(from *format, src Source, dst *Target) (*layer, error) {
	l := &layer{packer: p, src: src, dst: dst, from: from, to: from}
	switch {
	case dst == nil:
		l.state = deferring
	case !dst.InPlace && from != rawDeflate:
		l.to = formatNamed(string(dst.Codec.For(Codec(from.name))))
	}
	var err error
	l.stage, err = l.openStage(src.First, l.patches())
	if err != nil {
		return nil, err
	}
	l.text = newCursor(l)
	return l, nil
}

func (l *layer) patches() bool {
	return l.dst != nil && l.to == l.from && l.from.patch != nil && l.packer.level == 0
}

func (l *layer) readsBack() bool { return l.patches() && l.dst.InPlace }

// alwaysWrites reports whether there is an output even without an edit.
func (l *layer) alwaysWrites() bool { return l.dst != nil && (l.dst.Final || l.to != l.from) }

// sink returns the layer, or nil when nothing is written.
func (l *layer) sink() sink {
	if l.dst == nil {
		return nil
	}
	return l
}

// begin creates the output at once if there will be one in any case.
func (l *layer) begin(t *text) error {
	if !l.alwaysWrites() {
		return nil
	}
	l.stage.out.refusesZeros = l.dst.TextOnly && !t.wide
	return l.expect()
}

func (l *layer) Read(p []byte) (int, error) {
	if l.state == waiting && l.read > maxWait {
		l.stage.Discard()
		l.state = deferring
	}
	n, err := l.stage.Read(p)
	l.read += int64(n)
	return n, err
}

func (l *layer) expect() error {
	if l.state != waiting {
		return nil
	}
	if err := l.create(l.readsBack()); err != nil {
		return err
	}
	l.state = writing
	return nil
}

func (l *layer) Edit(e edit.Edit) error {
	if err := l.expect(); err != nil {
		return err
	}
	l.edited = true
	if l.state == deferring {
		return l.journal.Edit(e)
	}
	if l.readsBack() && l.journalErr == nil {
		l.journalErr = l.journal.Edit(e)
	}
	return l.stage.Edit(e)
}

func (l *layer) Settle(offset int64) error {
	if l.state == writing {
		return l.stage.Settle(offset)
	}
	return nil
}

// withdraw takes back the edits, unless they have gone to a Final target.
func (l *layer) withdraw() {
	if !l.edited || l.dst.Final {
		return
	}
	l.stage.Discard()
	l.journal.Close()
	l.state, l.edited = deferring, false
}

// finish completes the output, once the text is read to its end, and reports whether there is one.
func (l *layer) finish(warn func(message string)) (written bool, err error) {
	switch {
	case !l.edited && !l.alwaysWrites():
		return false, nil
	case l.state == writing:
		err = l.stage.finish()
	default:
		err = l.secondPass(l.patches())
	}
	if err == errReadBack && l.journalErr == nil {
		warn("the patched data did not read back as it should, so it was compressed anew; please report this")
		err = l.secondPass(false)
	}
	return err == nil, err
}

func (l *layer) close() {
	l.stage.close()
	l.text.close()
	l.journal.Close()
}
