// Package checksum reads and rewrites the .md5 and .sha256 files that stand
// beside shards.
package checksum

import (
	"crypto/md5"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"path"
	"regexp"
	"strings"
	"sync"
)

// Suffixes end the names of checksum files, in byte order.
var Suffixes = []string{".MD5", ".SHA256", ".md5", ".sha256"}

// Shard returns the name of the shard that a checksum file belongs to.
func Shard(name string) (shard string, isChecksum bool) {
	for _, suffix := range Suffixes {
		if shard, found := strings.CutSuffix(name, suffix); found {
			return shard, true
		}
	}
	return name, false
}

// NewHash returns the hash that a checksum file's name stands for.
func NewHash(name string) hash.Hash {
	if strings.EqualFold(path.Ext(name), ".md5") {
		return md5.New()
	}
	return sha256.New()
}

// MaxSize is the most bytes that a checksum file may have.
const MaxSize = 1 << 20

// File is a checksum file, with the places of one shard's sum and name in it.
type File struct {
	text      string
	sum, name span
}

type span struct{ from, to int }

// line matches "MD5(name)= hex", "MD5 (name) = hex", "hex  name", "hex *name" and "hex".
var line = sync.OnceValue(func() *regexp.Regexp {
	const sum = `([[:xdigit:]]{64}|[[:xdigit:]]{32})`
	return regexp.MustCompile(`(?m)^\x{feff}?[ \t]*(?:[\w-]+ ?\((.*)\) ?= ?` + sum + `|\\?` + sum + `(?:[ \t]+\*?(.*?))?)[ \t\r]*$`)
})

// Parse finds the line for a shard, given by its base name. The only line of a
// file counts whatever name it has, as shards get renamed.
func Parse(text, shard string) (File, error) {
	lines := line().FindAllStringSubmatchIndex(text, -1)
	for _, m := range lines {
		f := File{text, span{m[4], m[5]}, span{m[2], m[3]}}
		if m[4] < 0 {
			f.sum, f.name = span{m[6], m[7]}, span{m[8], m[9]}
		}
		if f.name.from >= 0 {
			if name := text[f.name.from:f.name.to]; name == shard || strings.HasSuffix(name, "/"+shard) {
				f.name.from = f.name.to - len(shard)
				return f, nil
			}
		}
		if len(lines) == 1 {
			return File{text: text, sum: f.sum}, nil
		}
	}
	return File{}, errors.New(`it has no line for the shard, in the form "MD5(name)= hex" or "hex  name"`)
}

// Matches reports whether the file states a sum.
func (f File) Matches(sum []byte) bool {
	return strings.EqualFold(f.text[f.sum.from:f.sum.to], hex.EncodeToString(sum))
}

// With returns the file's text with another sum and base name, in the same form.
func (f File) With(sum []byte, shard string) string {
	digits := hex.EncodeToString(sum)
	if old := f.text[f.sum.from:f.sum.to]; old != strings.ToLower(old) {
		digits = strings.ToUpper(digits)
	}
	text := f.text[:f.sum.from] + digits + f.text[f.sum.to:]
	if f.name == (span{}) || len(digits) != f.sum.to-f.sum.from {
		return text
	}
	return text[:f.name.from] + shard + text[f.name.to:]
}
