package checksum

import (
	"path"
	"slices"
	"strings"
)

// The files of a BagIt bag, besides its manifests.
const (
	BagDeclaration = "bagit.txt"
	BagPayload     = "data/"
)

// IsBagInfo reports the file that holds a bag's Payload-Oxum. It had another name before BagIt 0.96.
func IsBagInfo(base string) bool { return base == "bag-info.txt" || base == "package-info.txt" }

// IsListName reports whether a base name is that of a checksum file: MD5SUMS, B2SUMS.2024-05-01,
// md5checksums.txt, manifest.txt, delivery.md5 and the like. A sidecar's name is one too.
func IsListName(base string) bool {
	switch ext := strings.ToLower(path.Ext(base)); ext {
	case ".xml", ".gz": // the commonest names end the search soonest
		return false
	case "", ".txt", ".lst", ".list", ".asc", ".tsv", ".log", ".out", ".chk", ".old", ".new", ".bak", ".orig":
		return HasMark(base)
	default:
		isDated := len(ext) > 1 && '0' <= ext[1] && ext[1] <= '9' && ext != ".7z"
		return HasMark(ext) || ext == ".b2" || ext == ".sha" || isDated && HasMark(base)
	}
}

// HasMark reports a word in a name that suggests checksums.
func HasMark(name string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(name, mark) })
}

var marks = []string{"md5", "sha1", "sha2", "sha3", "sha5", "sha-", "blake", "sum", "manifest", "hash", "digest", "fixity"}
