package checksum

import (
	"path"
	"slices"
	"strings"
)

// The files of a BagIt bag, besides its manifests.
const (
	BagDeclaration = "bagit.txt"
	BagInfo        = "bag-info.txt"
	BagPayload     = "data/"
)

// IsListName reports whether a base name is that of a checksum file: MD5SUMS,
// md5checksums.txt, manifest-sha256.txt, delivery.md5 and the like. A sidecar's name is one too.
func IsListName(base string) bool {
	hasMark := func(text string) bool {
		text = strings.ToLower(text)
		return strings.Contains(text, "checksum") || slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(text, mark) })
	}
	switch ext := strings.ToLower(path.Ext(base)); ext {
	case ".xml", ".gz": // the commonest names end the search soonest
		return false
	case "", ".txt", ".lst", ".list", ".asc", ".tsv":
		return hasMark(base)
	default:
		return hasMark(ext)
	}
}

var marks = []string{"md5", "sha1", "sha224", "sha256", "sha384", "sha512", "sha-1", "sha-256", "sha-512"}

// SignatureSuffixes end the names of the detached signatures of a list.
var SignatureSuffixes = []string{".asc", ".gpg", ".sig", ".sign", ".minisig"}
