package pool

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// planner turns paths into items, as it finds the files.
type planner struct {
	paths     []string
	listed    *listing // may be nil
	several   bool     // there is more than one path, or may be
	copiesAll bool
	undoing   bool
	filter    filter
	where     *destination.Config
	stores    storage.Stores
	guard     *destination.Guard
	backups   *destination.Backups // may be nil
	dest      destination.Destination
	lists     *listFinder // nil where no file is written
	emit      func(*item)

	doubt   error    // why the inputs that were found may not be all
	waiting []walked // a shard whose sidecars may still come, and what the walk has found since
}

func (p *Pool) newPlanner(dest destination.Destination, lists *listFinder, emit func(*item)) *planner {
	return &planner{
		paths: p.config.Paths, listed: p.listed, several: p.config.hasSeveralPaths(), copiesAll: p.dest.Traits().CopiesAll,
		undoing: p.config.Undoing, filter: p.filter, where: &p.where, stores: p.stores, guard: p.guard, backups: p.backups, dest: dest, lists: lists, emit: emit,
	}
}

// plan returns the context's error, or one that wraps ErrLocked.
func (p *planner) plan(ctx context.Context) error {
	for _, name := range p.paths {
		if name == Stdin {
			p.send(ctx, &item{Input: destination.Input{Entry: storage.Entry{Name: name}, Path: name, Opens: true, Mine: p.where.Split.Has("")}})
		} else if err := p.planPath(ctx, name); err != nil {
			return err
		}
	}
	if p.listed == nil {
		return nil
	}
	for name, err := range p.listed.all {
		if err != nil {
			p.unlisted(name, err)
		} else if err := p.planPath(ctx, name); err != nil {
			return err
		}
	}
	return nil
}

func (p *planner) reject(name string, err error) {
	p.emit(&item{Input: destination.Input{Entry: storage.Entry{Name: name}}, err: err})
}

// unlisted rejects a path that may hold inputs which the run has not seen.
func (p *planner) unlisted(name string, err error) {
	p.reject(name, err)
	if p.doubt == nil {
		p.doubt = fmt.Errorf("%s could not be listed", name)
	}
}

func (p *planner) planPath(ctx context.Context, name string) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	in, err := p.describe(ctx, name)
	isTree := in.Kind == storage.Directory
	if p.filter.omitsNamed(name, isTree) || p.guard.IsRecord(in.Path) {
		if err == nil && !isTree { // its output is not one that has lost its input
			in.Mine = false
			_, _ = p.dest.Place(ctx, in)
		} else if p.doubt == nil && isTree {
			p.doubt = fmt.Errorf("--omit leaves out all of %s", name)
		}
		return nil
	}
	if err == nil {
		err = p.mayReplace(in)
	}
	named := &root{}
	if err == nil {
		named.release, err = p.dest.Enter(ctx, in)
	}
	if errors.Is(err, ErrLocked) {
		return err
	} else if err != nil {
		p.unlisted(name, err)
		return nil
	}
	defer named.use().leave()
	p.lists.lookAbove(ctx, in, p.several)
	if isTree {
		named.tree = in.Path
		p.planTree(ctx, in, named)
	} else {
		p.planFile(ctx, &item{Input: in, root: named})
	}
	return nil
}

// describe looks at a path that the user has named.
func (p *planner) describe(ctx context.Context, name string) (in destination.Input, err error) {
	in.Name = name
	in.Store, err = p.stores.Input(name)
	if err != nil {
		return in, err
	}
	info, err := in.Store.Stat(ctx, name)
	if err != nil {
		return in, err
	}
	in.Kind, in.Path = info.Kind, storage.Resolve(name)
	prefix, err := p.where.PrefixOfNamed(name)
	if in.Kind != storage.Directory {
		in.Rel, in.Opens = p.where.RelOfNamed(name), !isOffice(name)
		in.Mine = p.where.Split.Has(in.Rel)
		return in, err
	}
	in.Prefix = prefix
	if err == nil && p.backups != nil {
		err = p.backups.Outside(in.Path)
	}
	return in, err
}

// send gives a file its output's name, and passes it on if it is this run's to do.
func (p *planner) send(ctx context.Context, it *item) {
	if !it.Opens && !p.copiesAll {
		return
	}
	output, err := p.dest.Place(ctx, it.Input)
	if errors.Is(err, destination.ErrRepeated) || !it.Mine {
		return
	}
	it.output = output
	if it.err == nil {
		it.err = err
	}
	if it.root != nil {
		it.root.use()
	}
	p.emit(it)
}

// holdList gives a checksum list its output's name in its turn, and keeps it back for the end of the run.
func (p *planner) holdList(ctx context.Context, list *fixity.List, in destination.Input) {
	in.Opens = false
	output, err := p.dest.Place(ctx, in)
	if err == nil {
		p.lists.held[list] = &item{Input: in, output: output}
	} else if !errors.Is(err, destination.ErrRepeated) {
		p.emit(&item{Input: in, output: output, err: err})
	}
}

// sidecarAt returns the sidecar with a name, whose directory is resolved in place.
func sidecarAt(name, place, suffix string, isLink bool) fixity.Sidecar {
	s := fixity.Sidecar{Name: name, Place: place, Path: place, Suffix: suffix}
	if isLink {
		s.Path = storage.Resolve(place)
	}
	return s
}

// mayReplace keeps -w off the earlier states of files: backups, snapshots and the stores of version control.
func (p *planner) mayReplace(in destination.Input) error {
	const inHistory = "in the store of a version control system or in a snapshot, which is never rewritten"
	switch {
	case p.where.Mode != InPlace:
	case !storage.InHistory(filepath.ToSlash(in.Path)) || p.undoing:
		if p.backups != nil {
			return p.backups.MayReplace(in.Path)
		}
	case in.Kind == storage.File && storage.InHistory(filepath.ToSlash(in.Name)):
		return destination.Ignored("it is " + inHistory)
	default:
		return errors.New("it leads to " + in.Path + ", " + inHistory + "; with git-annex, unlock the file first")
	}
	return nil
}
