package worker

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// tree takes a directory that the user has named.
func (p *planner) tree(ctx context.Context, tree destination.Input, named *root) {
	isEmpty, hasDocument := true, false
	var backups string // the last marked directory of the walk, with a slash
	for entry, err := range tree.Store.Walk(ctx, tree.Name) {
		if err != nil {
			p.unlisted(entry.Name, err)
			continue
		}
		in := destination.Input{Entry: entry, Store: tree.Store, Path: storage.Under(tree.Path, entry.Rel), Prefix: tree.Prefix}
		inBackups := backups != "" && strings.HasPrefix(entry.Rel, backups)
		if !inBackups && opensBackups(in) {
			backups, inBackups = path.Dir(entry.Rel)+"/", true
			p.reject(filepath.Dir(entry.Name), destination.Ignored("not opened: "+storage.BackupMark+" marks it as backups"))
		}
		// A dead run's temporary files are cleared whatever the globs say.
		isOmitted := entry.Kind != storage.Leftover && (p.filter.OmitsAll(entry.Rel) || entry.Kind != storage.Directory && p.filter.Omits(entry.Rel))
		inHistory := inBackups || storage.InHistory(entry.Rel)
		isDocument := !isOmitted && !inBackups && (entry.Kind == storage.File || entry.Kind == storage.Link) && p.filter.Opens(entry.Rel)
		in.Opens = isDocument && entry.Kind == storage.File && !p.Guard.IsRecord(in.Path)
		var role fixity.Role
		if !inBackups || p.traits.CopiesAll {
			role, _ = p.seals.Find(ctx, in) // only a named file gives an error
		}
		isOwnMark := entry.Rel == storage.BackupMark // a rewritten copy of backups holds none
		if isOmitted && entry.Kind == storage.File && p.filter.Opens(entry.Rel) {
			in.Opens = true
			p.dest.Omit(in)
		}
		if isOmitted || isOwnMark || p.Guard.IsRecord(in.Path) || inHistory && !p.traits.CopiesAll {
			if entry.Prune != nil {
				entry.Prune()
			}
			continue
		}
		if entry.Kind == storage.Directory && len(p.config.Only) > 0 && !inHistory {
			continue // its first chosen file makes it
		}
		in.Mine = p.config.Split.Has(entry.Rel)
		if entry.Kind == storage.File || entry.Kind == storage.Link {
			isEmpty, isDocument = isEmpty && inHistory, isDocument && !role.IsList && !role.IsSidecar
			in.Opens = in.Opens && isDocument
			if isDocument && !in.Opens && in.Mine {
				p.links++
			}
			// A mirror copies a link, and macOS leaves a "._" file beside a document.
			hasDocument = hasDocument || isDocument && (in.Opens || p.traits.CopiesAll) && !strings.HasPrefix(path.Base(entry.Rel), "._") && !isEmptyFile(in)
		}
		p.entry(ctx, &item{Input: in, root: named}, role)
	}
	if !hasDocument {
		p.withoutDocuments = append(p.withoutDocuments, tree)
	}
	if isEmpty && len(p.config.Only) > 0 {
		p.incompleteErr = cmp.Or(p.incompleteErr, fmt.Errorf("--only matches no file of %s", tree.Name))
	} else if isEmpty {
		p.incompleteErr = cmp.Or(p.incompleteErr, fmt.Errorf("%s is empty", tree.Name))
	}
}

func isEmptyFile(in destination.Input) bool {
	if in.Info != nil {
		return in.Info.Stamp.Size == 0
	}
	info, err := in.Store.Lstat(in.Path)
	return err == nil && info.Kind == storage.File && info.Stamp.Size == 0
}

// opensBackups reports the first entry of a marked directory below the named one.
func opensBackups(in destination.Input) bool {
	isMark := func(c storage.Child) bool { return c.Name == storage.BackupMark }
	return in.Place == 0 && strings.Contains(in.Rel, "/") && slices.ContainsFunc(in.Siblings, isMark) && storage.IsMarked(in.Store, filepath.Dir(in.Path))
}

func (p *planner) entry(ctx context.Context, it *item, role fixity.Role) {
	if it.Kind == storage.File || role.IsSidecar || role.IsList {
		it.guessed = !p.filter.include.IsEmpty() && !container.IsInputName(it.Rel)
		p.send(ctx, it, role)
		return
	}
	it.LinksToRenamed = it.Kind == storage.Link && p.traits.CopiesAll && p.linksToRenamed(it.Input, it.root.tree)
	if err := p.dest.Pass(ctx, it.Input); err != nil {
		p.reject(it.Name, err)
	}
}

// linksToRenamed reports a link that leads, by relative links within its tree,
// to a file whose output gets another compression suffix.
func (p *planner) linksToRenamed(link destination.Input, tree string) bool {
	const mostLinks = 40
	local, rel := link.Store, link.Rel
	for range mostLinks {
		target, err := local.ReadLink(storage.Under(tree, rel))
		if err != nil || filepath.IsAbs(target) {
			return false
		}
		dir, base := path.Split(path.Dir(rel) + "/" + filepath.ToSlash(target))
		var isInside bool
		rel, isInside = storage.Within(storage.Under(storage.Resolve(storage.Under(tree, dir)), base), tree)
		info, err := local.Lstat(storage.Under(tree, rel))
		if !isInside || err != nil || p.filter.Omits(rel) {
			return false
		}
		if info.Kind != storage.Link {
			isRenamed := info.Kind == storage.File && p.filter.Opens(rel) && container.OutputName(rel, p.config.Compress) != rel
			return isRenamed && len(new(storage.Marks).Around(local, filepath.Dir(storage.Under(tree, rel)))) <= len(tree)
		}
	}
	return false
}
