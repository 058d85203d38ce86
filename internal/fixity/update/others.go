package update

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/redate/redate/internal/fixity/find"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// otherSeal is a seal in a form that redate does not update, or what a list says besides its lines.
type otherSeal struct {
	find.Claims
	path     string
	list     *List // may be nil
	isCached bool  // its paths were followed in an earlier run
}

// mention says that a seal has a path of a file, so that a directory of many seals is searched at once.
type mention struct {
	key  uint64
	seal *otherSeal
}

func (d *Dir) addSeal(s *otherSeal) {
	if s != nil && s.IsSeal() {
		d.seals = append(d.seals, s)
	}
}

// indexMentions notes the files of each seal, and the words of the cached ones.
func (d *Dir) indexMentions() {
	d.mentions, d.isSeal = nil, map[string]bool{}
	for _, s := range d.seals {
		d.isSeal[s.path] = true
		if !s.isCached {
			s.Words = nil
		}
		for _, key := range slices.Concat(s.Files, s.Words) {
			d.mentions = append(d.mentions, mention{key, s})
		}
	}
	slices.SortStableFunc(d.mentions, func(a, b mention) int { return cmp.Compare(a.key, b.key) })
}

func (d *Dir) sealsWith(keys ...uint64) (seals []*otherSeal) {
	for _, key := range keys {
		at, _ := slices.BinarySearchFunc(d.mentions, key, func(m mention, key uint64) int { return cmp.Compare(m.key, key) })
		for ; at < len(d.mentions) && d.mentions[at].key == key; at++ {
			seals = append(seals, d.mentions[at].seal)
		}
	}
	return slices.Compact(seals)
}

// sealsNaming returns the directory's other seals that have a path of a file, and its lists that cannot be read.
// isNew says that the file may have come since an earlier run. A cached seal that has its name but not its path is then read again.
func (x *Index) sealsNaming(ctx context.Context, d *Dir, file string, isNew bool) (seals []*otherSeal, unreadable []*List, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	// A file is no seal on itself, so one that is alone is not looked at. A cache needs its answer for later runs.
	isAlone := len(d.unread) == 1 && (x.Cache == nil || !isNew) && d.unread[0] == paths.Base(file) && d.path == storage.Parent(file)
	if err = x.loadLists(ctx, d); err == nil && !isAlone {
		err = x.loadOthers(ctx, d, true)
	}
	if err != nil || len(d.seals) == 0 {
		return nil, d.unreadable, err
	}
	seals = d.sealsWith(find.Keys(file)...)
	if isNew && slices.ContainsFunc(d.sealsWith(find.Word(file)), func(s *otherSeal) bool { return !slices.Contains(seals, s) }) {
		for _, s := range d.seals {
			if s.isCached {
				d.unread = append(d.unread, paths.Base(s.path))
			}
		}
		d.seals = slices.DeleteFunc(d.seals, func(s *otherSeal) bool { return s.isCached })
		err = x.loadOthers(ctx, d, false)
		seals = d.sealsWith(find.Keys(file)...)
	}
	return slices.DeleteFunc(seals, func(s *otherSeal) bool { return s.path == file }), d.unreadable, err
}

// loadOthers reads the candidates that are not read yet, on all cores, since the run's workers wait for it.
func (x *Index) loadOthers(ctx context.Context, d *Dir, usesCache bool) error {
	if len(d.unread) == 0 {
		return nil
	}
	found := make([]*otherSeal, len(d.unread))
	var next atomic.Int64
	var readers errgroup.Group
	for range min(len(found), runtime.GOMAXPROCS(0)) {
		readers.Go(func() (err error) {
			for i := next.Add(1) - 1; i < int64(len(found)) && err == nil; i = next.Add(1) - 1 {
				found[i], err = x.readOther(ctx, d, d.unread[i], usesCache)
			}
			return err
		})
	}
	if err := readers.Wait(); err != nil {
		return err
	}
	for _, s := range found {
		d.addSeal(s)
	}
	d.unread = nil
	d.indexMentions()
	return nil
}

// readOther returns nil for a candidate that is no seal, or that is not there to be read.
func (x *Index) readOther(ctx context.Context, d *Dir, base string, usesCache bool) (*otherSeal, error) {
	path := storage.Under(d.path, base)
	if err := ctx.Err(); err != nil || x.passesOver(path) {
		return nil, err
	}
	if usesCache {
		if seal, isKnown := x.recallClaims(ctx, d, base); isKnown {
			return seal, nil
		}
	}
	object, err := d.store.Open(ctx, path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		return nil, nil
	}
	var claims find.Claims
	if err == nil {
		defer object.Close()
		claims, err = find.NewReader(d.place(), base).Read(object.Stream(), false)
	}
	if err != nil {
		return nil, fmt.Errorf("%s, which may hold its checksum: %w", path, err)
	}
	seal := &otherSeal{path: path, Claims: claims}
	if x.keepClaims(seal, object.Info().Stamp); !claims.IsSeal() {
		return nil, nil
	}
	return seal, nil
}

const claimsKey = "claims\x00"

// recallClaims asks the cache about a candidate. It returns nil for one that is known to be no seal.
func (x *Index) recallClaims(ctx context.Context, d *Dir, base string) (seal *otherSeal, isKnown bool) {
	if x.Cache == nil {
		return nil, false
	}
	path := storage.Under(d.path, base)
	info, _ := d.store.Stat(ctx, path) // no file has the zero stamp
	data, found := x.Cache.Get(claimsKey+path, info.Stamp)
	if len(data) == 0 {
		return nil, found
	}
	seal = &otherSeal{path: path, isCached: true}
	return seal, gob.NewDecoder(bytes.NewReader(data)).Decode(&seal.Claims) == nil
}

func (x *Index) keepClaims(s *otherSeal, stamp storage.Stamp) {
	if x.Cache == nil {
		return
	}
	var data bytes.Buffer
	if s.IsSeal() {
		_ = gob.NewEncoder(&data).Encode(s.Claims) // the type is one that gob takes
	}
	x.Cache.Put(claimsKey+s.path, stamp, data.Bytes())
}

// Rewrote tells the cache that a candidate which was no seal is still none, under the stamp that a rewrite in place has given it.
func (x *Index) Rewrote(file Name, stamp storage.Stamp) {
	d := file.Dir
	if x.Cache == nil || d == nil || find.KindOf(paths.Base(file.Path)) == find.None {
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.inTree && len(d.unread) == 0 && !d.isSeal[file.Path] {
		x.Cache.Put(claimsKey+file.Path, stamp, nil)
	}
}
