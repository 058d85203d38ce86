package storage

import (
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows"
)

// realName returns the one name that Windows has for a file that exists. Besides links, it
// resolves junctions, substituted and mapped drives, short names, letter case and the prefix \\?\.
func realName(name string) (string, error) {
	linkless, err := filepath.EvalSymlinks(name)
	if err != nil {
		return "", err
	}
	final, err := finalName(linkless)
	if err != nil { // a device, or a file system that does not say
		return linkless, nil
	}
	plain := strings.TrimPrefix(strings.Replace(final, `\\?\UNC\`, `\\`, 1), `\\?\`)
	if same, _ := filepath.Abs(plain); same != plain { // it ends in a dot or a space, which only the prefix keeps
		return final, nil
	}
	return plain, nil
}

func finalName(name string) (string, error) {
	wide, err := windows.UTF16PtrFromString(name)
	if err != nil {
		return "", err
	}
	const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	handle, err := windows.CreateFile(wide, 0, shareAll, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_BACKUP_SEMANTICS, 0)
	if err != nil {
		return "", err
	}
	defer windows.CloseHandle(handle)
	for size := uint32(windows.MAX_PATH); ; {
		buffer := make([]uint16, size)
		if size, err = windows.GetFinalPathNameByHandle(handle, &buffer[0], size, 0); err != nil || int(size) < len(buffer) {
			return windows.UTF16ToString(buffer), err
		}
	}
}

// withoutAliases turns a name without links into the one that [Resolve] gives.
func withoutAliases(name string) string { return Resolve(name) }
