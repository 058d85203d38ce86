package fixity

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// foreignSeal is a file that names files and holds their digests, in whatever form:
// METS, OCFL, CSV, hashdeep, SFV or the output of cksum. No form is parsed. It seals
// a file if it has that file's name somewhere, and its true digest somewhere.
type foreignSeal struct {
	path         string
	words        map[uint64]bool // the hashes of its names and its digests
	algorithms   checksum.Set    // that its digests may be of
	isUnreadable bool
}

func isNameByte(c rune) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '.' || c == '_' || c == '-'
}

var (
	base64Digest = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[A-Za-z0-9+/]{22,86}==?|[A-Za-z0-9+/]{64}`) })
	cksumLine    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(\d{1,10})\s+\d+\s+\S`) })
)

func (s *foreignSeal) addLine(text string) {
	if s.words == nil {
		s.words = map[uint64]bool{}
	}
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return !isNameByte(c) }) {
		if strings.Contains(word, ".") {
			s.words[xxh3.HashString(word)] = true
		}
		for piece := range strings.FieldsFuncSeq(word, func(c rune) bool { return c == '.' || c == '_' || c == '-' }) {
			if sum, err := hex.DecodeString(piece); err == nil {
				s.addDigest(sum)
			}
		}
	}
	if strings.Contains(text, "=") || strings.Contains(text, "sha384-") {
		for _, word := range base64Digest().FindAllString(text, -1) {
			sum, _ := base64.StdEncoding.DecodeString(word)
			s.addDigest(sum)
		}
	}
	if m := cksumLine().FindStringSubmatch(text); m != nil {
		crc, _ := strconv.ParseUint(m[1], 10, 32)
		s.addDigest(binary.BigEndian.AppendUint32(nil, uint32(crc)))
	}
}

func (s *foreignSeal) addDigest(sum []byte) {
	if algorithms := checksum.OfSize(len(sum)); algorithms != 0 {
		s.words[xxh3.Hash(sum)], s.algorithms = true, s.algorithms|algorithms
	}
}

// names reports whether it may name a file. Formats escape unusual characters in too many ways to tell.
func (s *foreignSeal) names(file string) bool {
	base := baseName(file)
	isUnusual := strings.ContainsFunc(base, func(c rune) bool { return !isNameByte(c) }) || !strings.Contains(base, ".")
	return s != nil && s.path != file && s.algorithms != 0 && (isUnusual || s.words[xxh3.HashString(base)] || stemOf(baseName(s.path)) == stemOf(base))
}

func (s *foreignSeal) holds(sums checksum.Sums) bool {
	for a := range s.algorithms.All {
		if sum, found := sums[a]; found && s.words[xxh3.Hash(sum)] {
			return true
		}
	}
	return false
}

// sealHead is how far into a file its first digest must stand.
const sealHead = 64 << 10

// beginsAsSeal looks at the head of a file. redate's own log, receipt and state tell of the past, and are no seals.
func beginsAsSeal(name string, head []byte) bool {
	has := func(marks ...string) bool {
		return slices.ContainsFunc(marks, func(mark string) bool { return bytes.Contains(head, []byte(mark)) })
	}
	switch {
	case has("/METS/", "/premis/", "<dfxml"):
		return true
	case kindOf(baseName(name)) == otherXML:
		return has("checksum", "Checksum", "CHECKSUM", "md5", "MD5", "sha256", "SHA-256")
	case has(`{"version":1,"type":`, `,"verdict":"`, "\xed\xda\x0c\xed"):
		return false
	}
	var s foreignSeal
	_, _ = checksum.EachLine(bytes.NewReader(head), nil, func(text string) error { s.addLine(text); return nil })
	return s.algorithms != 0
}

// headSize returns how much of a file [beginsAsSeal] needs.
func headSize(name string) int {
	if kindOf(baseName(name)) == otherXML {
		return 1 << 10
	}
	return sealHead
}

// readForeignSeal returns nil for a file that is none, or that is not there to be read.
func readForeignSeal(ctx context.Context, store storage.Store, name string) (*foreignSeal, error) {
	object, err := store.Open(ctx, name)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer object.Close()
	src := object.Stream()
	if isCompressed(name) {
		plain, err := container.Decompress(src, name)
		if err != nil {
			return nil, nil
		}
		defer plain.Close()
		src = plain
	}
	head, err := io.ReadAll(io.LimitReader(src, int64(headSize(name))))
	if err != nil || !beginsAsSeal(name, head) {
		return nil, err
	}
	s := &foreignSeal{path: name}
	_, err = checksum.EachLine(io.MultiReader(bytes.NewReader(head), src), nil, func(text string) error {
		s.addLine(text)
		return ctx.Err()
	})
	return s, err
}
