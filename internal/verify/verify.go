// Package verify proves that two files or trees differ only inside dates, and that each date means the same in both.
//
// It is a second witness. It reads with the standard library's gzip, tar, zip and XML, and imports none of the code that
// finds and writes the changes. With that code it shares only the meaning of a date's text and the form of a checksum line.
//
// verify.go pairs the files, compare.go opens them, document.go walks two documents side by side,
// parts.go and elements.go say which differences keep a date's meaning, and seals.go checks the checksum files.
package verify

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"path"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/redate/redate/internal/datetext"
	"github.com/redate/redate/internal/fixity/paths"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/local"
)

// Config says what to compare, and what a person has decided.
type Config struct {
	Before, After Tree
	Jobs          int

	Lang      string
	Order     datetext.Order
	Spellings map[string]int                         // as in [datetext.Context]
	Fixes     func(before, after, member string) Fix // by the names of a pair; may be nil

	IsDocument func(rel string) bool
	IsSeal     func(rel string) bool // it may be a checksum file
	IsOmitted  func(rel string) bool
	Namesakes  func(rel string) []string // what a file may be called under another codec
	// OtherSeals returns a message for each seal, other than a checksum file, that the change of a file has made false. It may be nil.
	OtherSeals func(before, after string) ([]string, error)
}

// Fix returns the text that a person has given for a value.
type Fix func(element, value string) (text string, found bool)

// Verdict is the last word on a file.
type Verdict string

// The verdicts.
const (
	Same       Verdict = "same" // the stored bytes are equal
	Proved     Verdict = "proved"
	Different  Verdict = "different"
	Gone       Verdict = "missing"
	Added      Verdict = "extra"
	Unreadable Verdict = "unreadable"
)

// Kind says what differs.
type Kind string

// The kinds of difference.
const (
	Bytes   Kind = "changed" // something that is no date
	Date    Kind = "date"
	Seal    Kind = "seal"
	Missing Kind = "missing"
	Extra   Kind = "extra"
)

// Difference has its place in AFTER. Line is 0 for a whole file or member.
type Difference struct {
	Member       string
	Line, Column int
	Kind         Kind
	Message      string
}

// Result is one line of the receipt.
type Result struct {
	Path    string  `json:"path"`
	Before  string  `json:"before"` // SHA-256 as stored, or empty
	After   string  `json:"after"`
	Changes int64   `json:"changes"`
	Verdict Verdict `json:"verdict"`

	Name        string       `json:"-"` // in AFTER
	Differences []Difference `json:"-"`
	Err         error        `json:"-"`
}

// Run is one comparison.
type Run struct {
	config        Config
	before, after tree
	lone          [2]string // the base names, if two files are compared
	read          atomic.Int64
	budget        *storage.Budget
}

// Open finds out what the two names stand for. Beside a file, a directory stands for the file of that name in it.
func Open(ctx context.Context, c Config) (*Run, error) {
	r := &Run{config: c, budget: storage.NewBudget(c.Jobs), before: tree{c.Before, ctx, &paths.Disk{Store: c.Before.Store}, c.After.Root}, after: tree{c.After, ctx, &paths.Disk{Store: c.After.Store}, c.Before.Root}}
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
	}
	if r.lone[0] == "" && r.lone[1] != "" {
		return nil, fmt.Errorf("%s is a tree, and %s is a file", c.Before.Root, c.After.Root)
	}
	return r, nil
}

// files lists the files and the links of a tree.
func (r *Run) files(ctx context.Context, t tree) iter.Seq2[storage.Entry, error] {
	return func(yield func(storage.Entry, error) bool) {
		if r.lone[0] != "" {
			yield(storage.Entry{Name: t.name(r.lone[0]), Rel: r.lone[0]}, nil)
			return
		}
		for entry, err := range t.Store.Walk(ctx, t.Root) {
			counts := err != nil || entry.Kind == storage.File && path.Base(entry.Rel) != storage.BackupMark || entry.Kind == storage.Link
			if counts && !r.config.IsOmitted(entry.Rel) && !yield(entry, err) {
				return
			}
		}
	}
}

// Measure returns the bytes of BEFORE.
func (r *Run) Measure(ctx context.Context) (total int64, known bool) {
	for entry := range r.files(ctx, r.before) {
		total += r.before.size(entry)
	}
	return total, ctx.Err() == nil
}

// Bytes returns how many of them are read.
func (r *Run) Bytes() int64 { return r.read.Load() }

// Results gives one for each file of BEFORE, in the order of their paths, and then for those that only AFTER has.
func (r *Run) Results(ctx context.Context, take func(*Result)) {
	for i := 0; i < 2 && r.lone[0] == ""; i++ {
		t := []tree{r.before, r.after}[i]
		defer t.Store.Preload(ctx, storage.Under(t.Root, ""))()
	}
	waiting := make(chan chan *Result, storage.InFlight)
	go func() {
		defer close(waiting)
		var pool errgroup.Group
		if pool.SetLimit(r.config.Jobs); r.isRemote() {
			pool.SetLimit(min(storage.InFlight, local.Descriptors(16)))
		}
		start := func(t tree, judge func(rel string) *Result) {
			for entry, err := range r.files(ctx, t) {
				if ctx.Err() != nil {
					return
				}
				result := make(chan *Result, 1)
				if waiting <- result; err != nil {
					result <- &Result{Path: entry.Rel, Name: entry.Name, Verdict: Unreadable, Err: err}
					continue
				}
				pool.Go(func() error { result <- judge(entry.Rel); return nil })
			}
		}
		if start(r.before, r.judge); r.lone[0] == "" {
			start(r.after, r.judgeExtra)
		}
	}()
	for next := range waiting {
		if result := <-next; result != nil && ctx.Err() == nil {
			take(result)
		}
	}
}

func (r *Run) isRemote() bool {
	return r.before.Store.Traits().IsRemote || r.after.Store.Traits().IsRemote
}

// counterpart returns the path in one tree for a file of the other, or "".
func (r *Run) counterpart(rel string, from, in tree) (string, error) {
	if found, err := in.has(rel); found || err != nil {
		return rel, err
	}
	for _, other := range r.config.Namesakes(rel) {
		if found, err := in.has(other); err != nil {
			return "", err
		} else if found {
			if isTaken, err := from.has(other); !isTaken {
				return other, err
			}
		}
	}
	return "", nil
}

func (r *Run) judgeExtra(rel string) *Result {
	result := &Result{Path: rel, Name: r.after.name(rel), Verdict: Added}
	other, err := r.counterpart(rel, r.after, r.before)
	if err != nil {
		result.Verdict, result.Err = Unreadable, err
	} else if other != "" {
		return nil
	}
	return result
}

func (r *Run) judge(rel string) *Result {
	result := &Result{Path: rel}
	other := r.lone[1]
	if other == "" {
		other, result.Err = r.counterpart(rel, r.before, r.after)
	}
	result.Name = r.after.name(cmp.Or(other, rel))
	if result.Err == nil && other != "" {
		result.Err = r.compare(result, rel, other)
	}
	switch {
	case result.Err != nil:
		result.Verdict = Unreadable
	case other == "":
		result.Verdict, result.Differences = Gone, []Difference{{Kind: Missing, Message: "the file is gone"}}
	case len(result.Differences) > 0:
		result.Verdict = Different
	case result.Before == result.After:
		result.Verdict = Same
	default:
		result.Verdict = Proved
	}
	return result
}

func (r *Run) compare(result *Result, rel, other string) error {
	c := &comparison{Config: &r.config, Result: result, beforeName: r.before.name(rel)}
	was, beforeErr := r.before.Store.ReadLink(c.beforeName)
	now, afterErr := r.after.Store.ReadLink(result.Name)
	if beforeErr == nil && afterErr == nil && r.lone[0] == "" {
		if was == now || slices.Contains(c.Namesakes(was), now) {
			return nil
		}
		c.differ(Difference{Kind: Bytes, Message: fmt.Sprintf("the link led to %q, and leads to %q", was, now)})
		return nil
	}
	isFetched := r.isRemote() // so it needs a core only once it is open
	if isFetched {
		before, after := r.before.size(storage.Entry{Name: c.beforeName}), r.after.size(storage.Entry{Name: result.Name})
		defer r.budget.Reserve(storage.ReadCost(before) + storage.ReadCost(after))()
		isFetched = max(before, after) <= storage.FetchedWhole
	}
	if !isFetched {
		r.budget.TakeCore()
		defer r.budget.ReturnCore()
	}
	before, err := r.before.Store.Open(r.before.ctx, c.beforeName)
	if err != nil {
		return err
	}
	defer before.Close()
	after, err := r.after.Store.Open(r.after.ctx, result.Name)
	if err != nil {
		return err
	}
	defer after.Close()
	if isFetched {
		r.budget.TakeCore()
		defer r.budget.ReturnCore()
	}
	p := pair{
		name: other, isNamed: r.lone[0] != "" && !c.IsSeal(rel), seals: &seals{comparison: c, before: r.before, after: r.after},
		before: newSide(counted{before.Stream(), r.before.ctx, &r.read}, io.NewSectionReader(before, 0, before.Info().Stamp.Size)),
		after:  newSide(counted{after.Stream(), r.after.ctx, new(atomic.Int64)}, io.NewSectionReader(after, 0, after.Info().Stamp.Size)),
	}
	if err := c.compare(p); err != nil {
		return fmt.Errorf("it cannot be compared with %s: %w", c.beforeName, err)
	}
	result.Before, result.After = hex.EncodeToString(p.before.sum.Sum(nil)), hex.EncodeToString(p.after.sum.Sum(nil))
	if result.Before != result.After && c.OtherSeals != nil && r.lone[0] == "" {
		messages, err := c.OtherSeals(c.beforeName, result.Name)
		for _, message := range messages {
			c.differ(Difference{Kind: Seal, Message: message})
		}
		if err != nil {
			return err
		}
	}
	return p.seals.check()
}

// counted adds up what is read, and stops with the run.
type counted struct {
	io.Reader
	ctx   context.Context
	total *atomic.Int64
}

func (c counted) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.total.Add(int64(n))
	return n, cmp.Or(c.ctx.Err(), err)
}
