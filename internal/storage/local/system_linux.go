package local

import (
	"cmp"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

func changeTime(stat *syscall.Stat_t) int64 { return stat.Ctim.Nano() }

// startWriting sends a range to the disk without waiting. A length of 0 means
// the rest. A failure shows in the sync that follows.
func startWriting(f *os.File, offset, length int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, length, unix.SYNC_FILE_RANGE_WRITE)
}

// syncTogether syncs files that share a file system, and returns an error or nil
// for each. It declines where syncfs promises less than fsync, as over a network.
func syncTogether(files []*os.File) (errs []error, done bool) {
	var system unix.Statfs_t
	if err := unix.Fstatfs(int(files[0].Fd()), &system); err != nil {
		return nil, false
	}
	switch uint32(system.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC:
	default:
		return nil, false
	}
	// Without a journal, ext4 writes inodes after it has flushed the disk's cache; fsync flushes again.
	shared := cmp.Or(unix.Syncfs(int(files[0].Fd())), files[0].Sync())
	for _, f := range files {
		// Before Linux 5.8 syncfs reports no failed write. This call does, and has nothing left to wait for.
		errs = append(errs, cmp.Or(shared, unix.SyncFileRange(int(f.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WAIT_AFTER)))
	}
	return errs, true
}
