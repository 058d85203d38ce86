package container

import (
	"errors"

	"github.com/redate/redate/internal/spool"
)

// visit is the work of one job on one input.
type visit struct {
	packer  *Packer
	job     Job
	inPlace bool

	// These serve one compressed member after another.
	oldMember, newMember spool.Buffer
}

// spoolMemory is how much of a member's compressed bytes, or of a list, stays in
// memory; the rest goes to a temporary file.
const spoolMemory = 1 << 20

// Rewrite passes the documents of src through job, and writes the result to dst,
// which is nil when nothing is written. After an error the output must be dropped.
func (p *Packer) Rewrite(src Source, dst *Target, job Job) (Result, error) {
	v := &visit{packer: p, job: job, inPlace: dst != nil && dst.InPlace}
	v.oldMember.Limit, v.newMember.Limit = spoolMemory, spoolMemory
	defer v.oldMember.Close()
	defer v.newMember.Close()

	raw := newCursor(src.First)
	defer raw.close()
	head, err := raw.head()
	if err != nil {
		return Result{}, err
	}
	src.First = raw
	l, err := p.openLayer(sniffCodec(head), src, dst)
	if err != nil {
		return Result{}, err
	}
	defer l.close()
	t, err := recognize(l.text, src.Name, l.from)
	if err != nil {
		return Result{}, err
	}
	unopened := src.Guessed && !t.isMarkup()
	result := Result{Archive: t.archive != nil && !unopened, Unopened: unopened}
	if err := admit(t, l, result.Unopened); err != nil {
		return Result{}, err
	}
	if result.Archive && t.archive.packsItself && t.codec == plain {
		l.stage.Discard()
		return v.seekableArchive(t, src, dst)
	}
	if err := l.begin(t); err != nil {
		return Result{}, err
	}
	switch {
	case result.Unopened && l.state != writing:
		return result, nil
	case result.Unopened:
		err = t.drain(l)
	case t.archive != nil:
		err = t.archive.walker.walk(v, t, l.sink())
	default:
		err = v.wholeFile(t, l)
	}
	if err != nil {
		return Result{}, err
	}
	result.Written, err = l.finish(func(message string) { job.Warn("", message) })
	result.Edited = l.edited
	return result, err
}

var errTerminal = errors.New("compressed or archived bytes do not go to a terminal; redirect the output, or use -o or --compress none")

// admit refuses an input that is not what its name says, or that its target cannot take.
func admit(t *text, l *layer, unopened bool) error {
	switch {
	case l.dst != nil && l.dst.TextOnly && (l.to != plain || t.content >= binaryData):
		return errTerminal
	case unopened:
		return nil
	case l.dst != nil && l.to.encode == nil:
		return formatErrorf("redate does not write %s, so it cannot be replaced; -o gives gzip for a whole file", l.to.name)
	}
	if err := t.misnamed(); err != nil || l.dst == nil {
		return err
	}
	if t.archive != nil && t.archive.packsItself && t.codec == plain {
		return checkOutputName(l.dst.Name, t.archive, plain) // it takes no codec
	}
	return checkOutputName(l.dst.Name, t.archive, l.to)
}

// wholeFile handles an input that is one document.
func (v *visit) wholeFile(t *text, l *layer) error {
	isDocument, outcome := v.edit("", t, l.sink())
	if _, refused := errors.AsType[*Refusal](outcome); refused {
		l.withdraw()
	} else if outcome != nil {
		return outcome
	}
	// Damage in a document may be the first sign of a corrupt container.
	if err := t.drain(l); err != nil || !isDocument {
		return err
	}
	_, err := v.judge("", outcome, l.edited)
	return err
}
