package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
)

// Run is one comparison.
type Run struct {
	config        Config
	before, after tree
	lone          [2]string // the base names, if two files are compared
	isBackup      bool      // BEFORE is a --backup-dir
	read          atomic.Int64
	budget        *storage.Budget
	idle          sync.Pool
	sealLinks     func() map[string]string // BEFORE's links with a checksum file's name, by their resolved targets in AFTER
	releases      []func()
}

// Open finds out what the two names stand for. Beside a file, a directory stands for the file of that name in it. Close the run.
func Open(ctx context.Context, c Config) (*Run, error) {
	r := &Run{config: c, budget: storage.NewBudget(c.Jobs), before: tree{Tree: c.Before}, after: tree{Tree: c.After}}
	for i, t := range []*tree{&r.before, &r.after} {
		info, err := t.Store.Stat(ctx, t.Root)
		switch {
		case err == nil && info.Kind == storage.File:
			r.lone[i] = path.Base(storage.PathOf(t.Root))
			t.Root = storage.Parent(t.Root)
		case err == nil && info.Kind != storage.Directory:
			return nil, fmt.Errorf("%s is neither a file nor a directory", t.Root)
		case err != nil && (t.Store.Traits().HasDirectories || !errors.Is(err, fs.ErrNotExist)):
			return nil, fmt.Errorf("%s: %w", t.Root, storage.Cause(err))
		}
		t.ctx, t.disk, t.top = ctx, &paths.Disk{Store: t.Store}, strings.TrimSuffix(storage.Resolve(t.Root), "/")
	}
	r.before.afterTop = r.after.top
	r.after.source, r.after.isOmitted = &r.before, c.IsOmitted
	if r.lone[0] == "" && r.lone[1] != "" {
		return nil, fmt.Errorf("%s is a tree, and %s is a file", c.Before.Root, c.After.Root)
	}
	if r.lone[0] == "" {
		r.releases = []func(){c.Before.Store.Preload(ctx, storage.Under(c.Before.Root, "")), c.After.Store.Preload(ctx, storage.Under(c.After.Root, ""))}
	}
	r.sealLinks = sync.OnceValue(func() map[string]string {
		links := map[string]string{}
		for entry, err := range r.files(ctx, &r.before) {
			if err == nil && entry.Kind == storage.Link && c.IsSeal(entry.Rel) {
				links[storage.Resolve(r.after.name(entry.Rel))] = entry.Rel
			}
		}
		return links
	})
	r.isBackup = new(storage.Marks).Around(c.Before.Store, r.before.top) != ""
	return r, nil
}

// Close drops the listings.
func (r *Run) Close() {
	for _, release := range r.releases {
		release()
	}
}

// IsRemote reports whether the run waits for requests.
func (r *Run) IsRemote() bool {
	return r.before.Store.Traits().IsRemote || r.after.Store.Traits().IsRemote
}

// files lists the files and the links of a tree.
func (r *Run) files(ctx context.Context, t *tree) iter.Seq2[storage.Entry, error] {
	return func(yield func(storage.Entry, error) bool) {
		if r.lone[0] != "" {
			yield(storage.Entry{Name: t.name(r.lone[0]), Rel: r.lone[0]}, nil)
			return
		}
		for entry, err := range t.Store.Walk(ctx, t.Root) {
			counts := entry.Kind == storage.File && path.Base(entry.Rel) != storage.BackupMark || entry.Kind == storage.Link
			if (err != nil && !r.config.OmitsAll(entry.Rel) || counts && !r.config.IsOmitted(r.ownPath(entry.Rel))) && !yield(entry, err) {
				return
			}
		}
	}
}

// Measure returns the bytes of BEFORE.
func (r *Run) Measure(ctx context.Context) (total int64, known bool) {
	for entry := range r.files(ctx, &r.before) {
		total += r.before.size(entry)
	}
	return total, ctx.Err() == nil
}

// Bytes returns how many of them are read.
func (r *Run) Bytes() int64 { return r.read.Load() }

// Task judges one file. It may return nil, for a file that has no result of its own. Many tasks may run at once.
type Task func() *Result

// Tasks gives one for each file of BEFORE, in the order of their paths, and then for each of AFTER.
func (r *Run) Tasks(yield func(Task) bool) {
	each := func(t *tree, judge func(storage.Entry) *Result) bool {
		for entry, err := range r.files(t.ctx, t) {
			task := func() *Result { return judge(entry) }
			if err != nil {
				task = func() *Result { return &Result{Path: entry.Rel, Name: entry.Name, Verdict: Unreadable, Err: err} }
			}
			if !yield(task) {
				return false
			}
		}
		return true
	}
	if each(&r.before, r.judge) && r.lone[0] == "" {
		each(&r.after, r.judgeExtra)
	}
}

var backupNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\.~\d+~$`) })

// ownPath takes off the number of a later backup.
func (r *Run) ownPath(rel string) string {
	if r.isBackup && strings.HasSuffix(rel, "~") {
		return backupNumber().ReplaceAllString(rel, "")
	}
	return rel
}

// hasLaterBackup reports a file of BEFORE that a later run has backed up again.
func (r *Run) hasLaterBackup(rel string) bool {
	if !r.isBackup {
		return false
	}
	own := r.ownPath(rel)
	number, _ := strconv.Atoi(strings.Trim(rel[len(own):], ".~"))         // the first backup has none
	_, found, _ := r.before.kindOf(fmt.Sprintf("%s.~%d~", own, number+1)) // if it cannot be told, the walk has failed
	return found
}

// counterpart returns the entry in one tree for a file of the other. Its Rel is empty if there is none.
func (r *Run) counterpart(rel string, from, in *tree) (storage.Entry, error) {
	if kind, found, err := in.kindOf(rel); found || err != nil {
		return storage.Entry{Rel: rel, Name: in.name(rel), Kind: kind}, err
	}
	for _, other := range r.config.Namesakes(rel) {
		kind, found, err := in.kindOf(other)
		if found {
			_, isTaken, takenErr := from.kindOf(other)
			found, err = !isTaken, takenErr
		}
		if found || err != nil {
			return storage.Entry{Rel: other, Name: in.name(other), Kind: kind}, err
		}
	}
	return storage.Entry{}, nil
}

func (r *Run) judgeExtra(file storage.Entry) *Result {
	other, err := r.counterpart(file.Rel, &r.after, &r.before)
	if err != nil {
		return &Result{Path: file.Rel, Name: r.after.name(file.Rel), Verdict: Unreadable, Err: err}
	} else if other.Rel != "" || r.config.IsRecord(file.Name) {
		return nil
	}
	return &Result{Path: file.Rel, Name: r.after.name(file.Rel), Verdict: Added}
}

func (r *Run) judge(file storage.Entry) *Result {
	rel := r.ownPath(file.Rel)
	other, err := storage.Entry{Rel: r.lone[1], Name: r.after.name(r.lone[1])}, error(nil)
	if other.Rel == "" {
		other, err = r.counterpart(rel, &r.before, &r.after)
	}
	result := &Result{Path: file.Rel, Name: r.after.name(cmp.Or(other.Rel, rel)), Verdict: Unreadable, Err: err}
	switch {
	case err != nil:
		return result
	case other.Rel != "":
		result = r.compare(file, other)
		if result.Verdict != Different || file.Kind != storage.File || other.Kind != storage.File || r.config.IsSeal(rel) || r.config.IsDocument(rel) {
			break
		}
		if link := r.sealLinks()[storage.Resolve(other.Name)]; link != "" && storage.Resolve(r.before.name(link)) == storage.Resolve(file.Name) {
			result = r.compare(storage.Entry{Rel: link, Name: file.Name}, storage.Entry{Rel: link, Name: other.Name})
			result.Path = file.Rel
		}
	case r.config.IsRecord(file.Name): // a run copies none of its own records
		return nil
	default:
		result.Verdict, result.Differences = Gone, []Difference{{Kind: Missing, Message: "the file is gone"}}
	}
	// A list that stands above the tree has its backup at the top of BEFORE.
	for dir, up := storage.Parent(r.after.top), "../"; dir != "" && r.isBackup && result.Differences != nil && r.config.IsSeal(rel); dir, up = storage.Parent(dir), up+"../" {
		if _, found, _ := r.after.kindOf(up + rel); found {
			if above := r.compare(file, storage.Entry{Rel: up + rel, Name: storage.Under(dir, rel)}); above.Differences == nil || result.Verdict == Gone {
				result = above
			}
		}
	}
	return result
}
