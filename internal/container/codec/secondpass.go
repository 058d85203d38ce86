package codec

import (
	"io"

	"github.com/redate/redate/internal/container/edit"
)

// secondPass reads the source again, and applies the journal.
func (l *Layer) secondPass(patches bool) error {
	l.stage.release()
	stage, err := l.openStage(l.src.Again(), patches)
	if err != nil {
		return err
	}
	l.stage = stage
	replay := follower{NewCursor(stage), stage}
	defer replay.text.Close()
	if _, err := replay.text.Head(); err != nil { // a gzip header is known only after a read
		return err
	}
	if err := l.create(patches && l.dst.InPlace); err != nil {
		return err
	}
	if err := l.journal.Replay(replay, 0); err != nil {
		return err
	}
	if err := replay.text.Drain(stage); err != nil {
		return err
	}
	return stage.complete()
}

// follower passes edits to a stage, and first reads as far as each one reaches.
type follower struct {
	text *Cursor
	edit.Sink
}

func (f follower) Edit(e edit.Edit) error {
	err := f.text.SkipTo(e.Offset, f.Sink)
	if err == nil {
		err = f.text.SkipTo(e.End(), nil)
	}
	if err == io.EOF {
		return edit.ErrOrder
	} else if err != nil {
		return err
	}
	return f.Sink.Edit(e)
}
