package changelog

import (
	"cmp"
	"encoding/json"
	"iter"
	"slices"
	"sort"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/rewrite"
)

// History is an index of the in-place rewrites in a log. It keeps only their
// places, so that a log of millions of documents fits in memory.
type History struct {
	Damage     []error // the first few lines that could not be used
	Elsewhere  int64   // rewritten documents that went to another file or to stdout
	Unwanted   int64   // those that Locate has left out
	EndsMidway bool    // the log ends in the middle of a document

	HasInnerMembers bool // a document is in an archive inside an archive

	source     *source
	rewritings []Rewriting // by path, member, occurrence and place
	backups    []backupRef // by path and place
}

// Locate returns where a logged file is now, and whether it is wanted at all.
type Locate func(logged string) (path string, isWanted bool)

// Rewriting is what one run did to one document. Two names that share a hash
// cost an error at worst, as a document must have the logged content.
type Rewriting struct {
	path, member uint64 // hashes
	from, entry  int64  // where its first change and its document entry stand
	Occurrence   int    // how many members of the same name come before its document
}

// InLogOrder compares two rewritings by their places in the log.
func InLogOrder(a, b Rewriting) int { return cmp.Compare(a.entry, b.entry) }

// SameMember reports whether two rewritings of one file are of members with one name.
func (r Rewriting) SameMember(other Rewriting) bool { return r.member == other.member }

type backupRef struct {
	path  uint64
	entry int64
	first Rewriting
}

// ReadHistory reads a log, which may be compressed, or "-" for standard input. Close the result after use.
func ReadHistory(name string, locate Locate) (*History, error) {
	s, err := openSource(name)
	if err != nil {
		return nil, err
	}
	h := &History{source: s}
	if s.cut != nil {
		h.Damage = append(h.Damage, s.cut)
	}
	if err := (&indexer{History: h, locate: locate}).run(); err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

// Close closes the log.
func (h *History) Close() { h.source.close() }

// Document is what the log says of a rewriting as a whole.
type Document struct {
	Path, Member  string // the path is as it is logged
	Tree          string // the directory that the run was given, as it is logged; may be empty
	Before, After storage.Digest
}

// Document reads a rewriting's own entry.
func (h *History) Document(r Rewriting) (Document, error) {
	e, err := h.source.entryAt(r.entry)
	return Document{e.path(), e.member(), e.Tree, digestOf(e.Before), digestOf(e.After)}, err
}

// Files returns a rewriting of each file, in the log's order.
func (h *History) Files() (files []Rewriting) {
	for i, r := range h.rewritings {
		if i == 0 || r.path != h.rewritings[i-1].path {
			files = append(files, r)
		}
	}
	slices.SortFunc(files, InLogOrder)
	return files
}

// among returns the range of sorted items that have a name's hash.
func among[Item any](items []Item, name string, hashOf func(Item) uint64) (from, to int) {
	hash := xxh3.HashString(name)
	from = sort.Search(len(items), func(i int) bool { return hashOf(items[i]) >= hash })
	to = sort.Search(len(items), func(i int) bool { return hashOf(items[i]) > hash })
	return from, to
}

// Of returns a file's rewritings, by document and then oldest first.
func (h *History) Of(path string) []Rewriting {
	from, to := among(h.rewritings, path, func(r Rewriting) uint64 { return r.path })
	return h.rewritings[from:to]
}

// OfMember returns the range of a file's rewritings that are of members with a name.
func OfMember(rewritings []Rewriting, member string) (from, to int) {
	return among(rewritings, member, func(r Rewriting) uint64 { return r.member })
}

// Change is one edit of a rewriting, at an offset in the text before that run.
type Change struct {
	Offset   int64
	Old, New string
	Rule     rewrite.Rule
}

// Changes gives a rewriting's changes in their order.
func (h *History) Changes(r Rewriting) iter.Seq2[Change, error] {
	return func(yield func(Change, error) bool) {
		for line, err := range h.source.lines(r.from, r.entry) {
			var e entry
			if err != nil {
				yield(Change{}, err)
				return
			}
			if err := json.Unmarshal(line, &e); err != nil || e.Type != changeEntry || e.Offset == nil {
				continue
			}
			if !yield(Change{*e.Offset, exact(e.Old, e.OldBase64), exact(e.New, e.NewBase64), e.Rule}, nil) {
				return
			}
		}
	}
}

// Backup is a file's bytes from before one run.
type Backup struct {
	Path          string         // as it is logged
	Before, After storage.Digest // of the file as it was stored
	First         Rewriting      // the first of that run's in the file
}

// Backups returns a file's backups, oldest first.
func (h *History) Backups(path string) (backups []Backup, err error) {
	from, to := among(h.backups, path, func(b backupRef) uint64 { return b.path })
	for _, ref := range h.backups[from:to] {
		e, err := h.source.entryAt(ref.entry)
		if err != nil {
			return nil, err
		}
		backups = append(backups, Backup{exact(&e.Backup, e.BackupBase64), digestOf(e.Before), digestOf(e.After), ref.first})
	}
	return backups, nil
}
