package checksum

import (
	"bytes"
	"hash"
)

// Sums is the checksums of one file.
type Sums map[Algorithm][]byte

// Match returns the one of some algorithms by which the file has a sum, or "".
func (sums Sums) Match(s Set, sum []byte) Algorithm {
	for a := range s.All {
		if sums[a] != nil && bytes.Equal(sums[a], sum) {
			return a
		}
	}
	return ""
}

// Hasher computes several sums at once. The zero value computes none.
type Hasher struct {
	hashes map[Algorithm]hash.Hash
	Size   int64 // of what is written
}

// Want adds algorithms, before the first write.
func (h *Hasher) Want(s Set) {
	for i, a := range algorithms {
		if s&(1<<i) == 0 || h.hashes[a.name] != nil {
			continue
		}
		if h.hashes == nil {
			h.hashes = map[Algorithm]hash.Hash{}
		}
		h.hashes[a.name] = a.new()
	}
}

func (h *Hasher) Write(p []byte) (int, error) {
	for _, hash := range h.hashes {
		hash.Write(p)
	}
	h.Size += int64(len(p))
	return len(p), nil
}

// Reset forgets what is written.
func (h *Hasher) Reset() {
	for _, hash := range h.hashes {
		hash.Reset()
	}
	h.Size = 0
}

// Sums returns the sums of what is written.
func (h *Hasher) Sums() Sums {
	if h.hashes == nil {
		return nil
	}
	sums := Sums{}
	for a, hash := range h.hashes {
		sums[a] = hash.Sum(nil)
	}
	return sums
}

// Pair hashes the old and the new bytes of one file.
type Pair struct{ Old, New Hasher }

// Want is [Hasher.Want] for both.
func (p *Pair) Want(s Set) *Pair {
	p.Old.Want(s)
	p.New.Want(s)
	return p
}

// Change is what became of one file's bytes. States store it.
type Change struct {
	Old     Sums  `json:"old"`
	New     Sums  `json:"new"`
	Growth  int64 `json:"growth"`
	Differs bool  `json:"differs"`
}

// Change returns the sums. Unless the file differs, its old bytes stay.
func (p *Pair) Change(differs bool) Change {
	if !differs {
		return Change{Old: p.Old.Sums(), New: p.Old.Sums()}
	}
	return Change{p.Old.Sums(), p.New.Sums(), p.New.Size - p.Old.Size, true}
}

// Algorithms returns those of the sums.
func (sums Sums) Algorithms() (s Set) {
	for i := 0; i < len(algorithms) && len(sums) > 0; i++ {
		if sums[algorithms[i].name] != nil {
			s |= 1 << i
		}
	}
	return s
}
