package paths

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
)

var markWord = sync.OnceValue(func() *regexp.Regexp {
	const algorithm = `md5|sha\d*|blake\d[bs]?\d*|b[23]sum|crc\d*|cksum|xxh\d*|ripemd\d*|rmd160|whirlpool|sm3`
	const other = `checksum|sums|hashes|digests|fixit(?:y|ie)|(?:tag)?manifest|mets|inventor(?:y|ie)|dataset|datapackage`
	return regexp.MustCompile(`^\d*(?:(?:` + algorithm + `)(?:sum|hash|digest)?s?|(?:` + other + `)s?)+\d*$`)
})

// HasMark reports a name with a whole word that suggests checksums. A capital after a small letter may begin a word too.
func HasMark(base string) bool {
	isMark := func(word string) bool {
		// No mark is shorter, or begins with another letter than these. The test spares most names the expression.
		word = strings.TrimLeft(word, "0123456789")
		return len(word) >= 3 && strings.IndexByte("bcdfhimrstwx", word[0]|0x20) >= 0 && word != "xml" && markWord().MatchString(strings.ToLower(word))
	}
	for word := range strings.FieldsFuncSeq(base, func(c rune) bool { return c < 0x80 && !IsAlphanumeric(byte(c)) }) {
		from := 0
		for i := 1; i < len(word); i++ {
			if 'a' <= word[i-1] && word[i-1] <= 'z' && 'A' <= word[i] && word[i] <= 'Z' {
				if isMark(word[from:i]) {
					return true
				}
				from = i
			}
		}
		if isMark(word) || from > 0 && isMark(word[from:]) {
			return true
		}
	}
	return strings.EqualFold(path.Ext(base), ".b2") || strings.EqualFold(path.Ext(base), ".b3")
}

// IsAlphanumeric reports an ASCII letter or digit.
func IsAlphanumeric(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' }

// Namesake returns the base name that a checksum file such as a.xml.md5sum or a.md5.txt extends, or "".
func Namesake(base string) string {
	base = strings.TrimSuffix(base, ".txt")
	if ext := path.Ext(base); HasMark(ext) {
		return strings.TrimSuffix(base, ext)
	}
	return ""
}

// IsAnnex reports a directory whose seals may be for the files beside it. A wider rule would
// take a copy of the delivery for one, since its lists are true of the same names.
func IsAnnex(base string) bool {
	return slices.Contains(annexNames, strings.TrimSuffix(strings.ToLower(strings.TrimLeft(base, "._")), "s"))
}

// annexNames lack a last "s".
var annexNames = strings.Fields("checksum sum md5 md5sum sha1 sha256 sha256sum sha512 hash hashe digest fixity manifest meta metadata meta-inf met premi")
