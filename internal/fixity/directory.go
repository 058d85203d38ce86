package fixity

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
)

// isAnnex reports a directory whose seals may be for the files beside it. A wider rule would
// take a copy of the delivery for one, since its lists are true of the same names.
func isAnnex(base string) bool {
	return slices.Contains(annexNames, strings.TrimSuffix(strings.ToLower(strings.TrimLeft(base, "._")), "s"))
}

// annexNames lack a last "s".
var annexNames = strings.Fields("checksum sum md5 md5sum sha1 sha256 sha256sum sha512 hash hashe digest fixity manifest meta metadata meta-inf met premi")

// isAnnexed reports a file of an annex that may be such a seal.
func isAnnexed(base string) bool { return kindOf(base) == list || kindOf(base) == other }

// addDirectory is [Index.add] where directories can be listed.
func (x *Index) addDirectory(ctx context.Context, store storage.Store, dir string, children []storage.Child, outer *scope) *scope {
	var annexed []string
	for _, c := range children {
		if c.Kind != storage.Directory || !isAnnex(c.Name) {
			continue
		}
		inside, _ := store.List(storage.Under(dir, c.Name)) // a walk reports what cannot be listed
		for _, file := range inside {
			if file.Kind == storage.File && isAnnexed(file.Name) {
				annexed = append(annexed, c.Name+"/"+file.Name)
			}
		}
	}
	return x.add(ctx, store, dir, children, annexed, outer)
}

// addFlat is [Index.add] for all the possible seals of an archive or a prefix, by their paths with slashes.
// It returns the scopes by their directories, which end in a slash, and which resolve makes names of.
func (x *Index) addFlat(ctx context.Context, store storage.Store, names []string, resolve func(dir string) string) map[string]*scope {
	children, annexed := map[string][]storage.Child{}, map[string][]string{}
	note := func(dir string, files ...storage.Child) {
		if children[dir] == nil { // a directory stands for the files that are no seals
			children[dir] = []storage.Child{{Kind: storage.Directory}}
		}
		children[dir] = append(children[dir], files...)
	}
	slices.Sort(names)
	for _, name := range names {
		dir, base := path.Split(name)
		note(dir, storage.Child{Name: base, Kind: storage.File})
		if above, annex := path.Split(strings.TrimSuffix(dir, "/")); isAnnex(annex) && isAnnexed(base) {
			note(above)
			annexed[above] = append(annexed[above], annex+"/"+base)
		}
	}
	scopes := map[string]*scope{}
	for _, dir := range slices.Sorted(maps.Keys(children)) {
		scopes[dir] = x.add(ctx, store, resolve(dir), children[dir], annexed[dir], nearest(scopes, dir))
	}
	return scopes
}

// mostSniffed is how many XML files a directory may have, for each to be looked at as a possible seal.
const mostSniffed = 32

// add notes the seals among the children of a resolved directory. It returns the directory's scope.
// annexed has the relative paths of the possible seals in its annexes.
func (x *Index) add(ctx context.Context, store storage.Store, dir string, children []storage.Child, annexed []string, outer *scope) *scope {
	f := &folder{store: store, dir: dir, named: map[string]*List{}, ownPrefix: filepath.Base(dir) + "/"}
	s := &scope{outer: outer, store: store, dir: dir, others: slices.DeleteFunc(annexed, func(rel string) bool { return x.isMirror() && x.Omits(storage.Under(dir, rel)) })}
	var plain shards
	var documents []string
	hasDirectory := false
	for _, c := range children {
		if c.Name == filepath.Base(dir) || !store.Traits().HasDirectories {
			f.ownPrefix = ""
		}
		hasDirectory = hasDirectory || c.Kind == storage.Directory
		if c.Kind == storage.Leftover && strings.HasPrefix(c.Name, journalPrefix) {
			f.journals = append(f.journals, c.Name)
		}
		if c.Kind != storage.File && c.Kind != storage.Link {
			continue
		}
		isSidecar, kind := plain.hasShard(c.Name, c.Kind == storage.File), kindOf(c.Name)
		switch {
		case kind == noSeal:
		case kind == otherXML && len(documents) <= mostSniffed:
			documents = append(documents, c.Name)
		case kind == bagMark:
			f.isBag = true
		case kind != otherXML:
			x.addSeal(ctx, f, s, c, kind, isSidecar)
		}
	}
	if len(documents) <= mostSniffed && (len(documents) > 1 || hasDirectory) && !store.Traits().IsRemote {
		s.others = append(s.others, documents...)
	}
	if !f.isBag {
		f.lists = slices.DeleteFunc(f.lists, (*List).isBagInfo)
	}
	if len(s.others)+len(s.marks)+len(f.lists) == 0 {
		return outer
	}
	f.scope = s
	for _, l := range f.lists {
		f.named[l.base] = l
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	if len(f.lists) > 0 && x.folders[dir] == nil {
		x.folders[dir] = f
	}
	return s
}

func (x *Index) addSeal(ctx context.Context, f *folder, s *scope, c storage.Child, kind kind, isSidecar bool) {
	name := storage.Under(f.dir, c.Name)
	isOmitted := x.Omits(name)
	if isOmitted && !x.traits.InPlace {
		return
	}
	if kind == signature || kind == index {
		s.marks = append(s.marks, c.Name)
		if kind == index || !checksum.IsListName(c.Name) { // as SHA256SUMS.asc may be
			return
		}
	}
	if c.Kind == storage.Link {
		if isFile, _ := f.store.IsFile(ctx, name); !isFile {
			return
		}
		// Several shards may link to one file of many lines, which is then a list.
		isSidecar = isSidecar && !isShared(ctx, f.store, name)
	}
	if kind == other {
		s.others = append(s.others, c.Name)
	} else if !isSidecar || isOmitted {
		l := &List{Path: name, folder: f, base: c.Name}
		if isOmitted {
			l.frozen = &Hold{Seal: name, Reason: "holds its checksum, and --omit keeps redate from updating that"}
		}
		f.lists = append(f.lists, l)
	}
}

// shards tells a sidecar from a list, among names that come in byte order.
type shards struct{ open []string } // each is a prefix of the next

// hasShard reports whether a name is a sidecar of one that has come before it, and that could be a shard.
func (s *shards) hasShard(name string, mayBeShard bool) bool {
	for len(s.open) > 0 && !strings.HasPrefix(name, s.open[len(s.open)-1]) {
		s.open = s.open[:len(s.open)-1]
	}
	found := false
	if len(s.open) > 0 {
		shard, isSidecar := checksum.Shard(name)
		found = isSidecar && slices.Contains(s.open, shard) && !checksum.IsListName(path.Base(shard))
	}
	if mayBeShard {
		s.open = append(s.open, name)
	}
	return found
}
