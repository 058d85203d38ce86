package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zstd"

	"github.com/redate/redate/internal/testkit/oracle"
)

// input is a file or a directory of them, given by a recipe. The same recipe,
// with the oracle applied to each document, says what redate's output must be.
type input struct {
	name  string
	files int // 0 for a single file
	leaf  func(i int) string
	write func(w io.Writer, i int, through filter)

	packer  string // the command that compresses it; "" for that of its suffix
	members *input // the tree in a zip whose compressed bytes the recipe cannot foretell
	fixed   filter // what a sheet of fixes does to a document, if there is one
}

// packers are the commands that compress, by the suffix of what they make.
var packers = map[string]string{".gz": "gzip -6", ".zst": "zstd -3", ".xz": "xz -6 -T1"}

type filter func(doc []byte) []byte

func asItIs(doc []byte) []byte { return doc }

func rewritten(doc []byte) []byte {
	want, _ := oracle.Rewrite(doc)
	return want
}

func (in input) path(root string, i int) string {
	if in.files == 0 {
		return root
	}
	return filepath.Join(root, in.leaf(i))
}

// build makes the input unless it is there, and returns its bytes before compression.
func (b *bench) build(in input) (size int64) {
	root := b.path(in.name)
	if noted, err := os.ReadFile(root + ".size"); err == nil {
		_, err = fmt.Sscan(string(noted), &size)
		check(err)
		return size
	}
	for i := range max(in.files, 1) {
		name := in.path(root, i)
		packer, packed := packers[filepath.Ext(name)]
		if packed {
			name += ".plain"
		}
		check(os.MkdirAll(filepath.Dir(name), 0o777))
		f, err := os.Create(name)
		check(err)
		in.write(f, i, asItIs)
		check(f.Close())
		size += sizeOf(name)
		if packed {
			b.shell(fmt.Sprintf("%s <%q >%q; rm %[2]q", cmp.Or(in.packer, packer), name, in.path(root, i)))
		}
	}
	if in.members != nil {
		size = in.members.size()
	}
	check(os.WriteFile(root+".size", fmt.Append(nil, size), 0o666))
	return size
}

// generate gives each file of a directory's recipe, and writes none to disk.
func (in input) generate(take func(leaf string, data []byte)) {
	for i := range in.files {
		var data bytes.Buffer
		in.write(&data, i, asItIs)
		take(in.leaf(i), data.Bytes())
	}
}

// size is the bytes of a directory's files.
func (in input) size() (size int64) {
	in.generate(func(_ string, data []byte) { size += int64(len(data)) })
	return size
}

// verify holds an output to the oracle.
func (in input) verify(root string) {
	if in.members == nil {
		in.verifyFiles(func(i int) (fs.File, error) { return os.Open(in.path(root, i)) })
		return
	}
	archive, err := zip.OpenReader(root)
	check(err)
	defer archive.Close()
	in.members.verifyFiles(func(i int) (fs.File, error) { return archive.Open(in.members.leaf(i)) })
}

func (in input) verifyFiles(open func(i int) (fs.File, error)) {
	want := rewritten
	if in.fixed != nil {
		want = func(doc []byte) []byte { return rewritten(in.fixed(doc)) }
	}
	for i := range max(in.files, 1) {
		f, err := open(i)
		check(err)
		got := comparer{name: in.path(in.name, i), Reader: f}
		switch filepath.Ext(got.name) {
		case ".gz":
			got.Reader, err = gzip.NewReader(f)
		case ".zst":
			got.Reader, err = zstd.NewReader(f)
		}
		check(err)
		in.write(got, i, want)
		if n, err := io.Copy(io.Discard, got); n > 0 || err != nil {
			check(got.wrong())
		}
		f.Close()
	}
}

// comparer fails a write that differs from what it reads.
type comparer struct {
	name string
	io.Reader
}

func (c comparer) wrong() error { return fmt.Errorf("redate's output for %s is wrong", c.name) }

func (c comparer) Write(want []byte) (int, error) {
	got := make([]byte, len(want))
	if _, err := io.ReadFull(c, got); err != nil || !bytes.Equal(got, want) {
		return 0, c.wrong()
	}
	return len(want), nil
}

func sizeOf(root string) (size int64) {
	_ = filepath.Walk(root, func(_ string, fi fs.FileInfo, err error) error {
		if err == nil && !fi.IsDir() {
			size += fi.Size()
		}
		return nil
	})
	return size
}
