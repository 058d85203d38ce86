//go:build !linux && !darwin

package local

import (
	"io/fs"
	"os"

	"github.com/redate/redate/internal/storage"
)

const (
	openNoFollow             = 0
	newFileMode  fs.FileMode = 0o644
)

func describeInode(info *storage.Info) { info.Links = 1 }

func ownerOf(fs.FileInfo) owner { return unknownOwner }

func copyAttributes(to *os.File, _ owner, _ *os.File, _ fs.FileInfo, mode fs.FileMode) error {
	return os.Chmod(to.Name(), mode)
}

func startWriting(*os.File, int64, int64) {}

func syncTogether([]*os.File) (errs []error, done bool) { return nil, false }

func copyAccessList(_, _ string) bool { return false }

func accessListOf(string) []byte { return nil }
