package container

import (
	"bufio"
	"bytes"
	"io"
)

// Codec is a compression format. The zero value stands for "as the input has it".
type Codec string

// The codecs. Bzip2 and XZ are only read.
const (
	Plain Codec = "none"
	Gzip  Codec = "gzip"
	Zstd  Codec = "zstd"
	Bzip2 Codec = "bzip2"
	XZ    Codec = "xz"
)

// format is a codec or an archive.
type format struct {
	name     string
	suffixes []string               // an output gets the first
	magic    string                 // how it begins
	sniff    func(head []byte) bool // in place of magic, where that is not enough

	// A codec has either decode or patch, and encode if it is written.
	tarSuffixes []string // each stands for ".tar" and a suffix
	decode      func(*bufio.Reader) (io.ReadCloser, error)
	patch       *patching
	encode      func(*Packer, io.Writer, gzipHeader) io.WriteCloser

	// An archive has a walker.
	walker walker
	// It compresses its members, so it takes no codec, and is read from its end.
	packsItself bool
}

// walker passes the members of an archive through a job.
type walker interface {
	// walk sends the archive's edits to a sink, which is nil when nothing is written.
	walk(*visit, *text, sink) error
}

// formats is the table of containers. A new one is one file and one row.
var formats = []*format{
	{name: string(Gzip), suffixes: []string{".gz", ".gzip"}, tarSuffixes: []string{".tgz"}, magic: gzipMagic, patch: &gzipPatching, encode: newGzipWriter},
	{name: string(Zstd), suffixes: []string{".zst", ".zstd"}, tarSuffixes: []string{".tzst"}, magic: zstdMagic, sniff: isZstd, decode: newZstdReader, encode: newZstdWriter},
	{name: string(Bzip2), suffixes: []string{".bz2"}, tarSuffixes: []string{".tbz2"}, sniff: isBzip2, decode: newBzip2Reader},
	{name: string(XZ), suffixes: []string{".xz"}, tarSuffixes: []string{".txz"}, magic: xzMagic, decode: newXZReader},
	{name: tarName, suffixes: []string{".tar"}, sniff: isTarHeader, walker: tarWalker{}},
	{name: zipName, suffixes: []string{".zip", ".meca"}, sniff: isZip, walker: zipWalker{}, packsItself: true},
}

// These two have no mark by which they are recognized.
var (
	plain      = &format{name: string(Plain), encode: newPlainWriter}
	rawDeflate = &format{name: zipName, patch: &deflatePatching, encode: newDeflateWriter}
)

func (f *format) isArchive() bool { return f.walker != nil }

func (f *format) recognizes(head []byte) bool {
	if f.sniff != nil {
		return f.sniff(head)
	}
	return beginsLike(head, f.magic)
}

// beginsLike reports whether head begins with magic, or is cut off within it.
func beginsLike(head []byte, magic string) bool {
	n := min(len(head), len(magic))
	return n > 0 && bytes.Equal(head[:n], []byte(magic[:n]))
}

// sniffArchive returns the archive that begins with head, or nil.
func sniffArchive(head []byte) *format {
	for _, f := range formats {
		if f.isArchive() && f.recognizes(head) {
			return f
		}
	}
	return nil
}

// sniffCodec returns the codec that begins with head, or plain.
func sniffCodec(head []byte) *format {
	for _, f := range formats {
		if !f.isArchive() && f.recognizes(head) {
			return f
		}
	}
	return plain
}

func formatNamed(name string) *format {
	for _, f := range formats {
		if f.name == name {
			return f
		}
	}
	if name == plain.name {
		return plain
	}
	return nil
}

// Writable reports whether output can be compressed with c.
func (c Codec) Writable() bool {
	f := formatNamed(string(c))
	return f != nil && f.encode != nil
}

// For returns the codec of the output, when c is asked for and the input has in.
func (c Codec) For(in Codec) Codec {
	switch {
	case c != "":
		return c
	case in.Writable():
		return in
	}
	return Gzip
}
