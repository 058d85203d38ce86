package worker

import (
	"context"
	"errors"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/redate/redate/internal/checksum"
	"github.com/redate/redate/internal/storage"
)

// planner turns paths into tasks, as it finds the files.
type planner struct {
	*Pool
	ctx  context.Context
	emit func(*task)
	dry  bool // it touches nothing and takes no lock
	mirror

	waiting []*task // files whose checksum files may still come, in the walk's order
}

func (p *planner) plan() error {
	for _, name := range p.config.Paths {
		if err := p.planPath(name); err != nil {
			return err
		}
	}
	if p.config.Listed == nil {
		return nil
	}
	for name, err := range p.config.Listed {
		if err != nil {
			p.reject(name, Failed, err)
		} else if err := p.planPath(name); err != nil {
			return err
		}
	}
	return nil
}

func (p *planner) reject(name string, outcome Outcome, err error) {
	p.emit(&task{Entry: storage.Entry{Name: name}, result: Result{Outcome: outcome, Err: err}})
}

func (p *planner) planPath(name string) error {
	if p.ctx.Err() != nil {
		return p.ctx.Err()
	}
	if name == Stdin && p.config.Stdin != nil && p.config.Listed == nil {
		p.send(&task{Entry: storage.Entry{Name: name}, path: name, opens: true})
		return nil
	}
	store, err := p.store(name, p.reads)
	var info storage.Info
	if err == nil {
		info, err = store.Stat(p.ctx, name)
	}
	switch inPlace := p.config.Mode == InPlace; {
	case err != nil:
	case inPlace && storage.IsS3(name):
		err = errNotLocal
	case inPlace && info.Kind == storage.Special:
		err = errors.New("it is not a regular file, so it cannot be rewritten in place")
	case info.Kind == storage.Directory:
		err = p.outsideOf(storage.Resolve(name))
	}
	if err != nil {
		p.reject(name, Failed, err)
		return nil
	}
	var release func()
	if p.config.Mode == InPlace && !p.dry {
		if release, err = p.claim(p.ctx, name); err != nil {
			return err
		}
	}
	if info.Kind == storage.Directory {
		p.planTree(store, name)
	} else {
		p.planFile(&task{Entry: storage.Entry{Name: name, Kind: info.Kind}, store: store, release: release})
	}
	return nil
}

// planFile takes a file that the user has named.
func (p *planner) planFile(t *task) {
	t.Rel, t.path, t.opens = path.Base(filepath.ToSlash(t.Name)), storage.Resolve(t.Name), !isOffice(t.Name)
	exists := func(name string) bool {
		info, err := t.store.Stat(p.ctx, name)
		return err == nil && info.Kind == storage.File
	}
	several := len(p.config.Paths) > 1 || p.config.Listed != nil
	if shard, isChecksum := checksum.Shard(t.Name); isChecksum && several && Opens(shard) && exists(shard) {
		t.abandon() // it goes with its shard
		return
	}
	if !t.opens {
		p.reject(t.Name, Ignored, errors.New("redate does not open .docx and .epub files"))
	}
	// A link and its target may each have one. Where letter case is all the same, two names may be one.
	for _, shard := range slices.Compact([]string{t.Name, t.path}) {
		for _, suffix := range checksum.Suffixes {
			if t.opens && exists(shard+suffix) && (shard == t.Name || p.config.Mode == InPlace) {
				s := &sidecar{name: shard + suffix, suffix: suffix, path: storage.Resolve(shard + suffix)}
				if !slices.ContainsFunc(t.sums, func(other *sidecar) bool { return strings.EqualFold(other.path, s.path) }) {
					t.sums = append(t.sums, s)
				}
			}
		}
	}
	if p.config.Mode == InPlace {
		p.sweepOnce(filepath.Dir(t.path))
	}
	p.send(t)
}

func (t *task) abandon() {
	if t.release != nil {
		t.release()
	}
}

func (p *planner) planTree(store storage.Store, root string) {
	real := storage.Resolve(root)
	if _, err := p.outputDir("", ""); err != nil {
		p.reject(root, Failed, err)
		return
	}
	for entry, err := range store.Walk(p.ctx, root) {
		if err != nil {
			p.reject(entry.Name, Failed, err)
			continue
		}
		switch entry.Kind {
		case storage.File:
			t := &task{Entry: entry, store: store, path: entry.Name, opens: p.filter.opensFile(entry.Rel)}
			if t.guessed = len(p.filter.include) > 0 && !Opens(entry.Rel); !storage.IsS3(root) {
				t.path = strings.TrimSuffix(real, string(filepath.Separator)) + string(filepath.Separator) + filepath.FromSlash(entry.Rel)
			}
			p.group(t)
		case storage.Leftover:
			if p.config.Mode == InPlace && !p.dry {
				p.local.Clear(entry.Name)
			}
		default:
			p.mirrorOther(entry)
		}
	}
	// A walk that is cut short may not have reached a shard's checksum file.
	for ; len(p.waiting) > 0 && p.ctx.Err() == nil; p.waiting = p.waiting[1:] {
		p.send(p.waiting[0])
	}
}

// group joins checksum files to their shards. They sort soon after them.
func (p *planner) group(t *task) {
	if shard, isChecksum := checksum.Shard(t.Rel); isChecksum {
		i, found := slices.BinarySearchFunc(p.waiting, shard, func(w *task, rel string) int { return strings.Compare(w.Rel, rel) })
		if found && p.waiting[i].opens {
			p.waiting[i].sums = append(p.waiting[i].sums, &sidecar{name: t.Name, path: t.path, suffix: t.Rel[len(shard):], listed: t.Info})
			return
		}
	}
	last := checksum.Suffixes[len(checksum.Suffixes)-1]
	for len(p.waiting) > 0 {
		if rest, found := strings.CutPrefix(t.Rel, p.waiting[0].Rel); found && rest < last {
			break
		}
		p.send(p.waiting[0])
		p.waiting = p.waiting[1:]
	}
	p.waiting = append(p.waiting, t)
}

// send gives a file its destination, and passes it on if it is this run's to do.
func (p *planner) send(t *task) {
	copies := p.config.Mode == ToOutput || p.config.Mode == ToStream
	if !t.opens && !copies {
		t.abandon()
		return
	}
	repeated, err := p.place(t)
	if repeated || !p.inPart(t.Rel) {
		t.abandon()
		return
	}
	t.fail(err)
	p.emit(t)
}
