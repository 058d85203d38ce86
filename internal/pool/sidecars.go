package pool

import (
	"context"
	"io"
	"path/filepath"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
)

// fillSidecars writes the sidecars of a draft's output.
func (t *transfer) fillSidecars(ctx context.Context, d *draft, sums *fixity.File) error {
	for i, open := range sums.Sidecars {
		s := &draftSidecar{Sidecar: open.Sidecar, info: open.Info, stamp: open.Info.Stamp}
		d.sidecars = append(d.sidecars, s)
		if t.traits.InPlace && !t.traits.DryRun {
			if err := t.settlePending(ctx, s, open.Behind); err != nil {
				return err
			}
		}
		text := d.sums.Texts[i]
		if d.output == nil || t.traits.Final || t.traits.InPlace && text == open.Text && !open.Behind {
			continue
		}
		if err := t.fillSidecar(ctx, d, s, text, text == open.Text); err != nil {
			return err
		}
	}
	return nil
}

// settlePending ends what a crash has left half done.
func (t *transfer) settlePending(ctx context.Context, s *draftSidecar, behind bool) (err error) {
	local := t.traits.Store.Traits().FileSystem
	if !behind {
		_ = local.Remove(ctx, s.PendingPath()) // mostly there is none
		return nil
	}
	if err := local.Rename(s.PendingPath(), s.Path); err != nil {
		return err
	}
	s.info, err = local.Stat(ctx, s.Path)
	if err != nil {
		return err
	}
	s.stamp = s.info.Stamp
	return storage.SyncDirs([]string{filepath.Dir(s.Path)})[0]
}

func (t *transfer) fillSidecar(ctx context.Context, d *draft, s *draftSidecar, text string, isCopy bool) error {
	name := d.item.output + s.Suffix
	if t.traits.InPlace && t.traits.DryRun {
		name = s.Path
	} else if t.traits.InPlace {
		name = s.PendingPath()
	}
	original, err := d.item.Store.Open(ctx, s.Name)
	if err != nil {
		return err
	}
	defer original.Close()
	if t.backups != nil {
		kept, err := t.backups.Keep(ctx, s.Path, d.item.Prefix+d.item.Rel+s.Suffix, original)
		if err != nil {
			return err
		}
		d.backups = append(d.backups, kept)
	}
	s.output, err = t.dest.Create(ctx, name, storage.Model{Original: original, IsCopy: isCopy})
	if err != nil {
		return err
	}
	if _, err := io.WriteString(s.output, text); err != nil {
		return err
	}
	return s.output.Seal()
}
