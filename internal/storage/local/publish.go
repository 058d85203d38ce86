package local

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/redate/redate/internal/storage"
)

// WriteNew makes a file that appears whole, and never in the place of another:
// if the name is taken, the error wraps [fs.ErrExist]. The caller syncs the directory.
func (l *Store) WriteNew(ctx context.Context, name string, like storage.Model, fill func(io.Writer) error) error {
	o, err := l.create(ctx, name, like)
	if err != nil {
		return err
	}
	defer o.Discard()
	if err := fill(o); err != nil {
		return err
	}
	if err := o.EndWriting(); err != nil {
		return err
	}
	if err := Sync(o.file); err != nil {
		return cannotWrite(name, err)
	}
	err = l.Link(o.file.Name(), name)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// The file system has no hard links.
	if _, err := os.Lstat(name); err == nil {
		return cannotWrite(name, fs.ErrExist)
	}
	_, err = o.Publish()
	return err
}

// Link gives a file one more name. If that is taken, the error wraps [fs.ErrExist].
func (*Store) Link(file, name string) error { return cannotWrite(name, os.Link(file, name)) }

// Append adds to a file, which it makes if need be, and syncs it. It follows no link.
func (l *Store) Append(name string, data []byte) error {
	f, err := openFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND|openNoFollow, 0o666)
	if err != nil {
		return cannotWrite(name, err)
	}
	defer f.Close()
	if _, err := f.Write(data); err != nil {
		return cannotWrite(name, err)
	}
	if err := Sync(f); err != nil {
		return cannotWrite(name, err)
	}
	return storage.SyncName(l, name)
}
