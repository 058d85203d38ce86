package fixity

import (
	"cmp"
	"context"
	"fmt"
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
	others []string // those of the files that may be foreign seals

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
		for _, base := range s.others {
			if len(s.others) <= mostShared || checksum.HasMark(base) || namesPackage(base) {
				s.shared = read(s.shared, base)
			} else {
				s.byStem[stemOf(base)] = append(s.byStem[stemOf(base)], base)
			}
		}
		s.err = err
	})
	seals = slices.Clip(s.shared)
	for _, base := range s.byStem[stemOf(baseName(file))] {
		seals = read(seals, base)
	}
	return seals, cmp.Or(s.err, err)
}

// has reports a signature or an index with a path. It follows foreignSeals.
func (s *scope) has(name string) bool {
	_, found := slices.BinarySearch(s.marks, baseName(name))
	return found && storage.Parent(name) == s.dir
}
