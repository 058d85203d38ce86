package destination

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync/atomic"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
)

// inPlace replaces the inputs, and keeps other runs off them meanwhile.
type inPlace struct {
	discard
	config Config
	local  storage.Local
	placed map[nameKey]bool // nil where no file can come twice
	swept  map[nameKey]bool

	locks    storage.Locks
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
	if len(guard.reads.Paths) > 1 || guard.reads.Listed != nil {
		d.placed = map[nameKey]bool{}
	}
	for _, name := range guard.reads.Paths {
		if name == Stdin {
			return nil, errors.New("-w needs a file or a directory; standard input cannot be rewritten in place")
		}
		if store, err := guard.stores.Input(name); err != nil || store.Traits().FileSystem == nil {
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
	return Traits{Writes: true, InPlace: true, DryRun: d.config.DryRun, Store: d.local}
}

// mayLast leaves most descriptors free. A lock keeps each directory above its path open.
func (d *inPlace) mayLast() bool {
	return len(d.lasting) < maxLasting && d.locks.OpenFiles() < storage.Descriptors(8)
}

func (d *inPlace) claim(name, path string, kind storage.Kind) (release func(), err error) {
	if d.config.DryRun || d.lasting[path] != nil {
		return func() {}, nil
	}
	for d.passing.Load() > 0 && d.locks.OpenFiles() >= storage.Descriptors(4) {
		<-d.released
	}
	lasts, split := d.mayLast() && d.passing.Load() == 0, d.config.Split
	unlock, err := d.locks.Take(storage.Claim{Path: path, IsTree: kind == storage.Directory, Part: split.Part, Parts: max(split.Parts, 1)})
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

func (d *inPlace) Enter(_ context.Context, root Input) (func(), error) {
	switch {
	case root.Store.Traits().FileSystem == nil:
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
	if key := xxh3.HashString128(dir); err == nil && !d.swept[key] && !d.config.DryRun {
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
	if other.Kind == storage.Leftover && !d.config.DryRun {
		d.local.Clear(other.Name)
	}
	return nil
}

func (d *inPlace) Create(ctx context.Context, name string, like storage.Model) (storage.Output, error) {
	if d.config.DryRun {
		return rehearse(ctx, d.config, d.local, name), nil
	}
	return d.local.Create(ctx, name, like)
}

func (d *inPlace) Close() {
	for _, release := range d.lasting {
		release()
	}
	clear(d.lasting)
}
