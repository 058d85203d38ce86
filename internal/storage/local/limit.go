package local

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/redate/redate/internal/storage"
)

// gate is whom a directory keeps out.
type gate struct {
	group  int
	denied fs.FileMode // all the bits of each class in which somebody may not list it or enter it
	list   []byte      // its access list
}

func gateOf(dir string) (gate, error) {
	fi, err := os.Stat(dir)
	if err != nil {
		return gate{}, err
	}
	g := gate{group: ownerOf(fi).group, list: accessListOf(dir)}
	for _, class := range []fs.FileMode{groupRights, otherRights} {
		if class&readRights&^fi.Mode() != 0 {
			g.denied |= class
		}
	}
	// Linux stores a version, and then entries of a tag, the rights and an id.
	const namedUser, owningGroup, namedGroup, listAndEnter = 2, 4, 8, 5
	for at := 4; at+8 <= len(g.list); at += 8 {
		switch tag := binary.LittleEndian.Uint16(g.list[at:]); {
		case g.list[at+2]&listAndEnter == listAndEnter:
		case tag == owningGroup:
			g.denied |= groupRights
		case tag == namedUser, tag == namedGroup: // who may be in either class
			g.denied |= groupRights | otherRights
		}
	}
	return g, nil
}

// covers reports whether g keeps out everybody whom other does.
func (g gate) covers(other gate) bool {
	isAlike := g.group == other.group && bytes.Equal(g.list, other.list)
	return other.denied == 0 || other.denied&^g.denied == 0 && (isAlike || g.list == nil && g.denied == groupRights|otherRights)
}

// Limit implements [storage.Store]. A file loses nothing if its new directory is as closed as its old one.
func (*Store) Limit(from, to string) storage.Limit {
	source, err := gateOf(from)
	if err != nil || source.denied == 0 || runtime.GOOS == "windows" {
		return storage.Limit{} // reading the file fails too
	}
	if target, err := gateOf(to); err == nil && target.covers(source) {
		return storage.Limit{}
	}
	return storage.Limit{Group: source.group, InGroup: source.denied, Otherwise: groupRights | otherRights}
}

// KeepPrivate takes all rights from the group and from others, for a local output that is still being written.
func KeepPrivate(output storage.Output) {
	if o, isLocal := output.(*localOutput); isLocal {
		o.like.Limit = storage.Limit{InGroup: groupRights | otherRights, Otherwise: groupRights | otherRights}
	}
}

// DirOf returns the directory in which a local file was opened, or "" for any other object.
func DirOf(object storage.Object) string {
	if f, isLocal := object.(*localFile); isLocal {
		dir, _ := filepath.Split(f.file.Name())
		return dir + "."
	}
	return ""
}

// limited returns the mode that a limit leaves to a file, given the group that it has.
func limited(mode fs.FileMode, name string, group int, limit storage.Limit) fs.FileMode {
	if limit.InGroup == limit.Otherwise || group == limit.Group && accessListOf(name) == nil {
		return mode &^ limit.InGroup
	}
	return mode &^ limit.Otherwise
}

// Restrict applies a limit to a directory.
func (*Store) Restrict(dir string, limit storage.Limit) error {
	if limit == (storage.Limit{}) {
		return nil
	}
	fi, err := os.Stat(dir)
	if err != nil {
		return cannotWrite(dir, err)
	}
	if mode := limited(fi.Mode(), dir, ownerOf(fi).group, limit); mode != fi.Mode() {
		if err := os.Chmod(dir, mode); err != nil {
			return fmt.Errorf("cannot make %s as private as its source: %w", dir, storage.Cause(err))
		}
	}
	return nil
}
