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
	{"sha512-224", "sha512t", 28, sha512.New512_224},
	{"sha512-256", "sha512t", 32, sha512.New512_256},
	{"sha3-224", "sha3", 28, func() hash.Hash { return sha3.New224() }},
	{"sha3-256", "sha3", 32, func() hash.Hash { return sha3.New256() }},
	{"sha3-384", "sha3", 48, func() hash.Hash { return sha3.New384() }},
	{"sha3-512", "sha3", 64, func() hash.Hash { return sha3.New512() }},
	{"blake2b-128", "blake2b", 16, newBLAKE2b(16)},
	{"blake2b-160", "blake2b", 20, newBLAKE2b(20)},
	{"blake2b-224", "blake2b", 28, newBLAKE2b(28)},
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

// familyWord finds the start of a word that names a family. Each group has the family's name.
var familyWord = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^a-z])(?:(?P<unknown>blake3|b3sum|b3$|blake2s|xxh|whirlpool|ripemd|rmd160|sm3)` +
		`|(?P<sha3>sha-?3[-_]?(?:224|256|384|512|sum|$))|(?P<sha512t>sha2?[-_]?512[-_/]?(?:224|256))|(?P<sha>sha[-_]?(?:1|2|384|512))` +
		`|(?P<blake2b>blake2|b2sum|b2$)|(?P<md5>md5))`)
})

// Family returns the algorithms that a tag or a file's name points to, and whether it points to any.
// The last word counts, so that MD5SUMS.sha256 is of SHA-2.
func Family(text string) (s Set, found bool) {
	words := familyWord().FindAllStringSubmatch(text, -1)
	if words == nil {
		return 0, false
	}
	for i, a := range algorithms {
		if group := familyWord().SubexpIndex(a.family); group > 0 && words[len(words)-1][group] != "" {
			s |= 1 << i
		}
	}
	return s, true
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
