package fixity

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// scope is the seals in one directory that redate does not update, and through outer those above it.
// Inputs refer to it, so its memory is free once the walk has left it.
type scope struct {
	outer  *scope
	store  storage.Store
	dir    string
	marks  []string // the base names of signatures and indexes
	others []string // the relative paths of the files that may be foreign seals, here or in an annex

	once   sync.Once
	shared []*foreignSeal
	byStem map[string][]string // the others that are read only for their namesakes
	err    error
}

// mostShared is how many possible seals a directory may have, for each to be read for all its files.
// Beyond that they are metadata beside each article, unless their names suggest checksums.
const mostShared = 64

func stemOf(base string) string {
	stem, _, _ := strings.Cut(base, ".")
	return stem
}

// foreignSeals returns those in the directory that may bear on a file.
func (s *scope) foreignSeals(ctx context.Context, file string) (seals []*foreignSeal, err error) {
	read := func(seals []*foreignSeal, base string) []*foreignSeal {
		seal, readErr := readForeignSeal(ctx, s.store, storage.Under(s.dir, base))
		if readErr != nil {
			err = fmt.Errorf("%s, which may hold its checksum: %w", storage.Under(s.dir, base), readErr)
		} else if seal != nil {
			seals = append(seals, seal)
		}
		return seals
	}
	s.once.Do(func() {
		slices.Sort(s.marks)
		s.byStem = map[string][]string{}
		for _, rel := range s.others {
			if base := path.Base(rel); len(s.others) <= mostShared || !isSidecarName(base) && (checksum.HasMark(base) || namesPackage(base)) {
				s.shared = read(s.shared, rel)
			} else {
				s.byStem[stemOf(base)] = append(s.byStem[stemOf(base)], rel)
			}
		}
		s.err = err
	})
	seals = slices.Clip(s.shared)
	for _, base := range s.byStem[stemOf(baseName(file))] {
		seals = read(seals, base)
	}
	// An annex's own files find its seals in their own scope, where a list is updated.
	isOwn := func(seal *foreignSeal) bool {
		_, isBelow := storage.Within(file, storage.Parent(seal.path))
		return isBelow && storage.Parent(seal.path) != s.dir
	}
	if slices.ContainsFunc(seals, isOwn) {
		seals = slices.DeleteFunc(slices.Clone(seals), isOwn)
	}
	return seals, cmp.Or(s.err, err)
}

// has reports a signature or an index with a path. It follows foreignSeals.
func (s *scope) has(name string) bool {
	_, found := slices.BinarySearch(s.marks, baseName(name))
	return found && storage.Parent(name) == s.dir
}
