// Package worker runs a handler over the documents in files, trees, archives and
// buckets, on an errgroup of workers. It knows nothing of dates.
//
// run.go joins the three stages of an input:
//
//	plan.go      finds it, and asks the destination for its output's name
//	transfer.go  reads it, and writes the task's edits to a temporary file
//	commit.go    makes such files durable in batches, and gives them their names
package worker

import (
	"context"
	"io"
	"iter"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Stdin is the path that stands for Config.Stdin.
const Stdin = destination.Stdin

// Config describes a run. Where nothing is written, the inputs end in their order.
type Config struct {
	destination.Config

	Paths  []string                 // files, directories, s3:// URLs or [Stdin]
	Listed iter.Seq2[string, error] // more of them; may be nil. It is read to its end before a mirror replaces a file.
	Stdin  io.Reader
	Reads  []string // other local files that the run reads, or [Stdin]
	Stores storage.Stores

	Include, Exclude []string // globs of what is opened
	Omit             []string // globs of the files that are neither opened nor copied
	Only             []string // if there are any, all other files are omitted

	Force       fixity.Force
	ChecksSeals bool     // without outputs, a task still gets the seals that would keep a file as it is
	LinkTrees   []string // resolved directories in which a link to a named file may have a seal

	Jobs  int // at least 1
	Level int // 0 to patch gzip, and for another codec's default
}

func (c *Config) hasSeveralPaths() bool { return len(c.Paths) > 1 || c.Listed != nil }

// Pool is a run that is checked and has its locks.
type Pool struct {
	// Guard admits the files that the caller writes. Use it before Run.
	Guard *destination.Guard
	// Links counts the links with a document's name that the walks have passed over. Run sets it.
	Links int64

	config Config
	filter Filter
	listed *pathList // nil without a list
	trees  []string  // the directories among the paths, resolved
	dest   destination.Destination
	traits destination.Traits
	bytes  atomic.Int64

	// Run sets these.
	handler  Handler
	seals    *fixity.Keeper
	skips    skipCache
	packer   *codec.Packer
	budget   *storage.Budget
	headroom []byte // see manyInputs

	reporting sync.Mutex
	failed    []string // the outputs whose inputs have failed
}

// New holds a valid configuration against the files and, for a rewrite in place, locks them.
// An error that does not wrap flock.ErrHeld is one of usage. Close the pool after its run.
func New(ctx context.Context, c Config) (_ *Pool, err error) {
	p := &Pool{config: c, filter: NewFilter(c)}
	p.trees = p.findTrees(ctx)
	reads := destination.Reads{
		Paths: c.Paths, Others: c.Reads, Trees: p.trees, InTree: p.readsInTree, Omits: p.filter.OmitsAll, IsDocument: p.filter.opensSource,
		IsOneFile: len(c.Paths) == 1 && c.Listed == nil && len(p.trees) == 0,
	}
	if len(c.Only) > 0 {
		reads.Chooses = p.filter.chooses
	}
	reads.Stdin, _ = c.Stdin.(*os.File)
	if c.Listed != nil {
		p.listed = newPathList(c.Listed)
		reads.Listed = p.listed.names
	}
	p.Guard = destination.NewGuard(c.Stores, reads)
	if p.dest, err = destination.New(ctx, c.Config, p.Guard); err != nil {
		p.Close()
		return nil, err
	}
	p.traits = p.dest.Traits()
	return p, nil
}

// findTrees passes over a missing path, which is no error of usage.
func (p *Pool) findTrees(ctx context.Context) (trees []string) {
	for _, name := range p.config.Paths {
		store, err := p.config.Stores.Input(name)
		if name == Stdin || err != nil {
			continue
		}
		isRemote := store.Traits().IsRemote
		isTree := isRemote && storage.NamesDirectory(name)
		// A request is worth it only where the answer decides what -o means.
		if !isRemote || !isTree && !p.config.hasSeveralPaths() && !p.config.InPlace {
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
	return !p.filter.Omits(rel) && (p.config.Output != "" || p.filter.Opens(rel) || find.KindOf(path.Base(rel)) == find.List)
}

// newKeeper returns the keeper of the seals for a run into a destination. cache may be nil.
func (p *Pool) newKeeper(dest destination.Destination, checksSeals bool, cache fixity.Cache) *fixity.Keeper {
	c := &p.config
	read := make([]string, len(c.Reads))
	for i, name := range c.Reads {
		read[i] = storage.Resolve(name)
	}
	return fixity.New(fixity.Config{
		Run: fixity.Run{
			Dest: dest, Part: c.Split.Label(), Notify: c.Notify, Force: c.Force, Cache: cache, Trees: slices.Concat(p.trees, c.LinkTrees),
			Omits: p.omits, IsOwn: func(name string) bool { return p.Guard.IsRecord(name) || slices.Contains(read, name) },
		},
		ChecksSeals: checksSeals, Several: c.hasSeveralPaths(), HasFilter: len(c.Omit)+len(c.Only) > 0,
		OmitsNamed: p.filter.OmitsNamed, IsInput: p.Guard.IsInput,
	})
}

// omits goes by a resolved path: its part in a tree, or else its base name.
func (p *Pool) omits(name string) bool {
	if len(p.config.Omit)+len(p.config.Only) == 0 {
		return false
	}
	for _, tree := range p.trees {
		if rel, found := storage.Within(name, tree); found {
			return p.filter.Omits(rel)
		}
	}
	return p.filter.Omits(path.Base(filepath.ToSlash(name)))
}

// IsStream reports whether the result goes to a stream, by Config.Stream or by a device's name.
func (p *Pool) IsStream() bool { return p.traits.Final }

// Bytes returns how much of the input is done. It may be called during the run.
func (p *Pool) Bytes() int64 { return p.bytes.Load() }

// Close gives up the locks.
func (p *Pool) Close() {
	if p.dest != nil {
		p.dest.Close()
	}
	if p.listed != nil {
		p.listed.close()
	}
}
