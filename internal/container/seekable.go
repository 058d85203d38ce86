package container

import (
	"io"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/container/edit"
	"github.com/redate/redate/internal/spool"
)

// seekableArchive handles an archive that packs itself and has no codec around it. It is
// read by offsets, so its edits are applied over a reader of their own.
func (v *visit) seekableArchive(t *text, src codec.Source, dst *codec.Target) (Result, error) {
	if src.At != nil {
		t.file = io.NewSectionReader(src.At, 0, src.Size)
	}
	release, err := t.makeSeekable()
	if err != nil {
		return Result{}, err
	}
	defer release()
	if dst == nil {
		return Result{Archive: true}, t.archive.walk(v, t, nil)
	}
	out := &fileSink{dst: dst, old: io.NewSectionReader(t.file, 0, t.file.Size())}
	defer out.Close()
	if err := t.archive.walk(v, t, out); err != nil {
		return Result{}, err
	}
	result := Result{Archive: true, Edited: out.applier != nil, Written: out.applier != nil || dst.Final}
	if result.Written {
		err = out.Finish()
	}
	return result, err
}

// makeSeekable sets t.file, if need be to a copy of the text.
func (t *text) makeSeekable() (release func(), err error) {
	whole := &spool.Buffer{Limit: 4 * codec.SpoolMemory}
	if t.file == nil {
		if _, err := io.Copy(whole, t.Cursor); err != nil {
			whole.Close()
			return nil, err
		}
		t.file = io.NewSectionReader(whole, 0, whole.Len())
	}
	return whole.Close, nil
}

// fileSink applies edits to a plain file. It neither reads nor creates anything before the first.
type fileSink struct {
	dst     *codec.Target
	old     io.Reader
	applier *edit.Applier
}

func (s *fileSink) Expect() error      { return nil }
func (s *fileSink) Settle(int64) error { return nil }

func (s *fileSink) Edit(e edit.Edit) error {
	if err := s.create(); err != nil {
		return err
	}
	return s.applier.Edit(e)
}

func (s *fileSink) create() error {
	if s.applier != nil {
		return nil
	}
	w, err := s.dst.Create(codec.Plain, codec.Plain)
	if err == nil {
		s.applier = edit.NewApplier(w, s.old)
	}
	return err
}

func (s *fileSink) Finish() error {
	if err := s.create(); err != nil {
		return err
	}
	return s.applier.Finish()
}

func (s *fileSink) Close() {
	if s.applier != nil {
		s.applier.Close()
	}
}
