package codec

import (
	"github.com/redate/redate/internal/container/edit"
)

// Layer takes a compression off a source, and is the sink for the edits of the
// Text beneath. It decides whether and when an output is written, so that an
// unchanged input costs no compression and no output.
type Layer struct {
	packer   *Packer
	src      Source
	dst      *Target // nil when nothing is written
	from, to *format

	Text  *Cursor
	stage *stage
	read  int64 // from the stage

	state   layerState
	Edited  bool         // the output has edits in it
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

// MaxWait is how much text is held in wait for a first edit. It is above the
// 2 MiB for which a job may hold its edits back in case a signature follows.
const MaxWait = 4 << 20

// OpenLayer begins to read src.First. The layer must be closed.
func (p *Packer) OpenLayer(from Codec, src Source, dst *Target) (*Layer, error) {
	l := &Layer{packer: p, src: src, dst: dst, from: from.format(), to: from.format()}
	switch {
	case dst == nil:
		l.state = deferring
	case !dst.InPlace && from != Deflate:
		l.to = dst.Codec.For(from).format()
	}
	var err error
	l.stage, err = l.openStage(src.First, l.patches())
	if err != nil {
		return nil, err
	}
	l.Text = NewCursor(l)
	return l, nil
}

func (l *Layer) patches() bool {
	return l.dst != nil && l.to == l.from && l.from.patch != nil && l.packer.level == 0
}

func (l *Layer) readsBack() bool { return l.patches() && l.dst.InPlace }

// AlwaysWrites reports whether there is an output even without an edit.
func (l *Layer) AlwaysWrites() bool { return l.dst != nil && (l.dst.Final || l.to != l.from) }

// Sink returns the layer, or nil when nothing is written.
func (l *Layer) Sink() Sink {
	if l.dst == nil {
		return nil
	}
	return l
}

// Begin creates the output at once if there will be one in any case. hasZeros says that the text is in UTF-16 or UTF-32.
func (l *Layer) Begin(hasZeros bool) error {
	if !l.AlwaysWrites() {
		return nil
	}
	l.stage.out.refusesZeros = l.dst.TextOnly && !hasZeros
	return l.Expect()
}

// InflateAhead inflates about size bytes of a Serial deflate source, and keeps them and any error for Read.
func (l *Layer) InflateAhead(size int64) { l.stage.inflater.DecodeAhead(size) }

func (l *Layer) Read(p []byte) (int, error) {
	if l.state == waiting && l.read > MaxWait {
		l.stage.Discard()
		l.state = deferring
	}
	n, err := l.stage.Read(p)
	l.read += int64(n)
	return n, err
}

func (l *Layer) Expect() error {
	if l.state != waiting {
		return nil
	}
	if err := l.create(l.readsBack()); err != nil {
		return err
	}
	l.state = writing
	return nil
}

func (l *Layer) Edit(e edit.Edit) error {
	if err := l.Expect(); err != nil {
		return err
	}
	l.Edited = true
	if l.state == deferring {
		return l.journal.Edit(e)
	}
	if l.readsBack() && l.journalErr == nil {
		l.journalErr = l.journal.Edit(e)
	}
	return l.stage.Edit(e)
}

func (l *Layer) Settle(offset int64) error {
	if l.state == writing {
		return l.stage.Settle(offset)
	}
	return nil
}

// Withdraw takes back the edits, unless they have gone to a Final target.
func (l *Layer) Withdraw() {
	if !l.Edited || l.dst.Final {
		return
	}
	l.stage.Discard()
	l.journal.Close()
	l.state, l.Edited = deferring, false
}

// Finish completes the output, once the text is read to its end, and reports whether there is one.
func (l *Layer) Finish(warn func(message string)) (written bool, err error) {
	switch {
	case !l.Edited && !l.AlwaysWrites():
		return false, nil
	case l.state == writing:
		err = l.stage.complete()
	default:
		err = l.secondPass(l.patches())
	}
	if err == errReadBack && l.journalErr == nil {
		warn("the patched data did not read back as it should, so it was compressed anew; please report this")
		err = l.secondPass(false)
	}
	return err == nil, err
}

func (l *Layer) Close() {
	l.stage.release()
	l.Text.Close()
	l.journal.Close()
}

// Codecs returns that of the source, and that of the output.
func (l *Layer) Codecs() (from, to Codec) { return l.from.name, l.to.name }

// NewSum returns the sum of the new text, after finish, if the target has asked for it.
func (l *Layer) NewSum() Sum { return l.stage.out.sum }

// Abandon says that the layer will write nothing, and need hold no text.
func (l *Layer) Abandon() { l.stage.Discard() }
