package verify

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

const bufferSize = 64 << 10

// content is a file or a member without its compression.
type content struct {
	*bufio.Reader
	isCompressed bool
	close        func()
}

// unpack takes off the compression that src begins with, if any.
func unpack(src io.Reader) (c content, err error) {
	stored := bufio.NewReaderSize(src, bufferSize)
	c = content{Reader: stored, close: func() {}}
	head, _ := stored.Peek(10) // a later read meets the same error
	var text io.Reader
	switch h := string(head); {
	case strings.HasPrefix(h, "\x1f\x8b"):
		text, err = newGzip(stored)
	case strings.HasPrefix(h, "BZh") && (strings.HasSuffix(h, "1AY&SY") || strings.HasSuffix(h, "\x17rE8P\x90")):
		text = bzip2.NewReader(stored)
	case strings.HasPrefix(h, "\xfd7zXZ\x00"):
		text, err = xz.NewReader(stored, 1<<30)
	case strings.HasPrefix(h, "\x28\xb5\x2f\xfd"), len(h) > 3 && h[0]>>4 == 5 && h[1:4] == "\x2a\x4d\x18":
		var z *zstd.Decoder
		if z, err = zstd.NewReader(stored, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(2<<30)); err == nil {
			text, c.close = z, z.Close
		}
	default:
		return c, nil
	}
	c.Reader, c.isCompressed = bufio.NewReaderSize(text, bufferSize), true
	return c, err
}

// paddedGzip reads gzip that zeros may follow, as on a tape.
type paddedGzip struct {
	*gzip.Reader
	src *bufio.Reader
}

func newGzip(src *bufio.Reader) (io.Reader, error) {
	z, err := gzip.NewReader(src)
	return paddedGzip{z, src}, err
}

func (z paddedGzip) Read(p []byte) (int, error) {
	z.Multistream(false)
	n, err := z.Reader.Read(p)
	for err == io.EOF {
		var c byte
		if c, err = z.src.ReadByte(); err != nil {
			break
		} else if c == 0 {
			err = io.EOF
			continue
		}
		_ = z.src.UnreadByte() // it follows a read
		err = z.Reset(z.src)
	}
	return n, err
}

// format is a kind of archive.
type format uint8

const (
	noArchive format = iota
	tarArchive
	zipArchive
)

func (c content) format() format {
	head, _ := c.Peek(512)
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return zipArchive
	}
	if len(head) == 512 && bytes.IndexByte(head, 0) >= 0 {
		if _, err := tar.NewReader(bytes.NewReader(head)).Next(); !errors.Is(err, tar.ErrHeader) && err != io.EOF {
			return tarArchive
		}
	}
	return noArchive
}

// member is one entry of an archive. Its data is valid until the next one is asked for.
type member struct {
	name   string
	header string // all that the archive says of it, but for its size and its checksum
	link   string // the member whose bytes it shares
	data   io.Reader
}

func tarMembers(src io.Reader) iter.Seq2[member, error] {
	return func(yield func(member, error) bool) {
		r := tar.NewReader(src)
		for {
			h, err := r.Next()
			if err == io.EOF { // what follows the last member is compared like one
				yield(member{header: "the end", data: nonZero{src}}, nil)
				return
			} else if err != nil {
				yield(member{}, err)
				return
			}
			h.Size, h.Format = 0, 0
			delete(h.PAXRecords, "size")
			m := member{name: h.Name, header: fmt.Sprintf("%+v", *h), data: r}
			if h.Typeflag == tar.TypeLink {
				m.link = h.Linkname
			} else if h.Typeflag == tar.TypeSymlink {
				m.link = path.Join(path.Dir(h.Name), h.Linkname)
			}
			if !yield(m, nil) {
				return
			}
		}
	}
}

// nonZero leaves out the zeros that pad a tar.
type nonZero struct{ io.Reader }

func (r nonZero) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil {
		n, err = r.Reader.Read(p)
		n = copy(p, bytes.ReplaceAll(p[:n], []byte{0}, nil))
	}
	return n, err
}

func zipMembers(src *io.SectionReader) iter.Seq2[member, error] {
	return func(yield func(member, error) bool) {
		r, err := zip.NewReader(src, src.Size())
		if err != nil {
			yield(member{}, err)
			return
		}
		for _, f := range r.File {
			m := member{name: f.Name, header: fmt.Sprint(f.Modified, f.ExternalAttrs, f.Comment)}
			if isEncrypted := f.Flags&1 != 0; isEncrypted || f.Method != zip.Store && f.Method != zip.Deflate {
				m.data, err = f.OpenRaw()
			} else {
				m.data, err = f.Open()
			}
			if f.Mode()&fs.ModeSymlink != 0 && err == nil {
				var target []byte
				target, err = io.ReadAll(io.LimitReader(m.data, bufferSize))
				m.header, m.link = m.header+string(target), path.Join(path.Dir(f.Name), string(target))
			}
			if !yield(m, err) {
				return
			}
		}
		yield(member{header: "the end" + r.Comment, data: strings.NewReader("")}, nil)
	}
}

// spool copies src to a temporary file, so that it can be read again.
func spool(src io.Reader) (copied *io.SectionReader, remove func(), err error) {
	f, err := os.CreateTemp("", "redate-verify-")
	if err != nil {
		return nil, func() {}, err
	}
	_ = os.Remove(f.Name()) // where an open file can go, not even a crash leaves it
	size, err := io.Copy(f, src)
	return io.NewSectionReader(f, 0, size), func() { _, _ = f.Close(), os.Remove(f.Name()) }, err
}
