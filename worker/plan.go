package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/flock"
)

// planner turns paths into items, as it finds the files.
type planner struct {
	*Pool
	dest  destination.Destination // in place of the pool's
	seals *fixity.Keeper
	emit  func(*item)

	withoutDocuments []destination.Input // trees
	links            int64               // with a document's name, which the walks have passed over
	incompleteErr    error               // why the inputs that were found may not be all
}

// Measure adds up the sizes of the inputs in Config.Paths, beside the run. It returns false if they cannot be known.
func (p *Pool) Measure(ctx context.Context) (bytes int64, known bool) {
	if p.config.Listed != nil {
		return 0, false
	}
	known = true
	nowhere := destination.Nowhere()
	plan := &planner{Pool: p, dest: nowhere, seals: p.newKeeper(nowhere, false, nil)}
	plan.emit = func(it *item) {
		if !it.isOK() {
			return
		}
		if info, err := it.stat(ctx); err == nil {
			bytes, known = bytes+info.Stamp.Size, known && info.Kind == storage.File
		}
	}
	_ = plan.all(ctx) // only an interruption stops it
	return bytes, known && ctx.Err() == nil
}

// all returns the context's error, or one that wraps flock.ErrHeld.
func (p *planner) all(ctx context.Context) error {
	for next := range p.preloaded(ctx) {
		switch {
		case next.err != nil:
			p.unlisted(next.name, next.err)
		case next.isStdin:
			in := destination.Input{Entry: storage.Entry{Name: Stdin}, Path: Stdin, Opens: true, Mine: p.config.Split.Has("")}
			p.send(ctx, &item{Input: in}, fixity.Role{})
		default:
			if err := p.path(ctx, next.name, next.root); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *planner) reject(name string, err error) {
	it := &item{Input: destination.Input{Entry: storage.Entry{Name: name}}}
	it.fail(err)
	p.emit(it)
}

// unlisted rejects a path that may hold inputs which the run has not seen.
func (p *planner) unlisted(name string, err error) {
	p.reject(name, err)
	p.incompleteErr = cmp.Or(p.incompleteErr, fmt.Errorf("%s could not be listed", name))
}

// path takes one that the user has named.
func (p *planner) path(ctx context.Context, name string, named *root) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	in, err := p.describe(ctx, name)
	isTree := in.Kind == storage.Directory
	if p.filter.OmitsNamed(name, isTree) || p.Guard.IsRecord(in.Path) {
		if isTree {
			p.incompleteErr = cmp.Or(p.incompleteErr, fmt.Errorf("--omit leaves out all of %s", name))
		} else if err == nil {
			p.dest.Omit(in)
		}
		return nil
	}
	if err == nil && isTree {
		named.releases = append(named.releases, in.Store.Preload(ctx, storage.Under(name, "")))
	}
	if err == nil {
		var release func()
		if release, err = p.dest.Enter(ctx, in); err == nil {
			named.releases = append(named.releases, release)
			err = p.seals.Enter(ctx, in)
		}
	}
	switch {
	case errors.Is(err, flock.ErrHeld):
		return err
	case err != nil:
		p.unlisted(name, err)
	case isTree:
		named.tree = in.Path
		p.tree(ctx, in, named)
	default:
		p.file(ctx, &item{Input: in, root: named})
	}
	return nil
}

func (p *planner) describe(ctx context.Context, name string) (in destination.Input, err error) {
	in.Name = name
	in.Store, err = p.config.Stores.Input(name)
	if err != nil {
		return in, err
	}
	info, err := in.Store.Stat(ctx, name)
	if err != nil {
		return in, err
	}
	in.Kind, in.Path = info.Kind, storage.Resolve(name)
	in.Prefix, err = p.config.PrefixOfNamed(name)
	if in.Kind != storage.Directory {
		in.Prefix, in.Rel, in.Opens = "", p.config.RelOfNamed(name), !isOffice(name)
		in.Mine = p.config.Split.Has(in.Rel)
	}
	return in, err
}

// file takes one that the user has named.
func (p *planner) file(ctx context.Context, it *item) {
	var role fixity.Role
	if !it.Opens {
		p.reject(it.Name, destination.Ignored("redate does not open .docx and .epub files"))
	} else if it.Mine || p.config.Delete {
		var err error
		role, err = p.seals.Find(ctx, it.Input)
		it.fail(err)
	}
	p.send(ctx, it, role)
}

// send gives a file its output's name, and passes it on if it is this run's to do.
func (p *planner) send(ctx context.Context, it *item, role fixity.Role) {
	it.role, it.Siblings = role, nil
	if role.IsList && p.traits.CopiesAll {
		it.Opens = false
	}
	if role.IsSidecar || !it.Opens && !p.traits.CopiesAll {
		return
	}
	var isLater bool
	var err error
	it.outputName, isLater, err = p.seals.Place(ctx, it.Input, &it.role)
	switch {
	case errors.Is(err, destination.ErrRepeated) || !it.Mine || isLater:
	default:
		it.fail(err)
		if it.root != nil {
			it.root.use()
		}
		p.emit(it)
	}
}
