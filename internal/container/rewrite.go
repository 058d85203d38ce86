package container

import (
	"errors"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/spool"
)

// visit is the work of one job on one input.
type visit struct {
	packer   *codec.Packer
	job      Job
	tap      Tap  // may be nil
	isOpened bool // the job has asked for the current member
	inPlace  bool
	cut      Cut

	// These serve one compressed member after another.
	oldMember, newMember spool.Buffer
}

// Rewrite passes the documents of src through job, and writes the result to dst,
// which is nil when nothing is written. After an error the output must be dropped.
func Rewrite(p *codec.Packer, src codec.Source, dst *codec.Target, job Job, tap Tap) (result Result, err error) {
	v := &visit{packer: p, job: job, tap: tap, inPlace: dst != nil && dst.InPlace}
	v.oldMember.Limit, v.newMember.Limit = codec.SpoolMemory, codec.SpoolMemory
	defer func() { result.Cut = v.cut }()
	defer v.oldMember.Close()
	defer v.newMember.Close()

	raw := codec.NewCursor(src.First)
	defer raw.Close()
	head, err := raw.Head()
	if err != nil {
		return Result{}, err
	}
	src.First = raw
	from := codec.Sniff(head)
	l, err := p.OpenLayer(from, src, dst)
	if err != nil {
		return Result{}, err
	}
	defer l.Close()
	t, err := recognize(l.Text, src.Name, from)
	if err != nil {
		return Result{}, err
	}
	v.begin("", t)
	unopened := src.Guessed && !t.isMarkup()
	result = Result{Archive: t.archive != nil && !unopened, Unopened: unopened}
	if err := admit(t, l, dst, result.Unopened); err != nil {
		return Result{}, err
	}
	if result.Archive && t.archive.packsItself && t.codec == codec.Plain {
		l.Abandon()
		return v.seekableArchive(t, src, dst)
	}
	if err := l.Begin(t.wide); err != nil {
		return Result{}, err
	}
	switch {
	case result.Unopened && !l.AlwaysWrites():
		return result, nil
	case result.Unopened:
		err = t.Drain(l)
	case t.archive != nil:
		err = t.archive.walk(v, t, l.Sink())
	default:
		err = v.wholeFile(t, l)
	}
	if err != nil {
		return Result{}, err
	}
	result.Written, err = l.Finish(func(message string) { job.Warn("", message) })
	result.Edited = l.Edited
	return result, err
}

var errTerminal = errors.New("compressed or archived bytes do not go to a terminal; redirect the output, or use -o or --compress none")

// admit refuses an input that is not what its name says, or that its target cannot take.
func admit(t *text, l *codec.Layer, dst *codec.Target, unopened bool) error {
	_, to := l.Codecs()
	switch {
	case dst != nil && dst.TextOnly && (to != codec.Plain || t.content >= binaryData):
		return errTerminal
	case unopened:
		return nil
	case dst != nil && !to.Writable():
		return codec.Errorf("redate does not write %s, so it cannot be replaced; -o gives gzip for a whole file", to)
	}
	if err := t.misnamed(); err != nil || dst == nil {
		return err
	}
	if t.archive != nil && t.archive.packsItself && t.codec == codec.Plain {
		return checkOutputName(dst.Name, t.archive, codec.Plain) // it takes no codec
	}
	return checkOutputName(dst.Name, t.archive, to)
}

// wholeFile handles an input that is one document.
func (v *visit) wholeFile(t *text, l *codec.Layer) error {
	isDocument, outcome := v.edit("", t, l.Sink())
	if _, refused := errors.AsType[*Refusal](outcome); refused {
		l.Withdraw()
	} else if outcome != nil {
		return outcome
	}
	// Damage in a document may be the first sign of a corrupt container.
	if err := t.Drain(l); err != nil || !isDocument {
		return err
	}
	_, err := v.judge("", outcome, l.Edited)
	return err
}
