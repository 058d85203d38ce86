// Package fixity keeps seals true. A seal states a file's digest, signs it or points into it.
//
// Before a file is replaced, each seal on it is either updated, or is the reason to
// leave the file as it is. kinds.go lists the seals, and hold.go finds those reasons.
//
// A sidecar is replaced together with its file. A list may have a million
// lines, so it is written once, at the end of the run. In place, a journal
// beside the list holds the sum of each replaced file until then.
package fixity

import (
	"path"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/container/codec"
	"github.com/redate/redate/internal/fixity/checksum"
)

// kind is what a file's name says about the seal that it may be.
type kind uint8

const (
	noSeal    kind = iota
	list           // checksums that redate updates; a sidecar is one for a single file
	bagInfo        // it has the bag's Payload-Oxum, which redate updates
	bagMark        // it makes its directory a bag
	signature      // of the file whose name it extends
	index          // of offsets in the file whose name it extends
	other          // it may hold names and digests in a form that redate does not update
	otherXML       // it is one only if it begins as METS or the like does
)

// kinds is the table of seals. The first row that fits a base name counts.
var kinds = []struct {
	kind kind
	fits func(base string) bool
}{
	{other, func(base string) bool { return codec.HasExt(base, ".xml") && namesPackage(base) }},
	{otherXML, hasExt(".xml")},
	{bagMark, func(base string) bool { return base == checksum.BagDeclaration }},
	{bagInfo, checksum.IsBagInfo},
	{signature, hasExt(signatureSuffixes...)},
	{index, hasExt(indexSuffix)},
	{list, checksum.IsListName},
	{other, hasExt(".txt", ".csv", ".tsv", ".json", ".jsonl", ".jsonld", ".yaml", ".yml", ".sfv", ".crc", ".crc32", ".lst", ".mets", ".mhl", ".dfxml")},
	{other, func(base string) bool { return path.Ext(base) == "" && base != "" }},
	{other, func(base string) bool {
		return checksum.HasMark(base) && !container.IsInputName(base) && isCompressed(base)
	}},
}

var signatureSuffixes = []string{".asc", ".gpg", ".sig", ".sign", ".minisig", ".p7s", ".sigstore", ".tsr", ".ots"}

const indexSuffix = ".gzi"

func hasExt(exts ...string) func(string) bool {
	return func(base string) bool { return codec.HasExt(base, exts...) }
}

func isCompressed(base string) bool {
	_, c := codec.SplitName(base)
	return c != codec.Plain
}

// namesPackage reports an XML file whose name suggests that it describes the files around it.
func namesPackage(base string) bool {
	base = strings.ToLower(base)
	words := []string{"mets", "manifest", "checksum", "premis", "fixity", "inventory", "files", "package", "dataset", "md5", "hash"}
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(base, word) })
}

func kindOf(base string) kind {
	for _, row := range kinds {
		if row.fits(base) {
			return row.kind
		}
	}
	return noSeal
}

// IsSealName reports whether a run may read a file of this name for its checksums.
func IsSealName(rel string) bool { return checksum.IsListName(path.Base(rel)) }
