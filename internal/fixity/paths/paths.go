// Package paths has the one rule for the paths in a seal, and the words in a name that suggest checksums.
// The rewrite and verify share it, so it imports no code that reads documents.
package paths

import (
	"context"
	"net/url"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// Key stands for a full path. Paths that differ only in how their accents are composed have one key.
func Key(file string) uint64 { return xxh3.HashString(norm.NFC.String(file)) }

// Base returns the last part of a full path.
func Base(file string) string { return path.Base(filepath.ToSlash(file)) }

// Files says which files exist.
type Files interface {
	// Find returns the full path of the file to which a path with slashes leads from a directory.
	Find(dir, name string) (file string, found bool)
}

// Place is where a seal stands.
type Place struct {
	Dir   string // resolved
	Files Files
}

// urlStart finds a URL's scheme and its host. It takes a drive for a host too.
var urlStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)^([a-z][a-z0-9+.-]+):(?://([^/\\]*))?`) })

// Local returns the path in a file: URL of this machine, and a text that is no URL as it is. It reports false for any other URL.
func Local(name string) (_ string, isLocal bool) {
	if !strings.Contains(name, ":") {
		return name, true
	}
	start := urlStart().FindStringSubmatch(name)
	if start == nil || !strings.EqualFold(start[1], "file") {
		return name, start == nil || !strings.Contains(start[0], "//")
	}
	switch host, rest := start[2], name[len(start[0]):]; {
	case host == "" || strings.EqualFold(host, "localhost"):
		return rest, true
	case host == "." || strings.HasSuffix(host, ":"):
		return host + rest, true
	}
	return name, false
}

// File is the one rule for the paths in a seal. A path is about the file to which it leads. If it leads to none,
// it is about the file under the seal's directory that its longest tail names. A URL of another machine is about the copy there.
func (p Place) File(name string) (file string, found bool) {
	if name, isLocal := Local(name); isLocal {
		return p.Longest(name, `/\`)
	} else if scheme, rest, _ := strings.Cut(name, "://"); strings.EqualFold(scheme, "file") {
		return p.Leads(rest) // METS files write file://objects/a.xml for a relative path
	}
	return p.Files.Find(p.Dir, name) // only in S3 can it lead to a file of the run
}

// Longest returns the file to which a text leads, or else its longest ending after one of some separators.
func (p Place) Longest(text, separators string) (file string, found bool) {
	file, _, found = p.longest(text, separators)
	return file, found
}

// longest also returns what stands before that ending.
func (p Place) longest(text, separators string) (file, head string, found bool) {
	for from := 0; ; {
		file, found = p.Leads(text[from:])
		at := strings.IndexAny(text[from:], separators)
		if found || at < 0 {
			return file, text[:from], found
		}
		from += at + 1
	}
}

// followsColumn reports a name that is more columns and then a path, as in the line "digest size path".
func (p Place) followsColumn(name string) bool {
	const columnEnds = " \t,;|"
	if !strings.ContainsAny(name, columnEnds) {
		return false
	}
	_, head, _ := p.longest(name, columnEnds+`/\`)
	return strings.TrimRight(head, columnEnds) != head
}

// Leads tries a path as it is written, then with the slashes and the code page of Windows, and then without the escapes of URLs and bags.
func (p Place) Leads(name string) (file string, found bool) {
	if file, found = p.Files.Find(p.Dir, name); !found && IsAnnex(Base(p.Dir)) {
		file, found = p.Files.Find(storage.Parent(p.Dir), name)
	}
	if !found && strings.Contains(name, `\`) {
		return p.Leads(strings.ReplaceAll(name, `\`, "/"))
	}
	if !found && !utf8.ValidString(name) {
		name, _ = charmap.Windows1252.NewDecoder().String(name) // it replaces what is not valid
		return p.Leads(name)
	}
	if !found && strings.Contains(name, "%") {
		if plain, err := url.PathUnescape(name); err == nil {
			return p.Leads(plain)
		}
	}
	return file, found
}

// leadsInside reports a path that leads to a file under the seal's directory.
func (p Place) leadsInside(name string) bool {
	file, found := p.Leads(name)
	_, isInside := storage.Within(file, p.Dir)
	return found && isInside
}

// Lines returns the rule for the lines of a checksum file with a base name. It gives a line's file, and the
// algorithms that its sum may be of. Where it finds no file, it gives the path as it is written.
func (p Place) Lines(base string) func(checksum.Line) (file string, algorithms checksum.Set, found bool) {
	family, hasFamily := checksum.Family(base)
	_, isSidecar := checksum.Shard(base)
	own, hasOwn := p.Files.Find(p.Dir, Namesake(base))
	return func(line checksum.Line) (string, checksum.Set, bool) {
		name, algorithms := line.Name(), line.Algorithms(family, hasFamily)
		if hasOwn && (name == "" || name == "-" || isSidecar && path.Base(name) == Base(own) && !p.leadsInside(name)) {
			return own, algorithms, true
		}
		if afterMode := line.NameAfterMode(); afterMode != "" {
			_, isWhole := p.Leads(name)
			if file, found := p.File(afterMode); found && !isWhole {
				return file, 0, true
			}
		}
		file, found := p.File(name)
		switch {
		case found && !p.followsColumn(name):
			return file, algorithms, true
		case hasOwn && isSidecar: // shards get renamed
			return own, algorithms, true
		}
		return storage.Under(p.Dir, path.Clean(name)), algorithms, false
	}
}

// Climb takes the dots out of a relative path, and returns it with the directory from which it then goes down.
func Climb(dir, name string) (string, string) {
	name = path.Clean(name)
	for ; strings.HasPrefix(name, "../") && dir != ""; name = name[len("../"):] {
		dir = storage.Parent(dir)
	}
	return dir, name
}

// Listed is the [Files] of an archive or a prefix: the keys of their full paths, sorted.
type Listed []uint64

// Find implements [Files].
func (l Listed) Find(dir, name string) (string, bool) {
	if !storage.IsS3URL(name) {
		name = storage.Under(Climb(dir, name))
	}
	_, found := slices.BinarySearch(l, Key(name))
	return name, found
}

// Disk is the [Files] of a store with directories. It is safe for concurrent use. It lists each directory
// that a path starts from, so that a word which is no path costs no system call.
type Disk struct {
	Store  storage.Store
	listed sync.Map // a Listed of base names for each directory; those of directories and links end in a slash
}

// Find implements [Files].
func (d *Disk) Find(dir, name string) (string, bool) {
	if file := filepath.FromSlash(name); filepath.IsAbs(file) {
		if !d.isFile(file) {
			return "", false
		}
		return storage.Under(storage.Resolve(filepath.Dir(file)), filepath.Base(file)), true
	}
	dir, name = Climb(dir, name)
	first, _, isDeep := strings.Cut(name, "/")
	if isDeep {
		first += "/"
	}
	if _, found := slices.BinarySearch(d.list(dir), Key(first)); !found {
		return "", false
	}
	file := storage.Under(dir, name)
	return file, !isDeep || d.isFile(file) || !norm.NFD.IsNormalString(name) && d.isFile(storage.Under(dir, norm.NFD.String(name))) ||
		!norm.NFC.IsNormalString(name) && d.isFile(storage.Under(dir, norm.NFC.String(name)))
}

func (d *Disk) isFile(file string) bool {
	isFile, _ := d.Store.IsFile(context.Background(), file) // a file that cannot be reached is not changed either
	return isFile
}

func (d *Disk) list(dir string) (names Listed) {
	if known, found := d.listed.Load(dir); found {
		return known.(Listed)
	}
	children, _ := d.Store.List(dir) // likewise
	for _, c := range children {
		if c.Kind != storage.Directory {
			names = append(names, Key(c.Name))
		}
		if c.Kind != storage.File {
			names = append(names, Key(c.Name+"/"))
		}
	}
	slices.Sort(names)
	d.listed.Store(dir, names)
	return names
}
