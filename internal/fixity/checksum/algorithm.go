package checksum

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"hash"
	"strings"
)

// Algorithm is a hash function, by its name in lower case.
type Algorithm string

// The algorithms.
const (
	MD5    Algorithm = "md5"
	SHA1   Algorithm = "sha1"
	SHA224 Algorithm = "sha224"
	SHA256 Algorithm = "sha256"
	SHA384 Algorithm = "sha384"
	SHA512 Algorithm = "sha512"

	// Other is a sum that redate can neither verify nor make.
	Other Algorithm = "other"
)

var algorithms = []struct {
	name Algorithm
	size int
	new  func() hash.Hash
}{
	{MD5, md5.Size, md5.New}, {SHA1, sha1.Size, sha1.New}, {SHA224, sha256.Size224, sha256.New224},
	{SHA256, sha256.Size, sha256.New}, {SHA384, sha512.Size384, sha512.New384}, {SHA512, sha512.Size, sha512.New},
}

// algorithmOf goes by a sum's length in bytes. A tag, as in "SHA2-256(name)=", must agree with it.
func algorithmOf(size int, tag string) (a Algorithm, found bool) {
	for _, known := range algorithms {
		if known.size != size {
			continue
		}
		tag = strings.ReplaceAll(strings.Replace(strings.ToLower(tag), "sha2-", "sha", 1), "-", "")
		if tag != "" && tag != string(known.name) {
			return Other, true
		}
		return known.name, true
	}
	return "", false
}

// Sums is the checksums of one file.
type Sums map[Algorithm][]byte

// Hasher computes several sums at once. The zero value computes none.
type Hasher struct {
	hashes map[Algorithm]hash.Hash
	Size   int64 // of what is written
}

// Want adds an algorithm, before the first write. It passes over [Other].
func (h *Hasher) Want(a Algorithm) {
	for _, known := range algorithms {
		if known.name != a || h.hashes[a] != nil {
			continue
		}
		if h.hashes == nil {
			h.hashes = map[Algorithm]hash.Hash{}
		}
		h.hashes[a] = known.new()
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
