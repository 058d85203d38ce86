package checksum

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"hash"
	"hash/crc32"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/crypto/blake2b"
)

// Algorithm is a hash function, by its name in lower case.
type Algorithm string

// algorithms is all that redate computes. A family is the word by which a tag or a file's name points to it.
var algorithms = []struct {
	name   Algorithm
	family string
	size   int
	new    func() hash.Hash
}{
	{"md5", "md5", 16, md5.New},
	{"sha1", "sha", 20, sha1.New},
	{"sha224", "sha", 28, sha256.New224},
	{"sha256", "sha", 32, sha256.New},
	{"sha384", "sha", 48, sha512.New384},
	{"sha512", "sha", 64, sha512.New},
	{"sha512-256", "sha512256", 32, sha512.New512_256},
	{"sha3-224", "sha3", 28, func() hash.Hash { return sha3.New224() }},
	{"sha3-256", "sha3", 32, func() hash.Hash { return sha3.New256() }},
	{"sha3-384", "sha3", 48, func() hash.Hash { return sha3.New384() }},
	{"sha3-512", "sha3", 64, func() hash.Hash { return sha3.New512() }},
	{"blake2b-128", "blake2b", 16, newBLAKE2b(16)},
	{"blake2b-160", "blake2b", 20, newBLAKE2b(20)},
	{"blake2b-256", "blake2b", 32, newBLAKE2b(32)},
	{"blake2b-384", "blake2b", 48, newBLAKE2b(48)},
	{"blake2b", "blake2b", 64, newBLAKE2b(64)},
	{"crc32", "crc", 4, func() hash.Hash { return crc32.NewIEEE() }},
	{"cksum", "crc", 4, func() hash.Hash { return new(cksum) }},
}

func newBLAKE2b(size int) func() hash.Hash {
	return func() hash.Hash {
		h, _ := blake2b.New(size, nil) // the size is valid
		return h
	}
}

// Set is the algorithms that a sum may be of. It is empty for one that redate can neither verify nor make.
type Set uint32

// Common is MD5, SHA-1 and SHA-2, one for each length.
const Common Set = 1<<6 - 1

// All gives the algorithms of a set.
func (s Set) All(yield func(Algorithm) bool) {
	for i, a := range algorithms {
		if s&(1<<i) != 0 && !yield(a.name) {
			return
		}
	}
}

// families are sought in a tag or a name in this order, after its marks are taken out.
var families = sync.OnceValue(func() []*regexp.Regexp {
	return []*regexp.Regexp{
		regexp.MustCompile(`(?P<unknown>blake3|b3sum|blake2s|xxh|whirlpool|ripemd|rmd160|sm3)`),
		regexp.MustCompile(`(?P<sha3>sha3(224|256|384|512|sum|$))`),
		regexp.MustCompile(`(?P<sha512256>sha2?512256)`),
		regexp.MustCompile(`(?P<sha>sha(1|2|384|512))`),
		regexp.MustCompile(`(?P<blake2b>blake2|b2sum|b2$)`),
		regexp.MustCompile(`(?P<md5>md5)`),
	}
})

var withoutMarks = strings.NewReplacer("-", "", "_", "", "/", "")

// Family returns the algorithms that a tag or a file's name points to, and whether it points to any.
func Family(text string) (s Set, found bool) {
	text = withoutMarks.Replace(strings.ToLower(text))
	for _, family := range families() {
		if !family.MatchString(text) {
			continue
		}
		for i, a := range algorithms {
			if a.family == family.SubexpNames()[1] {
				s |= 1 << i
			}
		}
		return s, true
	}
	return 0, false
}

// OfSize returns the algorithms whose sums have so many bytes.
func OfSize(size int) (s Set) {
	for i, a := range algorithms {
		if a.size == size {
			s |= 1 << i
		}
	}
	return s
}

// Sums is the checksums of one file.
type Sums map[Algorithm][]byte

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
