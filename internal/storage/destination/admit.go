package destination

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/fixity/checksum"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// Record checks that the run may write a record, and keeps outputs and deletions
// off it. It is called before the run starts.
func (g *Guard) Record(ctx context.Context, name string, purpose Purpose) (Record, error) {
	if strings.Contains(name, "://") {
		return Record{}, fmt.Errorf("%s: state, logs and reports are local files", name)
	}
	r := Record{Name: name, Path: storage.Resolve(name), Local: g.stores.Local}
	if device, isDevice := local.FindDevice(name); isDevice {
		r.Device = &device
		return r, g.admitStream(ctx, name, r.Path, device.Info)
	}
	place, info, missing := entryOf(g.stores.Local, r.Path)
	kept := purposeOf(r.Path)
	switch {
	case missing == nil && info.Kind == storage.Directory:
		return r, fmt.Errorf("cannot write %s: it is a directory", name)
	case g.IsRecord(r.Path), r.Path == g.outRoot, g.entries[place] == isRecord, g.streams[info.ID], g.isNamed(r.Path, info):
		return r, fmt.Errorf("%s is given for two purposes", name)
	case missing == nil && g.wouldLose(ctx, r, info, place):
		return r, fmt.Errorf("%s looks like an input, and would be overwritten", name)
	case kept != Report && kept != purpose:
		return r, kept.isAt(name)
	case container.IsContainerName(name):
		return r, fmt.Errorf("redate writes %s as it is, and that name promises a compressed file or an archive", name)
	}
	g.records[r.Path] = true
	g.protect(r.Local, r.Path, isRecord)
	return r, nil
}

// isNamed reports a file that the command line names as something to read.
func (g *Guard) isNamed(path string, file storage.Info) bool {
	exists := file.ID != storage.FileID{}
	return slices.ContainsFunc(slices.Concat(g.reads.Paths, g.reads.Others), func(name string) bool {
		switch {
		case name == Stdin:
			info, isFile := describe(g.reads.Stdin)
			return isFile && info.ID == file.ID
		case exists:
			info, err := g.stores.Local.Stat(context.Background(), name)
			return err == nil && info.ID == file.ID
		}
		return filepath.Base(name) == filepath.Base(path) && storage.Resolve(name) == path
	})
}

// wouldLose keeps a mistake such as "--report a.xml b.xml" from destroying a file.
// What an earlier run has written may be replaced, and is not read.
// The name counts as well as the path, since a link may lead to a file that is named by its hash.
func (g *Guard) wouldLose(ctx context.Context, r Record, info storage.Info, place entry) bool {
	eitherName := func(is func(string) bool) bool { return is(r.Name) || is(r.Path) }
	switch {
	case eitherName(container.IsDocumentName) || eitherName(container.IsArchiveName):
		return true
	case info.Stamp.Size == 0 || purposeOf(r.Path) != Report || isReport(readHead(r.Path, 512)):
		return false
	}
	return eitherName(isSidecarName) || g.isRead(ctx, r.Path, place)
}

func isSidecarName(name string) bool {
	_, isSidecar := checksum.Shard(name)
	return isSidecar
}

// Purpose says what a record is for. A log or a state cannot be made again, so nothing else replaces one.
type Purpose string

// The purposes.
const (
	Report Purpose = "a report" // or a table, a summary or metrics
	Log    Purpose = "an undo log"
	State  Purpose = "a state file"
)

// purposeOf tells a log and a state by their beginnings. It gives Report for all else.
func purposeOf(path string) Purpose {
	const stateMagicAt, stateMagic = 16, "\xed\xda\x0c\xed"
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return Report
	}
	switch head := readHead(path, 4096); {
	case bytes.HasPrefix(head[min(len(head), stateMagicAt):], []byte(stateMagic)):
		return State
	case logStart.Match(head):
		return Log
	}
	return Report
}

// logStart allows for lines that a crash has cut short.
var logStart = regexp.MustCompile(`(?m)^\x00*\{"version":\d+,"type":`)

func (p Purpose) isAt(name string) error {
	return fmt.Errorf("%s is %s of redate's, and would be destroyed; choose another name", name, p)
}

// IsOwnRecord reports a local file that is a log, a state or a report, by its beginning.
func IsOwnRecord(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode().IsRegular() && !container.IsInputName(path) && (purposeOf(path) != Report || isReport(readHead(path, 512)))
}

// isReport knows the beginnings of a summary, of metrics, of a page and of a receipt.
func isReport(head []byte) bool {
	marks := []string{`"redate":`, "# HELP redate_", "<title>redate", `,"verdict":"`}
	return slices.ContainsFunc(marks, func(mark string) bool { return bytes.Contains(head, []byte(mark)) })
}

// isRead reports a file that is listed, or that lies in a tree and is read there.
func (g *Guard) isRead(ctx context.Context, path string, place entry) bool {
	if g.reads.Listed != nil {
		g.complete(ctx)
	}
	if tree, root := g.treeAround(g.stores.Local, filepath.Dir(path)); tree != "" {
		if rel, _ := storage.Within(path, root); g.reads.InTree(rel) {
			return true
		}
	}
	return g.files[place.file]
}

// Stream checks that the run may write to an open stream, which may be nil.
func (g *Guard) Stream(ctx context.Context, f *os.File) error {
	info, isFile := describe(f)
	if !isFile {
		return nil
	}
	return g.admitStream(ctx, "the output", storage.Resolve(fmt.Sprint("/dev/fd/", f.Fd())), info)
}

// admitStream is for a write through a descriptor, which reaches every name of its file.
func (g *Guard) admitStream(ctx context.Context, name, path string, info storage.Info) error {
	if info.Kind != storage.File || info.ID == (storage.FileID{}) {
		return nil
	}
	place, found, _ := entryOf(g.stores.Local, path)
	isRead := g.isNamed(path, info)
	if !isRead && info.Stamp.Size > 0 {
		isRead = g.isRead(ctx, path, entry{info.ID, place.dir}) || (info.Links > 1 || found.ID != info.ID) && g.isInATree(ctx, info.ID)
	}
	switch {
	case isRead:
		return fmt.Errorf("%s goes to %s, which the run also reads", name, path)
	case g.entries[place] == isRecord && !g.streams[info.ID]:
		return fmt.Errorf("%s is given for two purposes", path)
	}
	g.streams[info.ID], g.records[path] = true, true
	g.protect(g.stores.Local, path, isRecord)
	return nil
}

// isInATree looks at each file that is read in the local trees.
func (g *Guard) isInATree(ctx context.Context, file storage.FileID) bool {
	local := g.stores.Local
	for _, tree := range g.treeIDs {
		for found, err := range local.Walk(ctx, tree) {
			if err != nil || found.Kind != storage.File || !g.reads.InTree(found.Rel) {
				continue
			}
			if info, err := local.Lstat(found.Name); err == nil && info.ID == file {
				return true
			}
		}
	}
	return false
}
