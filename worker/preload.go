package worker

import (
	"context"
	"iter"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// namedPath is one that the user has given.
type namedPath struct {
	name    string
	isStdin bool
	err     error // of the list
	root    *root
}

// named gives the paths, and then those of the list.
func (p *Pool) named(yield func(namedPath) bool) {
	for _, name := range p.config.Paths {
		if !yield(namedPath{name: name, isStdin: name == Stdin}) {
			return
		}
	}
	if p.listed != nil {
		p.listed.all(func(name string, err error) bool { return yield(namedPath{name: name, err: err}) })
	}
}

// preloaded gives the named paths in their order. It asks about the next remote
// files ahead of their turn, so that the planner does not wait for each answer.
func (p *Pool) preloaded(ctx context.Context) iter.Seq[namedPath] {
	return func(yield func(namedPath) bool) {
		var ahead []namedPath
		defer func() {
			for _, next := range ahead {
				next.root.leave()
			}
		}()
		flush := func(keep int) bool {
			for len(ahead) > keep {
				next := ahead[0]
				ahead = ahead[1:]
				goesOn := yield(next)
				if next.root.leave(); !goesOn {
					return false
				}
			}
			return true
		}
		for next := range p.named {
			keep := 0
			if next.root = new(root).use(); storage.IsS3URL(next.name) && !storage.NamesDirectory(next.name) && next.err == nil {
				if store, err := p.config.Stores.Input(next.name); err == nil { // the planner meets the same error
					next.root.releases, keep = []func(){store.Preload(ctx, next.name)}, min(storage.InFlight/2, local.Descriptors(16))
				}
			}
			if ahead = append(ahead, next); !flush(keep) {
				return
			}
		}
		flush(0)
	}
}
