package checksum

import (
	"errors"
	"path"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/redate/redate/internal/text"
)

// Suffixes end the names of sidecars, the checksum files that stand beside shards. Any other checksum file is a list.
var Suffixes = []string{".MD5", ".SHA1", ".SHA256", ".SHA512", ".md5", ".sha1", ".sha256", ".sha512"}

// Shard returns the name of the shard that a sidecar belongs to.
func Shard(name string) (shard string, isSidecar bool) {
	for _, suffix := range Suffixes {
		if shard, found := strings.CutSuffix(name, suffix); found {
			return shard, true
		}
	}
	return name, false
}

// MaxSidecar is the most bytes that a sidecar may have.
const MaxSidecar = 1 << 20

// Sidecar is the text of a sidecar, around the line for its shard.
type Sidecar struct {
	Line
	Shared        bool // it has lines for other files too
	before, after string
	encoding      encoding.Encoding
	shard         string // empty if the line has another name
}

// ParseSidecar finds the line for a shard, given by its base name. A line without a directory
// comes first. The only line of a file counts whatever name it has, as shards get renamed.
func ParseSidecar(stored, shard string) (Sidecar, error) {
	enc := text.EncodingOf([]byte(stored))
	content, _ := enc.NewDecoder().String(stored) // it replaces what is not valid
	var found Sidecar
	var lines, at int
	for lineText := range strings.Lines(content) {
		line, isLine := ParseLine(lineText)
		s := Sidecar{Line: line, before: content[:at], after: content[at+len(lineText):], encoding: enc}
		at += len(lineText)
		if isLine && (line.Name() == shard || strings.HasSuffix("/"+slashed(line), "/"+shard)) {
			s.shard = shard
		} else if !isLine || line.nameFirst {
			continue
		}
		lines++
		if found.shard == "" || s.shard != "" && slashed(line) == shard && slashed(found.Line) != shard {
			found = s
		}
	}
	if found.shard == "" && lines != 1 {
		return Sidecar{}, errors.New(`it has no line for the shard, in the form "MD5(name)= hex" or "hex  name"`)
	}
	found.Shared = lines > 1
	return found, nil
}

// slashed returns a line's name as a clean path with slashes.
func slashed(l Line) string { return path.Clean(strings.ReplaceAll(l.Name(), `\`, "/")) }

// With returns the file's text with another sum of the same length, and another base name of the shard.
func (s Sidecar) With(sum []byte, shard string) string {
	var r Rename
	if s.shard != "" {
		r = Rename{s.shard, shard}
	}
	stored, _ := s.encoding.NewEncoder().String(s.before + s.Line.With(sum, r) + s.after) // UTF-16 has every character
	return stored
}
