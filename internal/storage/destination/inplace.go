package destination

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync/atomic"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// inPlace replaces the inputs, and keeps other runs off them meanwhile.
type inPlace struct {
	discard
	config  Config
	local   storage.Store
	backups *backups         // may be nil
	placed  map[nameKey]bool // nil where no file can come twice
	swept   map[nameKey]bool
	marks   storage.Marks

	lasting  map[string]func() // the releases of the locks that last the whole run
	passing  atomic.Int64      // how many others are held
	released chan struct{}
}

// maxLasting is how many paths stay locked for the whole run. Further ones are
// locked while they are worked on, as the kernel searches locks one by one.
const maxLasting = 500

var errNotLocal = errors.New("-w works on local files only, as S3 has no locks; use -o with another prefix")

func newInPlace(ctx context.Context, c Config, guard *Guard) (Destination, error) {
	d := &inPlace{config: c, local: guard.stores.Local, swept: map[nameKey]bool{}, lasting: map[string]func(){}, released: make(chan struct{}, 1)}
	var err error
	if d.backups, err = newBackups(c, guard); err != nil {
		return nil, err
	}
	if len(guard.reads.Paths) > 1 || guard.reads.Listed != nil {
		d.placed = map[nameKey]bool{}
	}
	for _, name := range guard.reads.Paths {
		if name == Stdin {
			return nil, errors.New("-w needs a file or a directory; standard input cannot be rewritten in place")
		}
		if store, err := guard.stores.Input(name); err != nil || !store.Traits().CanReplace {
			return nil, errNotLocal
		}
	}
	for _, name := range guard.reads.Paths {
		if !d.mayLast() {
			break
		}
		info, err := d.local.Stat(ctx, name)
		if err != nil || info.Kind != storage.Directory && !c.Split.Has(c.RelOfNamed(name)) {
			continue
		}
		if _, err := d.claim(name, storage.Resolve(name), info.Kind); err != nil {
			d.Close()
			return nil, err
		}
	}
	return d, nil
}

func (d *inPlace) Traits() Traits {
	return Traits{Writes: true, InPlace: true, HasBackups: d.backups != nil, Store: d.local}
}

// mayLast leaves most descriptors free. A lock keeps each directory above its path open.
func (d *inPlace) mayLast() bool {
	return len(d.lasting) < maxLasting && d.local.LockedFiles() < local.Descriptors(8)
}

func (d *inPlace) claim(name, path string, kind storage.Kind) (release func(), err error) {
	if d.lasting[path] != nil {
		return func() {}, nil
	}
	for d.passing.Load() > 0 && d.local.LockedFiles() >= local.Descriptors(4) {
		<-d.released
	}
	lasts, split := d.mayLast() && d.passing.Load() == 0, d.config.Split
	unlock, err := d.local.Lock(storage.Claim{Path: path, IsTree: kind == storage.Directory, Part: split.Part, Parts: max(split.Parts, 1)})
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case lasts:
		d.lasting[path] = unlock
		return func() {}, nil
	}
	d.passing.Add(1)
	return func() {
		unlock()
		d.passing.Add(-1)
		select {
		case d.released <- struct{}{}:
		default:
		}
	}, nil
}

// mayReplace keeps the run off the earlier states of files: backups, snapshots and the stores of version control.
func (d *inPlace) mayReplace(in Input) (err error) {
	const reason = "in the store of a version control system or in a snapshot, which is never rewritten"
	inHistory := storage.InHistory(filepath.ToSlash(in.Path)) && !d.config.ReplacesHistory
	switch {
	case inHistory && in.Kind == storage.File && storage.InHistory(filepath.ToSlash(in.Name)):
		return Ignored("it is " + reason)
	case inHistory:
		return errors.New("it leads to " + in.Path + ", " + reason + "; with git-annex, unlock the file first")
	case d.backups == nil:
	case in.Kind == storage.Directory:
		err = d.backups.outside(in.Path)
	default:
		err = d.backups.mayReplace(in.Path)
	}
	if err != nil || d.config.ReplacesHistory || !in.Store.Traits().CanReplace {
		return err
	}
	if in.Kind == storage.Directory {
		if marked := d.marks.Around(d.local, in.Path); marked != "" {
			return errors.New("it is " + amongBackups(marked))
		}
	} else if marked := d.marks.Around(d.local, filepath.Dir(in.Path)); marked != "" {
		return Ignored("it is " + amongBackups(marked))
	}
	return nil
}

func (d *inPlace) Finish(context.Context, Survey) error {
	if d.backups == nil {
		return nil
	}
	return d.backups.finish()
}

func (d *inPlace) Keep(ctx context.Context, path, rel string, original storage.Object) (Backup, error) {
	if d.backups == nil {
		return Backup{}, nil
	}
	return d.backups.keep(ctx, path, rel, original)
}

func (d *inPlace) Enter(_ context.Context, root Input) (func(), error) {
	if err := d.mayReplace(root); err != nil {
		return nil, err
	}
	switch {
	case !root.Store.Traits().CanReplace:
		return nil, errNotLocal
	case root.Kind == storage.Special:
		return nil, errors.New("it is not a regular file, so it cannot be rewritten in place")
	case root.Kind == storage.Directory:
		return d.claim(root.Name, root.Path, root.Kind)
	case !root.Mine || d.placed[xxh3.HashString128(root.Path)]:
		return func() {}, nil
	}
	release, err := d.claim(root.Name, root.Path, root.Kind)
	dir := filepath.Dir(root.Path)
	if key := xxh3.HashString128(dir); err == nil && !d.swept[key] {
		d.swept[key] = true
		d.local.Sweep(dir)
	}
	return release, err
}

func (d *inPlace) Place(_ context.Context, file Input) (string, error) {
	if d.placed == nil {
		return file.Path, nil
	}
	key := xxh3.HashString128(file.Path)
	if d.placed[key] {
		return "", ErrRepeated
	}
	d.placed[key] = true
	return file.Path, nil
}

func (d *inPlace) Pass(_ context.Context, other Input) error {
	if other.Kind == storage.Leftover {
		d.local.Clear(other.Name)
	}
	return nil
}

func (d *inPlace) Create(ctx context.Context, name string, like storage.Model) (storage.Output, error) {
	return d.local.Create(ctx, name, like)
}

func (d *inPlace) Close() {
	for _, release := range d.lasting {
		release()
	}
	clear(d.lasting)
}
