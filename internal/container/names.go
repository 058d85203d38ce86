package container

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container/codec"
)

// namedArchive returns the archive that a name promises, or nil.
func namedArchive(name string) *archive {
	stem, compression := codec.SplitName(name)
	for _, f := range archives {
		if codec.HasExt(stem, f.suffixes...) && (compression == codec.Plain || !f.packsItself) {
			return f
		}
	}
	return nil
}

// IsDocumentName reports whether a name is that of an XML file, compressed or not.
func IsDocumentName(name string) bool {
	stem, _ := codec.SplitName(name)
	return codec.HasExt(stem, documentSuffixes...)
}

var documentSuffixes = []string{".xml", ".nxml", ".jats"}

// NamesWithStem returns the names, in lower case after the stem, that have a [Stem].
func NamesWithStem(stem string) []string {
	names, suffixes := codec.NamesOf(stem), slices.Clone(documentSuffixes)
	for _, f := range archives {
		suffixes = append(suffixes, f.suffixes...)
	}
	for _, suffix := range suffixes {
		names = append(names, codec.NamesOf(stem+suffix)...)
	}
	return names
}

// IsArchiveName reports whether a name is that of a tar or a zip.
func IsArchiveName(name string) bool { return namedArchive(name) != nil }

// OutputName gives a name the suffix of the codec that its content will have.
func OutputName(name string, asked codec.Codec) string {
	stem, named := codec.SplitName(name)
	compression, archive := asked.For(named), namedArchive(name)
	if compression == named || archive != nil && archive.packsItself {
		return name
	}
	return stem + compression.Suffix()
}

// Stem returns a name without the suffixes of its compression and of XML or an archive.
func Stem(name string) string {
	stem, _ := codec.SplitName(name)
	if IsInputName(stem) {
		return strings.TrimSuffix(stem, path.Ext(stem))
	}
	return stem
}

// Namesakes returns the names to which [OutputName] gives one output, with their compression suffixes in lower case.
func Namesakes(output string, asked codec.Codec) []string {
	stem, _ := codec.SplitName(output)
	return slices.DeleteFunc(codec.NamesOf(stem), func(name string) bool { return OutputName(name, asked) != output })
}

// NamedCodec returns the codec that an output's name asks for, if any.
func NamedCodec(name string) codec.Codec {
	if _, compression := codec.SplitName(name); compression != codec.Plain || IsDocumentName(name) || IsArchiveName(name) {
		return compression
	}
	return ""
}

// unwrittenSuffixes promise containers that redate neither reads nor writes.
var unwrittenSuffixes = []string{".7z", ".rar", ".lz", ".lz4", ".lzma", ".br", ".z", ".docx", ".xlsx", ".ods", ".epub"}

// IsContainerName reports whether a name promises any compression or archive.
func IsContainerName(name string) bool {
	_, compression := codec.SplitName(name)
	return compression != codec.Plain || IsArchiveName(name) || codec.HasExt(name, unwrittenSuffixes...)
}

// checkOutputName returns an error if a name promises something other than an archive, which may be nil, under a codec.
func checkOutputName(name string, archive *archive, compression codec.Codec) error {
	stem, namedCodec := codec.SplitName(name)
	promised := namedArchive(stem)
	holds := "XML"
	if archive != nil {
		holds = "a " + archive.name
	}
	if compression != codec.Plain {
		holds += " under " + string(compression)
	}
	wrongArchive := promised != archive && (promised != nil || IsDocumentName(name)) || codec.HasExt(stem, unwrittenSuffixes...)
	if wrongArchive || IsContainerName(name) && namedCodec != compression {
		return fmt.Errorf("the output would be %s, which is not what the name %s promises", holds, name)
	}
	return nil
}

// IsInputName reports whether a file of this name is opened when it is found in a directory.
func IsInputName(name string) bool { return IsDocumentName(name) || IsArchiveName(name) }
