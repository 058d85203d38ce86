package pool

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// planFile takes a file that the user has named.
func (p *planner) planFile(ctx context.Context, it *item) {
	if base := filepath.Base(it.Name); checksum.IsListName(base) || base == checksum.BagInfo {
		in := it.Input
		in.Path = placeOf(it.Store, it.Name)
		if list := p.lists.toCopy(in); list != nil {
			p.holdList(ctx, list, in)
			return
		}
	}
	if shard, isSidecar := checksum.Shard(it.Name); isSidecar && p.several && Opens(shard) && !p.lists.has(placeOf(it.Store, it.Name)) {
		if exists, _ := isFile(ctx, it.Store, shard); exists {
			return // it goes with its shard
		}
	}
	if !it.Opens {
		p.reject(it.Name, destination.Ignored("redate does not open .docx and .epub files"))
	} else {
		it.err = p.findSidecars(ctx, it)
	}
	p.send(ctx, it)
}

func (p *planner) findSidecars(ctx context.Context, it *item) error {
	shards := []string{it.Name}
	if p.dest.Traits().InPlace && placeOf(it.Store, it.Name) != it.Path {
		shards = append(shards, it.Path) // a link and its target may each have one
	}
	if !it.Mine && !p.where.Delete {
		return nil
	}
	for _, shard := range shards {
		for _, suffix := range checksum.Suffixes {
			name := shard + suffix
			exists, err := isFile(ctx, it.Store, name)
			if err != nil {
				return fmt.Errorf("its checksum file %s: %w", name, err)
			}
			if !exists || p.filter.omitsNamed(name, false) {
				continue
			}
			s := sidecarAt(name, placeOf(it.Store, name), suffix, true)
			// Where letter case is all the same, two names may be one file.
			isKnown := slices.ContainsFunc(it.sidecars, func(other fixity.Sidecar) bool { return strings.EqualFold(other.Path, s.Path) })
			if !isKnown && !(p.dest.Traits().InPlace && p.lists.has(s.Place)) {
				it.addSidecar(s)
			}
		}
	}
	return nil
}

// placeOf resolves a name's directory, but not the name itself.
func placeOf(store storage.Store, name string) string {
	if store.Traits().FileSystem == nil {
		return name
	}
	dir, base := filepath.Split(name)
	return storage.Under(storage.Resolve(dir+"."), base)
}

// isFile returns an error unless the store says clearly whether a file has a name.
func isFile(ctx context.Context, store storage.Store, name string) (bool, error) {
	var info storage.Info
	var err error
	if store.Traits().FileSystem != nil {
		info, err = store.Stat(ctx, name)
	} else { // Stat would also ask whether it is a directory
		var object storage.Object
		object, err = store.Open(ctx, name)
		if err == nil {
			object.Close()
		}
	}
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENAMETOOLONG) || errors.Is(err, syscall.ELOOP) {
		return false, nil
	}
	return err == nil && info.Kind == storage.File, err
}
