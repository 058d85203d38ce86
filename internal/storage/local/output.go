package local

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/flock"
)

const (
	tempPrefix = ".redate-tmp-"

	// writeBehind is how much is written before the disk is asked to start on it.
	// That keeps the last sync short, and with it the wait after a signal.
	writeBehind = 8 << 20
)

// localOutput is a temporary file beside its destination. Its lock tells other
// runs that it is in use.
type localOutput struct {
	buffer  *bufio.Writer // over a fileWriter; nil after EndWriting
	name    string
	like    storage.Model
	file    *os.File
	owner   owner // that the file was made with
	written int64
	started int64 // how much of that is on its way to the disk
	final   storage.Info
	unwatch func() bool
	ended   bool
}

var writeBuffers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, 32<<10) }}

// Create implements [storage.Store].
func (l *Store) Create(ctx context.Context, name string, like storage.Model) (storage.Output, error) {
	o, err := l.create(ctx, name, like)
	if err != nil {
		return nil, err
	}
	return o, nil
}

func (l *Store) create(ctx context.Context, name string, like storage.Model) (*localOutput, error) {
	f, made, err := l.createTemp(name)
	if err != nil {
		return nil, cannotWrite(name, err)
	}
	o := &localOutput{buffer: writeBuffers.Get().(*bufio.Writer), name: name, like: like, file: f, owner: made}
	o.buffer.Reset((*fileWriter)(o))
	// The goroutine that owns the file may be stuck in a read when the run has to end.
	o.unwatch = context.AfterFunc(ctx, func() {
		closeOnWindows(f)
		os.Remove(f.Name())
	})
	return o, nil
}

func cannotWrite(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", name, storage.Cause(err))
}

func (l *Store) ownPrefix() string {
	if l.Part == "" {
		return tempPrefix
	}
	return tempPrefix + l.Part + "-"
}

// tempName returns a new name in the directory of another.
func (l *Store) tempName(beside string) string {
	dir, _ := filepath.Split(beside)
	var random [8]byte
	binary.LittleEndian.PutUint64(random[:], rand.Uint64())
	return dir + l.ownPrefix() + hex.EncodeToString(random[:])
}

func (l *Store) createTemp(beside string) (*os.File, owner, error) {
	for {
		// Nobody else may read it before it has its original's mode.
		f, err := openFile(l.tempName(beside), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
		if err != nil {
			return nil, unknownOwner, err
		}
		// Between the creation and the lock, another run may take it for a leftover.
		if err := flock.Try(f); err != flock.ErrHeld {
			info, err := describe(f.Stat())
			if err != nil {
				return f, unknownOwner, nil
			} else if info.Links > 0 {
				return f, ownerOf(info.Sys), nil
			}
		}
		f.Close()
	}
}

// owner is a file's user and group.
type owner struct{ user, group int }

var unknownOwner = owner{-1, -1}

// closeOnWindows is for the moment before a rename or a removal, which Windows
// refuses for an open file. Elsewhere the file stays open, and so locked.
func closeOnWindows(f *os.File) {
	if runtime.GOOS == "windows" {
		f.Close()
	}
}

func (o *localOutput) Write(p []byte) (int, error) { return o.buffer.Write(p) }

// fileWriter is a localOutput without its buffer.
type fileWriter localOutput

func (o *fileWriter) Write(p []byte) (int, error) {
	n, err := o.file.Write(p)
	o.written += int64(n)
	if o.written-o.started >= writeBehind {
		startWriting(o.file, o.started, o.written-o.started)
		o.started = o.written
	}
	return n, cannotWrite(o.name, err)
}

func (o *localOutput) EndWriting() error {
	err := o.buffer.Flush()
	o.releaseBuffer()
	if err != nil {
		return err
	}
	if err := o.takeAttributes(); err != nil {
		return cannotWrite(o.name, err)
	}
	o.final, err = describe(o.file.Stat())
	return cannotWrite(o.name, err)
}

func (o *localOutput) takeAttributes() error {
	original, isLocal := o.like.Original.(*localFile)
	if !isLocal {
		return unlessRefused(o.file.Chmod(newFileMode &^ o.like.Limit.Otherwise))
	}
	fi := original.info.Sys
	err := copyAttributes(o.file, o.owner, original.file, fi, limited(fi.Mode(), original.file.Name(), ownerOf(fi).group, o.like.Limit))
	if err != nil || !o.like.IsCopy {
		return err
	}
	return unlessRefused(os.Chtimes(o.file.Name(), time.Time{}, fi.ModTime()))
}

func (o *localOutput) releaseBuffer() {
	if o.buffer != nil {
		o.buffer.Reset(nil)
		writeBuffers.Put(o.buffer)
		o.buffer = nil
	}
}

func (o *localOutput) Publish() (storage.Stamp, error) {
	closeOnWindows(o.file)
	if original, isLocal := o.like.Original.(*localFile); isLocal {
		closeOnWindows(original.file) // it may be the file that is replaced
	}
	if err := rename(o.file.Name(), o.name); err != nil {
		return storage.Stamp{}, cannotWrite(o.name, err)
	}
	o.ended = true
	o.unwatch()
	stamp := o.final.Stamp
	if now, err := describe(o.file.Stat()); err == nil {
		stamp.Changed = now.Stamp.Changed // the rename has moved it
	}
	o.file.Close()
	return stamp, nil
}

func (o *localOutput) Discard() {
	if o.ended {
		return
	}
	o.ended = true
	o.unwatch()
	o.releaseBuffer()
	closeOnWindows(o.file)
	os.Remove(o.file.Name())
	o.file.Close()
}

// unlessRefused drops the error of a file system or a user that may not set an attribute.
func unlessRefused(err error) error {
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}
