package pool

import (
	"cmp"
	"context"
	"os"
	"path"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Pool is a run that is checked and has its locks.
type Pool struct {
	config  Config
	where   destination.Config
	filter  filter
	stores  storage.Stores
	listed  *listing // nil without a list
	trees   []string // the directories among the paths, resolved
	guard   *destination.Guard
	dest    destination.Destination
	backups *destination.Backups // may be nil
	records map[string]destination.Record
	herald  herald
}

// New checks a configuration and, for [InPlace], locks its paths. An error that
// does not wrap [ErrLocked] is one of usage. Close the pool after its run.
func New(ctx context.Context, config Config) (*Pool, error) {
	f, err := newFilter(config)
	if err == nil {
		err = config.check()
	}
	if err != nil {
		return nil, err
	}
	p := &Pool{config: config, filter: f, records: map[string]destination.Record{}}
	p.where = config.destination(f, p.herald.note)
	if err := p.resolve(ctx); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

func (p *Pool) resolve(ctx context.Context) (err error) {
	c := &p.config
	p.stores = storage.NewStores(storage.Local{Part: p.where.Split.Label()}, c.S3)
	reads := destination.Reads{Paths: c.Paths, Others: withoutEmpty(c.Reads), InTree: p.readsInTree}
	reads.Stdin, _ = c.Stdin.(*os.File)
	if c.Listed != nil {
		p.listed = newListing(c.Listed)
		reads.Listed = p.listed.names
	}
	p.trees = p.findTrees(ctx)
	reads.Trees, reads.IsOneFile = p.trees, len(c.Paths) == 1 && c.Listed == nil && len(p.trees) == 0
	p.guard = destination.NewGuard(p.stores, reads)
	p.backups, err = destination.NewBackups(p.where, p.guard)
	if err != nil {
		return err
	}
	p.dest, err = destination.New(ctx, p.where, p.guard)
	if err != nil {
		return err
	}
	if stdout, isFile := c.Stdout.(*os.File); isFile && c.UsesStdout {
		if err := p.guard.Stream(ctx, stdout); err != nil {
			return err
		}
	}
	return cmp.Or(p.admit(ctx, destination.Report, c.Records...), p.admit(ctx, destination.Log, c.Log), p.admit(ctx, destination.State, c.State))
}

func (p *Pool) admit(ctx context.Context, purpose destination.Purpose, names ...string) error {
	for _, name := range withoutEmpty(names) {
		record, err := p.guard.Record(ctx, name, purpose)
		if err != nil {
			return err
		}
		p.records[name] = record
	}
	return nil
}

// findTrees passes over a missing path, which is no error of usage.
func (p *Pool) findTrees(ctx context.Context) (trees []string) {
	for _, name := range p.config.Paths {
		store, err := p.stores.Input(name)
		if name == Stdin || err != nil {
			continue
		}
		isRemote := store.Traits().FileSystem == nil
		isTree := isRemote && storage.NamesDirectory(name)
		// A request is worth it only where the answer decides what -o means.
		if !isRemote || !isTree && !p.config.hasSeveralPaths() && p.config.Mode != InPlace {
			info, err := store.Stat(ctx, name)
			isTree = err == nil && info.Kind == storage.Directory
		}
		if isTree {
			trees = append(trees, storage.Resolve(name))
		}
	}
	return trees
}

func (p *Pool) readsInTree(rel string) bool {
	return !p.filter.omits(rel) && (p.config.Mode == ToOutput || p.filter.opensFile(rel) || checksum.IsListName(path.Base(rel)))
}

// Record returns one of Config.Records.
func (p *Pool) Record(name string) destination.Record { return p.records[name] }

// IsStream reports whether the result goes to a stream, by Config.Stdout or by a device's name.
func (p *Pool) IsStream() bool { return p.dest.Traits().Final }

// Close gives up the locks.
func (p *Pool) Close() {
	if p.dest != nil {
		p.dest.Close()
	}
	if p.listed != nil {
		p.listed.close()
	}
}

// Measure adds up the sizes of the inputs in Config.Paths, beside the run. It
// returns false if they cannot be known.
func (p *Pool) Measure(ctx context.Context) (bytes int64, known bool) {
	if p.config.Listed != nil {
		return 0, false
	}
	known = true
	measuring := p.newPlanner(destination.Nowhere(), nil, func(it *item) {
		if it.err != nil {
			return
		}
		if info, err := it.stat(ctx); err == nil {
			bytes, known = bytes+info.Stamp.Size, known && info.Kind == storage.File
		}
	})
	_ = measuring.plan(ctx) // only a lock or an interruption stops it
	return bytes, known && ctx.Err() == nil
}
