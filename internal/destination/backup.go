package destination

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"

	"github.com/redate/redate/internal/storage"
)

// Backups keeps the files that a run replaces. It is safe for concurrent use.
type Backups struct {
	config Config
	guard  *Guard
	dir    string   // resolved
	swept  sync.Map // the directories that have had a copy
}

// NewBackups returns nil for a run that keeps none.
func NewBackups(c Config, guard *Guard) (*Backups, error) {
	if c.BackupDir == "" {
		return nil, nil
	}
	if strings.Contains(c.BackupDir, "://") {
		return nil, fmt.Errorf("%s: backups are local files", c.BackupDir)
	}
	b := &Backups{config: c, guard: guard, dir: storage.Resolve(c.BackupDir)}
	if info, err := guard.stores.Local.Lstat(b.dir); err == nil && info.Kind != storage.Directory {
		return nil, fmt.Errorf("--backup-dir %s is not a directory", c.BackupDir)
	}
	for _, tree := range guard.reads.Trees {
		if err := b.Outside(tree); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// Outside returns an error if the backups would lie in a resolved input tree.
func (b *Backups) Outside(tree string) error {
	if _, isInside := storage.Within(b.dir, tree); isInside {
		return fmt.Errorf("--backup-dir %s is inside the input %s, where the next run would rewrite the backups", b.config.BackupDir, tree)
	}
	return nil
}

// Backup is the old bytes of one file.
type Backup struct {
	Path string
	// Info is the file as it is now. A new link has moved its change time.
	Info storage.Info
	// IsFound says that it is the file's only other name: a run has died between that link and the replacement.
	IsFound bool
	isNew   bool
}

// Keep puts a file's bytes under a relative path, or under that with a number
// after it, as in "a.xml.~2~". The caller syncs the backup's directory.
func (b *Backups) Keep(ctx context.Context, path, rel string, original storage.Object) (Backup, error) {
	local := b.guard.stores.Local
	first, err := local.Join(b.dir, rel)
	if err != nil {
		return Backup{}, fmt.Errorf("its backup: %w", err)
	}
	if err := b.makeDirs(filepath.Dir(first)); err != nil {
		return Backup{}, err
	}
	for n, name := 1, first; ; n, name = n+1, fmt.Sprintf("%s.~%d~", first, n) {
		kept := Backup{Path: name, Info: original.Info()}
		present, missing := local.Lstat(name)
		switch {
		case name == path || b.guard.IsRecord(name):
			continue
		case missing == nil && present.ID == kept.Info.ID && present.Links == 2:
			kept.IsFound = true
			return kept, nil
		case missing == nil:
			continue
		case b.config.DryRun:
			b.config.Notify(Notice{Kind: WouldWrite, Name: name})
			return kept, nil
		}
		if err := b.store(ctx, &kept, path, original); !errors.Is(err, fs.ErrExist) {
			return kept, err
		}
	}
}

func (b *Backups) makeDirs(dir string) error {
	local := b.guard.stores.Local
	if tree, _ := b.guard.treeAround(local, storage.Resolve(dir)); tree != "" {
		return fmt.Errorf("its backup would land in the input %s; choose another --backup-dir", tree)
	}
	if b.config.DryRun {
		return nil
	}
	// The files keep their modes but lose the directories that may have hidden them.
	if err := local.MakeRoot(b.dir, storage.OwnerRights); err != nil {
		return err
	}
	return local.MakeRoot(dir, 0o777)
}

// store links a file that has no other name, through which the backup could change. Otherwise it copies.
func (b *Backups) store(ctx context.Context, kept *Backup, path string, original storage.Object) error {
	local := b.guard.stores.Local
	kept.isNew = true
	if kept.Info.Links == 1 {
		err := local.Link(path, kept.Path)
		if errors.Is(err, fs.ErrExist) {
			return err
		}
		if err == nil {
			linked, _ := local.Lstat(kept.Path)
			kept.Info.Stamp.Changed = linked.Stamp.Changed
			return nil
		}
	}
	if _, isSwept := b.swept.LoadOrStore(filepath.Dir(kept.Path), true); !isSwept {
		local.Sweep(filepath.Dir(kept.Path))
	}
	return local.WriteNew(ctx, kept.Path, storage.Model{Original: original, IsCopy: true}, func(w io.Writer) error {
		_, err := io.Copy(w, original.Stream())
		return err
	})
}

// Drop removes a backup whose file was not replaced after all.
func (b *Backups) Drop(ctx context.Context, kept Backup) {
	if kept.isNew {
		_ = b.guard.stores.Local.Remove(ctx, kept.Path) // at worst there is one backup too many
	}
}
