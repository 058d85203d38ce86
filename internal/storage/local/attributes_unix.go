//go:build linux || darwin

package local

import (
	"bytes"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/redate/redate/internal/storage"
)

const openNoFollow = unix.O_NOFOLLOW | unix.O_NONBLOCK

// newFileMode is the mode of an output that has no local original.
var newFileMode = func() fs.FileMode {
	mask := unix.Umask(0o077)
	unix.Umask(mask)
	return fs.FileMode(0o666 &^ mask)
}()

func describeInode(info *storage.Info) {
	stat := info.Sys.Sys().(*syscall.Stat_t)
	info.Links, info.Stamp.Inode, info.Stamp.Changed = uint64(stat.Nlink), stat.Ino, changeTime(stat)
	info.ID = storage.FileID{Device: uint64(stat.Dev), Inode: stat.Ino}
}

func ownerOf(fi fs.FileInfo) owner {
	stat := fi.Sys().(*syscall.Stat_t)
	return owner{int(stat.Uid), int(stat.Gid)}
}

// copyAttributes copies the owner and the extended attributes, and sets a mode, as far
// as the user and the file system permit. present is the owner that to has now.
func copyAttributes(to *os.File, present owner, from *os.File, fi fs.FileInfo, mode fs.FileMode) error {
	if wanted := ownerOf(fi); wanted != present {
		mode = setOwner(to, wanted, mode)
	}
	if err := copyExtended(int(to.Fd()), int(from.Fd())); err != nil {
		return err
	}
	return unlessRefused(to.Chmod(mode))
}

// setOwner returns as much of a mode as is safe under the owner that the file has got.
func setOwner(f *os.File, o owner, mode fs.FileMode) fs.FileMode {
	if err := f.Chown(o.user, o.group); err == nil {
		return mode
	}
	if err := f.Chown(-1, o.group); err == nil {
		return mode &^ fs.ModeSetuid
	}
	return forAnyGroup(mode) &^ (fs.ModeSetuid | fs.ModeSetgid)
}

// copyAccessList gives a directory the access list of another, and reports whether it has changed anything.
func copyAccessList(to, from string) bool {
	list := accessListOf(from)
	return len(list) > 0 && !bytes.Equal(list, accessListOf(to)) && unix.Setxattr(to, accessList, list, 0) == nil
}

func accessListOf(name string) []byte {
	list, _ := sized(func(buf []byte) (int, error) { return unix.Getxattr(name, accessList, buf) }) // most have none
	return list
}

const accessList = "system.posix_acl_access"

func copyExtended(to, from int) error {
	_ = unix.Fremovexattr(to, accessList) // inherited from the directory
	list, err := sized(func(buf []byte) (int, error) { return unix.Flistxattr(from, buf) })
	if err != nil {
		return unlessRefused(err)
	}
	names := strings.FieldsFunc(string(list), func(r rune) bool { return r == 0 })
	// The access list goes last: it may take away the right to set the others.
	if i := slices.Index(names, accessList); i >= 0 {
		names = append(slices.Delete(names, i, i+1), accessList)
	}
	for _, name := range names {
		value, err := sized(func(buf []byte) (int, error) { return unix.Fgetxattr(from, name, buf) })
		if err == nil {
			err = unix.Fsetxattr(to, name, value, 0)
		}
		if err := unlessRefused(err); err != nil {
			return err
		}
	}
	return nil
}

// sized calls get once for the size and once for the bytes.
func sized(get func([]byte) (int, error)) ([]byte, error) {
	n, err := get(nil)
	if n <= 0 {
		return nil, err
	}
	buf := make([]byte, n)
	n, err = get(buf)
	return buf[:max(n, 0)], err
}
