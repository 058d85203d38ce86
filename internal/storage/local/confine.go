package local

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"

	"github.com/redate/redate/internal/storage"
)

const groupRights, otherRights, readRights fs.FileMode = 0o070, 0o007, 0o055

// forAnyGroup leaves the group and the others only the rights that both have, so
// that nobody gains by a change of the group.
func forAnyGroup(mode fs.FileMode) fs.FileMode {
	shared := mode >> 3 & mode & otherRights
	return mode&^(groupRights|otherRights) | shared<<3 | shared
}

// Confine takes from a directory the rights of its group and of others that they lack in
// its source. A root is the user's own choice, so those who may read the source keep their rights in it.
func (*Store) Confine(dir, source string, isRoot bool) error {
	model, err := os.Stat(source)
	if err != nil || runtime.GOOS == "windows" {
		return nil // the walk reports it
	}
	present, err := os.Stat(dir)
	if err != nil {
		return cannotWrite(dir, err)
	}
	isShared := present.Mode()&fs.ModeSticky != 0 && model.Mode()&fs.ModeSticky == 0
	allowed := model.Mode()
	groupMatters := (allowed^forAnyGroup(allowed))&readRights != 0 && present.Mode()&(groupRights|otherRights) != 0
	if group := ownerOf(model).group; group != ownerOf(present).group {
		if !groupMatters || isShared || os.Chown(dir, -1, group) != nil {
			allowed = forAnyGroup(allowed)
		}
	}
	var excess fs.FileMode
	for _, class := range []fs.FileMode{groupRights, otherRights} {
		if !isRoot || class&readRights&^allowed != 0 {
			excess |= present.Mode() & class &^ allowed
		}
	}
	if isShared && excess&readRights != 0 {
		return fmt.Errorf("all users share %s, and %s is closed to some; write to a directory of your own", dir, source)
	}
	if isShared {
		return nil
	}
	// An access list sets the mode too, so the mode comes after it.
	if hasList := copyAccessList(dir, source); excess == 0 && !hasList {
		return nil
	}
	if err := os.Chmod(dir, present.Mode()&^excess); err != nil && excess&readRights != 0 {
		return fmt.Errorf("cannot make %s as private as %s: %w", dir, source, storage.Cause(err))
	}
	return nil
}
