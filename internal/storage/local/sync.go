package local

import (
	"errors"
	"os"
	"runtime"
	"slices"
	"syscall"

	"golang.org/x/sync/errgroup"

	"github.com/redate/redate/internal/storage"
)

// syncsAtOnce lets the file system serve many syncs with one journal commit.
const syncsAtOnce = 32

// syncEach calls fsync for each output.
func syncEach(outputs []storage.Output) []error {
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

// SyncFiles makes the content of written outputs durable, and returns an error or nil for each.
// syncfs is quicker for many files, but also waits for what other programs have written.
func (*Store) SyncFiles(outputs []storage.Output, mayUseSyncfs bool) []error {
	var files []*os.File
	var device uint64
	for _, output := range outputs {
		if o, isLocal := output.(*localOutput); isLocal && (files == nil || o.final.ID.Device == device) {
			files, device = append(files, o.file), o.final.ID.Device
		}
	}
	if !mayUseSyncfs || len(files) < max(manyFiles, len(outputs)) {
		return syncEach(outputs)
	}
	errs, done := syncTogether(files)
	if !done {
		return syncEach(outputs)
	}
	for i, err := range errs {
		errs[i] = cannotWrite(outputs[i].(*localOutput).name, err)
	}
	return errs
}

// SyncDirs makes the renames in local directories durable, and returns an error
// or nil for each.
func (*Store) SyncDirs(dirs []string, mayUseSyncfs bool) []error {
	if mayUseSyncfs && len(dirs) >= manyFiles && syncDirsTogether(dirs) {
		return make([]error, len(dirs))
	}
	return each(len(dirs), func(i int) error {
		if runtime.GOOS == "windows" {
			return nil // it cannot sync a directory
		}
		f, err := openDir(dirs[i])
		if errors.Is(err, os.ErrPermission) {
			return nil // a drop box, which can be written but not opened
		} else if err == nil {
			err = Sync(f)
			f.Close()
		}
		return cannotWrite(dirs[i], err)
	})
}

// syncDirsTogether reports whether one sync of their file system has made them all durable.
func syncDirsTogether(dirs []string) bool {
	f, err := openDir(dirs[0])
	if err != nil {
		return false
	}
	defer f.Close()
	first, err := Describe(f)
	isElsewhere := func(dir string) bool {
		info, err := describe(os.Stat(dir))
		return err != nil || info.ID.Device != first.ID.Device
	}
	if err != nil || slices.ContainsFunc(dirs, isElsewhere) {
		return false
	}
	errs, done := syncTogether([]*os.File{f})
	return done && errs[0] == nil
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
