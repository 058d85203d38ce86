package worker

import (
	"errors"
	"fmt"
	"io"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/storage"
)

// HasCut reports whether Rewrite has met a document that is empty or cut off.
func (t *Transfer) HasCut() bool { return len(t.cut) > 0 }

// KeepEarlier follows Rewrite. It returns an error if the earlier output has more of a document that is now empty or cut off,
// so that the input fails and that output stays. scan reads a document there. For a table, hasRows tells instead.
// rescans says that the job has left some document before its end.
func (t *Transfer) KeepEarlier(rescans bool, scan func(io.Reader) error, hasRows func(*io.SectionReader, container.Cut) bool) error {
	traits, name := t.pool.traits, t.item.outputName
	if !t.HasCut() && !rescans || traits.Store == nil || traits.InPlace {
		return nil
	}
	member, isWhole, err := t.findWhole(rescans, scan, hasRows)
	switch {
	case err != nil:
		return fmt.Errorf("its earlier output %s: %w", name, err)
	case !isWhole:
		return nil
	case t.cut[""]:
		return errors.New("it is empty or cut off, so its earlier output " + name + " stays")
	case member == "":
		member = "a member"
	}
	return fmt.Errorf("%s is empty or cut off, so the earlier output %s stays; remove that to carry the member over", member, name)
}

func (t *Transfer) findWhole(rescans bool, scan func(io.Reader) error, hasRows func(*io.SectionReader, container.Cut) bool) (member string, found bool, err error) {
	store, name := t.pool.traits.Store, t.item.outputName
	if exists, err := store.IsFile(t.ctx, name); !exists {
		return "", false, err
	}
	if rescans {
		if t.cut, err = container.FindCut(t.pool.packer, t.in.source(t.item, t.in.again()), t.pool.filter.opensMember, scan); err != nil || !t.HasCut() {
			return "", false, err
		}
	}
	earlier, err := store.Open(t.ctx, name)
	if err != nil {
		return "", false, err
	}
	defer earlier.Close()
	if t.pool.traits.WritesTables {
		found, err = storage.Inspect(earlier, func(file *io.SectionReader) bool { return hasRows(file, t.cut) })
		return "", found, err
	}
	src := codec.Source{Name: name, Size: earlier.Info().Stamp.Size, First: &interruptible{t.ctx, earlier.Stream()}, At: earlier, Guessed: t.item.guessed}
	return t.cut.IsWholeIn(t.pool.packer, src, t.pool.filter.opensMember, scan)
}
