package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/glob"
)

// errWildcard is for a pattern without a match, which Windows calls an invalid name.
var errWildcard = errors.New("no such file or directory")

// Cause takes the operation and the path off an error, where the message names the file anyway.
func Cause(err error) error {
	switch err := err.(type) {
	case *fs.PathError:
		if glob.Native == glob.Windows && glob.HasWildcard(err.Path) {
			return errWildcard
		}
		return err.Err
	case *os.LinkError:
		return err.Err
	}
	return err
}

// IsShared reports a directory such as /tmp, in which every user may make files.
func (info Info) IsShared() bool {
	const shared = fs.ModeSticky | 0o002
	return info.Sys != nil && info.Sys.Mode()&shared == shared
}

// Unchanged returns [ErrChanged] unless a name is still the file that info describes.
//
// A file's change time also moves when another of its names is made or replaced.
// So where only that time differs, sameContent decides, if it is not nil.
func (info Info) Unchanged(ctx context.Context, store Store, name string, sameContent func() bool) error {
	if info.Sys == nil {
		return nil // S3 checks the ETag on every read
	}
	now, err := store.Stat(ctx, name)
	if err == nil && now.Stamp == info.Stamp {
		return nil
	}
	now.Stamp.Changed = info.Stamp.Changed
	if err == nil && now.Stamp == info.Stamp && sameContent != nil && sameContent() {
		return nil
	}
	return ErrChanged
}

// PublishAlone gives one written output its name durably. Many outputs are quicker as a batch.
func PublishAlone(store Store, output Output, name string) error {
	err := errors.Join(store.SyncFiles([]Output{output}, false)...)
	if err == nil {
		_, err = output.Publish()
	}
	if err != nil {
		return err
	}
	return SyncName(store, name)
}

// SyncName makes a new name durable.
func SyncName(store Store, name string) error {
	return errors.Join(store.SyncDirs([]string{filepath.Dir(name)}, false)...)
}

// SweepTree clears the leftovers in a directory and in all under it.
func SweepTree(ctx context.Context, store Store, root string) {
	for entry, err := range store.Walk(ctx, root) {
		switch {
		case err != nil:
		case entry.Kind == Leftover:
			store.Clear(entry.Name)
		case entry.Kind == Directory && InHistory(entry.Rel):
			entry.Prune()
		}
	}
}

// DigestOf returns that of a regular file, or the zero digest if it cannot be read.
func DigestOf(ctx context.Context, store Store, name string) Digest {
	if isFile, _ := store.IsFile(ctx, name); !isFile {
		return Digest{}
	}
	object, err := store.Open(ctx, name)
	if err != nil {
		return Digest{}
	}
	defer object.Close()
	hasher := xxh3.New()
	if _, err := io.Copy(hasher, object.Stream()); err != nil {
		return Digest{}
	}
	return hasher.Sum128().Bytes()
}

// Inspect asks a question about an object's content. It returns an error if a read has failed meanwhile.
func Inspect(object Object, ask func(*io.SectionReader) bool) (bool, error) {
	r := &checkedReader{src: object}
	answer := ask(io.NewSectionReader(r, 0, object.Info().Stamp.Size))
	return answer && r.err == nil, r.err
}

type checkedReader struct {
	src io.ReaderAt
	err error
}

func (r *checkedReader) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.src.ReadAt(p, offset)
	if err != nil && err != io.EOF {
		r.err = err
	}
	return n, err
}
