// Package find says which files are seals, and what they vouch for. It changes nothing.
//
// names.go has the closed list of candidates, head.go looks at how one begins,
// and claims.go reads a seal in a form that redate does not update. docs/fixity.md is the contract.
package find

import (
	"path"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/fixity/paths"
)

// Kind is what a file's name says about the seal that it may be.
type Kind uint8

// The kinds.
const (
	None      Kind = iota
	Bag            // it makes its directory a bag
	BagInfo        // it has the bag's Payload-Oxum, which redate updates
	List           // redate updates its checksum lines; a sidecar is a list for a single file
	Signature      // of the file whose name it extends
	Index          // of offsets in the file whose name it extends
	Marked         // any other name with a mark
	Table          // it counts if a digest stands in its head
	XML            // it counts if its root is that of METS, PREMIS or DFXML
)

// NeedsTree reports a kind that counts only inside the local trees and the archives that a run was given.
func (k Kind) NeedsTree() bool { return k == Table || k == XML }

// kinds is the closed list of candidates. The first row that fits a base name counts.
var kinds = []struct {
	kind Kind
	fits func(name) bool
}{
	{None, func(n name) bool { return codec.HasExt(n.base, ".orig", ".old", ".bak", "~") }}, // a saved copy
	{None, func(n name) bool { return strings.HasPrefix(n.base, "._") || container.IsArchiveName(n.base) }},
	{Bag, func(n name) bool { return n.base == checksum.BagDeclaration }},
	{BagInfo, func(n name) bool { return checksum.IsBagInfo(n.base) }},
	{List, func(n name) bool { return n.hasMark && hasListExt(n.base) }},
	{Signature, func(n name) bool { return codec.HasExt(n.base, SignatureSuffixes...) }},
	{Index, func(n name) bool { return codec.HasExt(n.base, IndexSuffix) }},
	{Marked, func(n name) bool { return n.hasMark }},
	{Table, func(n name) bool { return codec.HasExt(n.plain, ".csv", ".tsv", ".sfv") }},
	{XML, func(n name) bool { return codec.HasExt(n.plain, ".xml", ".premis", ".dfxml") }},
}

// name is a base name, with what several rows ask of it.
type name struct {
	base    string
	plain   string // without its compression
	hasMark bool
}

// KindOf looks a base name up in the list of candidates.
func KindOf(base string) Kind {
	n := name{base: base, hasMark: paths.HasMark(base)}
	n.plain, _ = codec.SplitName(base)
	for _, row := range kinds {
		if row.fits(n) {
			return row.kind
		}
	}
	return None
}

// SignatureSuffixes extend the name of the file that is signed. A list such as SHA256SUMS.asc may be a signature too.
var SignatureSuffixes = []string{".asc", ".gpg", ".sig", ".sign", ".minisig", ".p7s", ".sigstore", ".tsr", ".ots"}

// IndexSuffix extends the name of a BGZF file.
const IndexSuffix = ".gzi"

// hasListExt reports a name that is plain text by its ending, or that ends in a mark or a date.
func hasListExt(base string) bool {
	ext := strings.ToLower(path.Ext(base))
	isDated := len(ext) > 1 && '0' <= ext[1] && ext[1] <= '9' && ext != ".7z"
	return isDated || paths.HasMark(ext) && ext != ".mets" || slices.Contains([]string{"", ".txt", ".lst", ".list", ".asc", ".tsv", ".log", ".out", ".chk", ".new"}, ext)
}
