package state

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bbolterrors "go.etcd.io/bbolt/errors"

	"github.com/redate/redate/internal/spool"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/flock"
)

// Open locks the file, and makes it if need be. If
// another run has it, the error wraps [flock.ErrHeld].
func Open(record destination.Record, readOnly bool) (*File, error) {
	f := &File{name: record.Name, closing: make(chan struct{}), closed: make(chan error)}
	if record.Device != nil {
		return nil, fmt.Errorf("the state file %s must be a regular file", f.name)
	}
	fi, err := os.Stat(record.Path)
	isMissing := errors.Is(err, fs.ErrNotExist)
	if readOnly && (isMissing || err == nil && fi.Size() == 0) {
		return f, nil
	}
	if !readOnly {
		record.Local.Sweep(filepath.Dir(record.Path))
	}
	err = f.guarded(func() (err error) {
		if isMissing {
			err = create(record)
		}
		if err == nil {
			f.db, err = bbolt.Open(record.Path, 0o666, &bbolt.Options{Timeout: time.Millisecond, ReadOnly: readOnly, OpenFile: f.openChecked})
		}
		if err != nil {
			return err
		}
		return f.prepare()
	})
	if err != nil {
		if f.db != nil {
			if f.removed.text != nil {
				_ = writeTrailer(f.file, f.removed) // a refused file stays as it was
			}
			_ = f.guarded(f.db.Close)
		}
		return nil, err
	}
	go f.flushUntilClosed()
	return f, nil
}

// create makes an empty file appear whole. Half of one, after a crash or on a
// full disk, would stop every later run as damaged.
func create(record destination.Record) error {
	scratch, err := spool.TempFile(filepath.Dir(record.Path))
	if err != nil {
		return storage.Cause(err)
	}
	defer spool.Remove(scratch)
	if err := tryLock(scratch); err != nil {
		return err
	}
	db, err := bbolt.Open(scratch.Name(), 0o600, &bbolt.Options{NoSync: true, OpenFile: func(string, int, fs.FileMode) (*os.File, error) { return scratch, nil }})
	if err != nil {
		return storage.Cause(err)
	}
	defer db.Close()
	err = record.Local.WriteNew(context.Background(), record.Path, storage.Model{}, func(w io.Writer) error {
		return db.View(func(tx *bbolt.Tx) error {
			_, err := tx.WriteTo(w)
			return err
		})
	})
	if errors.Is(err, fs.ErrExist) {
		return nil // another run has made it
	}
	return err
}

// advice is an error that says what to do, and is no sign of damage.
type advice string

func (a advice) Error() string { return string(a) }

func tryLock(f *os.File) error {
	err := flock.Try(f)
	if err == nil || err == flock.ErrHeld {
		return err
	}
	return advice(fmt.Sprintf("its file system has no locks (%v); mount that with locks, as Lustre's flock option does, or keep the state on a local disk", err))
}

// guarded words an error, and survives the panics and faults that damage during the run causes in bbolt.
func (f *File) guarded(do func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = f.explain(err)
		}
	}()
	return do()
}

func (f *File) explain(err error) error {
	_, isAdvice := errors.AsType[advice](err)
	_, isSystem := errors.AsType[syscall.Errno](err)
	switch {
	case errors.Is(err, bbolterrors.ErrTimeout), errors.Is(err, flock.ErrHeld):
		return fmt.Errorf("%s: %w", f.name, flock.ErrHeld)
	case isAdvice, isSystem, errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("the state file %s: %w", f.name, err)
	}
	return fmt.Errorf("the state file %s is damaged or is not redate's (%v); delete it or move it away and run again: every input is then read once more, and nothing is lost", f.name, err)
}

// prepare checks the version, or gives a new file its buckets.
func (f *File) prepare() error {
	isNew := false
	err := f.db.View(func(tx *bbolt.Tx) error {
		if fi, err := f.file.Stat(); err != nil || fi.Size() < tx.Size() {
			return cmp.Or(err, errors.New("it is cut off"))
		}
		if first, _ := tx.Cursor().First(); first == nil {
			isNew = true
			return nil
		}
		meta := tx.Bucket(metaBucket)
		if meta == nil || meta.Get(versionKey) == nil {
			return errors.New("it has no version")
		}
		found := string(meta.Get(versionKey))
		if n, err := strconv.Atoi(found); err == nil && n > 1 {
			return advice(fmt.Sprintf("it has format version %q, from a newer redate; upgrade redate, or give --state another file", found))
		}
		if found != version || tx.Bucket(inputsBucket) == nil {
			return errors.New("it has no valid version, or no inputs")
		}
		return nil
	})
	if err != nil || !isNew || f.db.IsReadOnly() {
		return err
	}
	return f.update(func(tx *bbolt.Tx) error {
		meta, err := tx.CreateBucket(metaBucket)
		if err != nil {
			return err
		}
		if _, err := tx.CreateBucket(inputsBucket); err != nil {
			return err
		}
		return meta.Put(versionKey, []byte(version))
	})
}

// openChecked gives bbolt only a file that its trailer does not contradict. If bbolt is to write,
// it takes the trailer off: under the lock, and before the file is mapped, as Windows truncates no mapped file.
func (f *File) openChecked(name string, flags int, mode fs.FileMode) (*os.File, error) {
	file, err := os.OpenFile(name, flags, mode)
	if err != nil {
		return nil, storage.Cause(err)
	}
	var found trailer
	if err = tryLock(file); err == nil {
		found, err = checkTrailer(file)
	}
	if err == nil && found.text != nil && flags&os.O_RDWR != 0 {
		f.removed, err = found, cmp.Or(file.Truncate(found.at), file.Sync())
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	f.file = file
	return file, nil
}
