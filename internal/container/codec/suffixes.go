package codec

import (
	"path"
	"strings"
)

// SplitName takes the compression suffix off a name: "a.tgz" gives "a.tar" and Gzip.
func SplitName(name string) (string, Codec) {
	stem := strings.TrimSuffix(name, path.Ext(name))
	for _, f := range formats {
		switch {
		case HasExt(name, f.suffixes...):
			return stem, f.name
		case HasExt(name, f.tarSuffixes...):
			return stem + ".tar", f.name
		}
	}
	return name, Plain
}

// HasExt ignores letter case.
func HasExt(name string, exts ...string) bool {
	for _, ext := range exts {
		if len(name) >= len(ext) && strings.EqualFold(name[len(name)-len(ext):], ext) {
			return true
		}
	}
	return false
}

// Suffix returns what ends the name of a file that is written with c.
func (c Codec) Suffix() string {
	if f := c.format(); f != nil && len(f.suffixes) > 0 {
		return f.suffixes[0]
	}
	return ""
}

// NamesOf returns a name with each compression suffix, and without one.
func NamesOf(stem string) []string {
	names := []string{stem}
	for _, f := range formats {
		for _, suffix := range f.suffixes {
			names = append(names, stem+suffix)
		}
		for _, suffix := range f.tarSuffixes {
			names = append(names, strings.TrimSuffix(stem, ".tar")+suffix)
		}
	}
	return names
}
