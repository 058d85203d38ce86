package storage

import (
	"errors"
	"os"
	"runtime"
	"syscall"

	"golang.org/x/sync/errgroup"
)

// syncsAtOnce lets the file system serve many syncs with one journal commit.
const syncsAtOnce = 32

// SyncFiles makes the content of sealed outputs durable, and returns an error
// or nil for each.
func SyncFiles(outputs []Output) []error {
	for _, output := range outputs {
		if o, isLocal := output.(*localOutput); isLocal && len(outputs) > 1 {
			startWriting(o.file, o.started, 0)
		}
	}
	return each(len(outputs), func(i int) error {
		if o, isLocal := outputs[i].(*localOutput); isLocal {
			return cannotWrite(o.name, Sync(o.file))
		}
		return nil
	})
}

// manyFiles is the number from which one sync of a file system beats one for each file.
const manyFiles = 32

// SyncBulk is [SyncFiles], but takes the whole file system at once where that
// is quicker. It then also waits for what other programs have written there.
func SyncBulk(outputs []Output) []error {
	var files []*os.File
	var device uint64
	for _, output := range outputs {
		if o, isLocal := output.(*localOutput); isLocal && (files == nil || o.sealed.ID.device == device) {
			files, device = append(files, o.file), o.sealed.ID.device
		}
	}
	if len(files) < max(manyFiles, len(outputs)) {
		return SyncFiles(outputs)
	}
	errs, done := syncTogether(files)
	if !done {
		return SyncFiles(outputs)
	}
	for i, err := range errs {
		errs[i] = cannotWrite(outputs[i].(*localOutput).name, err)
	}
	return errs
}

// SyncDirs makes the renames in local directories durable, and returns an error
// or nil for each.
func SyncDirs(dirs []string) []error {
	return each(len(dirs), func(i int) error {
		if runtime.GOOS == "windows" {
			return nil // it cannot sync a directory
		}
		f, err := os.Open(dirs[i])
		if errors.Is(err, os.ErrPermission) {
			return nil // a drop box, which can be written but not opened
		} else if err == nil {
			err = Sync(f)
			f.Close()
		}
		return cannotWrite(dirs[i], err)
	})
}

// Sync is [os.File.Sync], without an error where the file system has no such thing.
func Sync(f *os.File) error {
	if err := f.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

func each(n int, do func(i int) error) []error {
	if n == 0 {
		return nil
	}
	errs := make([]error, n)
	var group errgroup.Group
	group.SetLimit(min(syncsAtOnce, Descriptors(8)))
	for i := range n {
		group.Go(func() error { errs[i] = do(i); return nil })
	}
	_ = group.Wait()
	return errs
}
