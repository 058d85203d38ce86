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

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
)

// backups keeps the files that a run replaces. It is safe for concurrent use.
type backups struct {
	config Config
	guard  *Guard
	local  storage.Store
	dir    string   // resolved
	swept  sync.Map // the directories that have had a copy
	made   sync.Map // the directories that are made and confined, each with its source

	mark       func() error // writes the mark, once
	holdsInput bool         // the run was given a file among the backups

	mu       sync.Mutex
	numbered map[string]*numbering // by the first name, for those that are taken
}

// newBackups returns nil for a run that keeps none.
func newBackups(c Config, guard *Guard) (*backups, error) {
	if c.BackupDir == "" {
		return nil, nil
	}
	if strings.Contains(c.BackupDir, "://") {
		return nil, fmt.Errorf("%s: backups are local files", c.BackupDir)
	}
	b := &backups{config: c, guard: guard, local: guard.stores.Local, dir: storage.Resolve(c.BackupDir), numbered: map[string]*numbering{}}
	b.mark = sync.OnceValue(b.writeMark)
	if info, err := guard.stores.Local.Lstat(b.dir); err == nil && info.Kind != storage.Directory {
		return nil, fmt.Errorf("--backup-dir %s is not a directory", c.BackupDir)
	}
	for _, tree := range guard.reads.Trees {
		if err := b.outside(tree); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// outside returns an error if the backups would lie in a resolved input tree.
func (b *backups) outside(tree string) error {
	if _, isInside := storage.Within(b.dir, tree); isInside {
		return fmt.Errorf("--backup-dir %s is inside the input %s, where the next run would rewrite the backups", b.config.BackupDir, tree)
	}
	if b.holds(tree) {
		b.holdsInput = true
		return fmt.Errorf("the input %s is inside --backup-dir %s, where nothing is ever replaced", tree, b.config.BackupDir)
	}
	return nil
}

func (b *backups) holds(path string) bool {
	_, isInside := storage.Within(path, b.dir)
	return isInside
}

const markText = "This directory holds backups. redate rewrites nothing in it while this file is here.\n"

// writeMark leaves whatever has the mark's name, and marks no directory that all users share.
func (b *backups) writeMark() error {
	name := storage.Under(b.dir, storage.BackupMark)
	info, _ := b.local.Lstat(b.dir)
	if _, missing := b.local.Lstat(name); missing == nil || info.IsShared() {
		return nil
	}
	err := b.local.WriteNew(context.Background(), name, storage.Model{}, func(w io.Writer) error {
		_, err := io.WriteString(w, markText)
		return err
	})
	if err != nil && !errors.Is(err, fs.ErrExist) { // another part of the job may be first
		return err
	}
	return storage.SyncName(b.local, name)
}

// finish marks the backups of an earlier release, also if the run has added none. A directory that holds an input may have been named by mistake.
func (b *backups) finish() error {
	if b.holdsInput || !b.local.IsWritable(b.dir) {
		return nil
	}
	if _, missing := b.local.Lstat(b.dir); missing != nil {
		return nil
	}
	return b.mark()
}

// amongBackups words why nothing in a marked directory is replaced.
func amongBackups(dir string) string {
	return fmt.Sprintf("among the backups in %s, where nothing is ever replaced; if they are none, remove %s there", dir, storage.BackupMark)
}

// mayReplace returns an error for a resolved file among the backups, as find may list it the next night.
func (b *backups) mayReplace(path string) error {
	if !b.holds(path) {
		return nil
	}
	b.holdsInput = true
	reason := "it is inside --backup-dir " + b.config.BackupDir + ", where nothing is ever replaced"
	if b.holds(storage.Resolve(".")) { // every input is then likely to be there
		return errors.New(reason)
	}
	return Ignored(reason)
}

// Backup is the old bytes of one file.
type Backup struct {
	Path string
	// Info is the file as it is now. A new link has moved its change time.
	Info storage.Info
	// IsFound says that it is the file's only other name: a run has died between that link and the replacement.
	IsFound bool
	madeIn  storage.Store // nil unless this run has made it
}

// keep puts a file's bytes under a relative path, or under that with a number
// after it, as in "a.xml.~2~".
func (b *backups) keep(ctx context.Context, path, rel string, original storage.Object) (Backup, error) {
	first, err := b.local.Join(b.dir, rel)
	if err != nil {
		return Backup{}, fmt.Errorf("its backup: %w", err)
	}
	if err := b.makeDirs(filepath.Dir(first), filepath.Dir(path)); err != nil {
		return Backup{}, err
	}
	for {
		kept := b.choose(first, original.Info())
		if kept.IsFound {
			return kept, nil
		}
		if err := b.store(ctx, &kept, path, original); !errors.Is(err, fs.ErrExist) {
			return kept, err
		}
	}
}

// numbering is what is known of the backups of one name, so that none is looked at twice.
type numbering struct {
	next  int
	twins map[storage.FileID]string // those that have one other hard link
}

// choose returns the next free name, or the one that a dead run has linked to the file.
func (b *backups) choose(first string, file storage.Info) Backup {
	b.mu.Lock()
	defer b.mu.Unlock()
	known := b.numbered[first]
	if known == nil {
		known = &numbering{twins: map[storage.FileID]string{}}
	}
	for {
		if name, found := known.twins[file.ID]; found && file.Links == 2 {
			return Backup{Path: name, Info: file, IsFound: true}
		}
		name := first
		if known.next > 0 {
			name, b.numbered[first] = fmt.Sprintf("%s.~%d~", first, known.next), known
		}
		known.next++
		present, missing := b.local.Lstat(name)
		if missing != nil && !b.guard.IsRecord(name) {
			return Backup{Path: name, Info: file}
		}
		if present.Links == 2 {
			known.twins[present.ID] = name
		}
	}
}

// makeDirs makes a directory of the backups and those above it, each no more open than its source.
func (b *backups) makeDirs(dir, source string) error {
	if tree, _ := b.guard.treeAround(b.local, storage.Resolve(dir)); tree != "" {
		return fmt.Errorf("its backup would land in the input %s; choose another --backup-dir", tree)
	}
	key := xxh3.HashString128(dir + "\x00" + source)
	if _, isMade := b.made.Load(key); isMade {
		return nil
	}
	// The files keep their modes but lose the directories above the tree, which may have hidden them.
	mode := storage.OwnerRights
	if dir != b.dir {
		if err := b.makeDirs(filepath.Dir(dir), filepath.Dir(source)); err != nil {
			return err
		}
		mode = 0o777
	}
	err := b.local.MakeRoot(dir, mode)
	if err == nil {
		err = b.local.Confine(dir, source, dir == b.dir)
	}
	if err == nil && dir == b.dir {
		err = b.mark()
	}
	if err == nil {
		b.made.Store(key, true)
	}
	return err
}

// store links a file that has no other name, through which the backup could change. Otherwise it copies.
func (b *backups) store(ctx context.Context, kept *Backup, path string, original storage.Object) error {
	kept.madeIn = b.local
	if kept.Info.Links == 1 {
		err := b.local.Link(path, kept.Path)
		if errors.Is(err, fs.ErrExist) {
			return err
		}
		if err == nil {
			linked, _ := b.local.Lstat(path)
			kept.Info.Stamp.Changed = linked.Stamp.Changed
			return nil
		}
	}
	if _, isSwept := b.swept.LoadOrStore(filepath.Dir(kept.Path), true); !isSwept {
		b.local.Sweep(filepath.Dir(kept.Path))
	}
	return b.local.WriteNew(ctx, kept.Path, storage.Model{Original: original, IsCopy: true}, func(w io.Writer) error {
		_, err := io.Copy(w, original.Stream())
		return err
	})
}

// Drop removes a backup whose file was not replaced after all.
func (b Backup) Drop(ctx context.Context) {
	if b.madeIn != nil {
		_ = b.madeIn.Remove(ctx, b.Path) // at worst there is one backup too many
	}
}
