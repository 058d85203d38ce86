package container

import (
	"io"

	"github.com/redate/redate/internal/edit"
)

// secondPass reads the source again, and applies the journal.
func (l *layer) secondPass(patches bool) error {
	l.stage.close()
	stage, err := l.openStage(l.src.Again(), patches)
	if err != nil {
		return err
	}
	l.stage = stage
	replay := follower{newCursor(stage), stage}
	defer replay.text.close()
	if _, err := replay.text.head(); err != nil { // a gzip header is known only after a read
		return err
	}
	if err := l.create(patches && l.dst.InPlace); err != nil {
		return err
	}
	if err := l.journal.Replay(replay, 0); err != nil {
		return err
	}
	if err := replay.text.drain(stage); err != nil {
		return err
	}
	return stage.finish()
}

// follower passes edits to a stage, and first reads as far as each one reaches.
type follower struct {
	text *cursor
	edit.Sink
}

func (f follower) Edit(e edit.Edit) error {
	err := f.text.skipTo(e.Offset, f.Sink)
	if err == nil {
		err = f.text.skipTo(e.End(), nil)
	}
	if err == io.EOF {
		return edit.ErrOrder
	} else if err != nil {
		return err
	}
	return f.Sink.Edit(e)
}
