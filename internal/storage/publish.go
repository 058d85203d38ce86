package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// PublishAlone seals one output, and gives it its name durably. Many outputs
// are quicker as a batch, with [SyncFiles] and [SyncDirs].
func PublishAlone(output Output) (Stamp, error) {
	if err := sealAndSync(output); err != nil {
		return Stamp{}, err
	}
	stamp, err := output.Publish()
	if o, isLocal := output.(*localOutput); isLocal && err == nil {
		err = SyncDirs([]string{filepath.Dir(o.name)})[0]
	}
	return stamp, err
}

func sealAndSync(output Output) error {
	if err := output.Seal(); err != nil {
		return err
	}
	return SyncFiles([]Output{output})[0]
}

// WriteNew makes a file that appears whole, and never in the place of another:
// if the name is taken, the error wraps [fs.ErrExist]. The caller syncs the directory.
func (l Local) WriteNew(ctx context.Context, name string, like Model, fill func(io.Writer) error) error {
	o, err := l.create(ctx, name, like)
	if err != nil {
		return err
	}
	defer o.Discard()
	if err := fill(o); err != nil {
		return err
	}
	if err := sealAndSync(o); err != nil {
		return err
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
func (Local) Link(file, name string) error { return cannotWrite(name, os.Link(file, name)) }

// Append adds to a file, which it makes if need be, and syncs it. It follows no link.
func (Local) Append(name string, data []byte) error {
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
	return SyncDirs([]string{filepath.Dir(name)})[0]
}
