package container

import (
	"fmt"
	"path"
	"strings"
)

// SplitName takes the compression suffix off a name: "a.tgz" gives "a.tar" and Gzip.
func SplitName(name string) (string, Codec) {
	stem := strings.TrimSuffix(name, path.Ext(name))
	for _, f := range formats {
		switch {
		case f.isArchive():
		case hasExt(name, f.suffixes...):
			return stem, Codec(f.name)
		case hasExt(name, f.tarSuffixes...):
			return stem + ".tar", Codec(f.name)
		}
	}
	return name, Plain
}

// hasExt ignores letter case.
func hasExt(name string, exts ...string) bool {
	for _, ext := range exts {
		if len(name) >= len(ext) && strings.EqualFold(name[len(name)-len(ext):], ext) {
			return true
		}
	}
	return false
}

// namedArchive returns the archive that a name promises, or nil.
func namedArchive(name string) *format {
	stem, codec := SplitName(name)
	for _, f := range formats {
		if f.isArchive() && hasExt(stem, f.suffixes...) && (codec == Plain || !f.packsItself) {
			return f
		}
	}
	return nil
}

// IsDocumentName reports whether a name is that of an XML file, compressed or not.
func IsDocumentName(name string) bool {
	stem, _ := SplitName(name)
	return hasExt(stem, ".xml", ".nxml", ".jats")
}

// IsArchiveName reports whether a name is that of a tar or a zip.
func IsArchiveName(name string) bool { return namedArchive(name) != nil }

// OutputName gives a name the suffix of the codec that its content will have.
func OutputName(name string, asked Codec) string {
	stem, named := SplitName(name)
	codec, archive := asked.For(named), namedArchive(name)
	switch {
	case codec == named, archive != nil && archive.packsItself:
		return name
	case codec == Plain, !codec.Writable():
		return stem
	}
	return stem + formatNamed(string(codec)).suffixes[0]
}

// NamedCodec returns the codec that an output's name asks for, if any.
func NamedCodec(name string) Codec {
	if _, codec := SplitName(name); codec != Plain || IsDocumentName(name) || IsArchiveName(name) {
		return codec
	}
	return ""
}

// unwrittenSuffixes promise containers that redate neither reads nor writes.
var unwrittenSuffixes = []string{".7z", ".rar", ".lz", ".lz4", ".lzma", ".br", ".z", ".docx", ".xlsx", ".ods", ".epub"}

// IsContainerName reports whether a name promises any compression or archive.
func IsContainerName(name string) bool {
	_, codec := SplitName(name)
	return codec != Plain || IsArchiveName(name) || hasExt(name, unwrittenSuffixes...)
}

// checkOutputName returns an error if a name promises something other than an archive, which may be nil, under a codec.
func checkOutputName(name string, archive, codec *format) error {
	stem, namedCodec := SplitName(name)
	promised := namedArchive(stem)
	holds := "XML"
	if archive != nil {
		holds = "a " + archive.name
	}
	if codec != plain {
		holds += " under " + codec.name
	}
	wrongArchive := promised != archive && (promised != nil || IsDocumentName(name)) || hasExt(stem, unwrittenSuffixes...)
	if wrongArchive || IsContainerName(name) && namedCodec != Codec(codec.name) {
		return fmt.Errorf("the output would be %s, which is not what the name %s promises", holds, name)
	}
	return nil
}
