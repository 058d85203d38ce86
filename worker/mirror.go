package worker

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/worker/internal/container"
)

// mirror is what the planner remembers about the destinations.
type mirror struct {
	taken  reservations
	nested []directory     // those that the walk is in, outermost first
	ready  map[string]bool // directories that exist and are swept
}

// reservations map destinations to their inputs, as hashes.
type reservations map[Digest]uint64

type directory struct {
	rel   string
	taken reservations
}

// takenIn forgets the directories that the walk has left, as it does not come back.
func (m *mirror) takenIn(rel string) reservations {
	m.nested = slices.DeleteFunc(m.nested, func(d directory) bool { return !strings.HasPrefix(rel, d.rel) })
	if len(m.nested) == 0 || m.nested[len(m.nested)-1].rel != rel {
		m.nested = append(m.nested, directory{rel, reservations{}})
	}
	return m.nested[len(m.nested)-1].taken
}

const maxReady = 4096

func (m *mirror) markReady(dir string) {
	if m.ready == nil || len(m.ready) == maxReady {
		m.ready = map[string]bool{}
	}
	m.ready[dir] = true
}

func (p *planner) sweepOnce(dir string) {
	if !p.ready[dir] && !p.dry {
		p.local.Sweep(dir)
		p.markReady(dir)
	}
}

// place names a task's output. repeated says that the same input has had it already.
func (p *planner) place(t *task) (repeated bool, err error) {
	switch p.config.Mode {
	case Inspect, ToStream:
		return false, nil
	case InPlace:
		t.outStore, t.outName = p.local, t.path
		return p.take(t)
	}
	if t.outStore, err = p.store(p.config.Output, p.writes); err != nil {
		return false, err
	}
	if p.outIsFile {
		if t.outName = p.outPath; !storage.IsS3(t.outName) {
			p.sweepOnce(filepath.Dir(t.outName))
		}
		return false, nil
	}
	rel := t.Rel
	if t.opens {
		rel = container.OutputName(rel, p.config.Compress)
	}
	if t.outName, err = t.outStore.Join(p.outPath, rel); err != nil {
		return false, err
	}
	for _, tree := range append(p.trees[:len(p.trees):len(p.trees)], t.path) {
		if within(t.outName, tree) {
			return false, fmt.Errorf("its output %s would overwrite an input; choose another -o, or use -w", t.outName)
		}
	}
	if clean := path.Clean(t.Rel); clean != t.Rel && !storage.IsS3(t.outName) { // a key such as a//b
		twin := strings.TrimSuffix(t.Name, t.Rel) + clean
		if info, err := t.store.Stat(p.ctx, twin); err == nil && info.Kind == storage.File {
			return false, fmt.Errorf("its output %s belongs to %s", t.outName, twin)
		}
	}
	if repeated, err = p.take(t); repeated || err != nil {
		return repeated, err
	}
	if p.inPart(t.Rel) {
		_, err = p.outputDir(path.Dir(rel), "")
	}
	return false, err
}

// take reserves a task's destination. Within one tree, two inputs meet only in
// one directory and by a change of suffix, so millions of files cost no memory.
func (p *planner) take(t *task) (repeated bool, err error) {
	if p.taken == nil {
		p.taken = reservations{}
	}
	taken := p.taken
	if len(p.config.Paths) == 1 && p.config.Listed == nil && path.Clean(t.Rel) == t.Rel {
		if _, codec := container.SplitName(t.outName); p.config.Mode == InPlace || p.config.Compress == "" && codec != container.Gzip {
			return false, nil
		}
		dir, _ := path.Split(t.Rel)
		taken = p.takenIn(dir)
	}
	key, input := Digest(xxh3.HashString128(t.outName).Bytes()), xxh3.HashString(t.path)
	if first, found := taken[key]; found && first == input {
		return true, nil
	} else if found {
		return false, fmt.Errorf("its output %s already belongs to an earlier input", t.outName)
	}
	taken[key] = input
	return false, nil
}

// outputDir makes a directory under a local output, and those above it.
func (p *planner) outputDir(rel, like string) (dir string, err error) {
	if p.config.Mode != ToOutput || storage.IsS3(p.outPath) || p.dry {
		return "", nil
	}
	if dir = filepath.Join(p.outPath, filepath.FromSlash(rel)); p.ready[dir] {
		return dir, nil
	}
	isNew := false
	if dir == p.outPath {
		err = p.local.MakeRoot(dir)
	} else if _, err = p.outputDir(path.Dir(strings.TrimSuffix(rel, "/")), ""); err == nil {
		isNew, err = p.local.MakeDir(dir, like)
	}
	if isNew && err == nil {
		p.markReady(dir)
	} else if err == nil {
		p.sweepOnce(dir)
	}
	return dir, err
}

// mirrorOther takes a directory, a link or a special file found in a tree.
func (p *planner) mirrorOther(entry storage.Entry) {
	if p.config.Mode != ToOutput || p.dry || entry.Kind != storage.Directory && !p.inPart(entry.Rel) {
		return
	}
	var err error
	switch {
	case entry.Kind == storage.Directory:
		_, err = p.outputDir(entry.Rel, entry.Name)
	case entry.Kind == storage.Special:
		p.reject(entry.Name, Ignored, errors.New("not copied: it is a pipe, a socket or a device"))
	case storage.IsS3(p.outPath):
		p.reject(entry.Name, Ignored, errors.New("not copied: S3 has no symbolic links"))
	default:
		link := &task{Entry: entry, path: entry.Name}
		var repeated bool
		if repeated, err = p.place(link); err == nil && !repeated {
			err = p.local.CopyLink(link.outName, entry.Name)
		}
	}
	if err != nil {
		p.reject(entry.Name, Failed, err)
	}
}
