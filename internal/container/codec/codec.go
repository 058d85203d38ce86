// Package codec takes the compression off a stream, and puts it back on after
// edits. [Layer] is the entry. This file lists the codecs.
package codec

import (
	"bufio"
	"bytes"
	"io"

	"github.com/redate/redate/internal/container/gzpatch"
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
	// Deflate has no header, and stands only inside a zip. Its messages name the zip.
	Deflate Codec = "zip"
)

// format is what is known of a codec.
type format struct {
	name        Codec
	suffixes    []string               // an output gets the first
	tarSuffixes []string               // each stands for ".tar" and a suffix
	magic       string                 // how it begins
	sniff       func(head []byte) bool // in place of magic, where that is not enough

	// A codec has either decode or patch, and encode if it is written.
	decode func(*bufio.Reader) (io.ReadCloser, error)
	patch  *patching
	encode func(*Packer, io.Writer, gzpatch.Header) io.WriteCloser
}

// formats is the table of codecs. A new one is one file and one row.
var formats = []*format{
	{name: Gzip, suffixes: []string{".gz", ".gzip"}, tarSuffixes: []string{".tgz"}, magic: gzipMagic, patch: &gzipPatching, encode: newGzipWriter},
	{name: Zstd, suffixes: []string{".zst", ".zstd"}, tarSuffixes: []string{".tzst"}, magic: zstdMagic, sniff: isZstd, decode: newZstdReader, encode: newZstdWriter},
	{name: Bzip2, suffixes: []string{".bz2"}, tarSuffixes: []string{".tbz2"}, sniff: isBzip2, decode: newBzip2Reader},
	{name: XZ, suffixes: []string{".xz"}, tarSuffixes: []string{".txz"}, magic: xzMagic, decode: newXZReader},
	{name: Deflate, patch: &deflatePatching, encode: newDeflateWriter},
	{name: Plain, encode: newPlainWriter},
}

// BeginsLike reports whether head begins with magic, or is cut off within it.
func BeginsLike(head []byte, magic string) bool {
	n := min(len(head), len(magic))
	return n > 0 && bytes.Equal(head[:n], []byte(magic[:n]))
}

// Sniff returns the codec that begins with head, or Plain.
func Sniff(head []byte) Codec {
	for _, f := range formats {
		if f.sniff != nil && f.sniff(head) || BeginsLike(head, f.magic) {
			return f.name
		}
	}
	return Plain
}

// format returns nil for a name that is no codec's.
func (c Codec) format() *format {
	for _, f := range formats {
		if f.name == c {
			return f
		}
	}
	return nil
}

// Writable reports whether output can be compressed with c.
func (c Codec) Writable() bool {
	return c != Deflate && c.format() != nil && c.format().encode != nil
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
