package verify

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"slices"
	"sync/atomic"

	"github.com/redate/redate/internal/storage"
)

// compare gives the verdict on two files or links.
func (r *Run) compare(was, now storage.Entry) *Result {
	c := &comparison{Config: &r.config, Result: &Result{Path: was.Rel, Name: now.Name}, beforeName: r.before.name(was.Rel), idle: &r.idle}
	isSame := true
	if was.Kind == storage.Link && now.Kind == storage.Link && r.lone[0] == "" {
		if c.Err = r.compareLinks(c); c.Err == nil && c.Differences == nil && r.config.IsSeal(was.Rel) && r.before.size(was) > 0 && r.after.size(now) > 0 {
			isSame, c.Err = r.compareFiles(c, was, now)
		}
	} else {
		isSame, c.Err = r.compareFiles(c, was, now)
	}
	switch {
	case c.Err != nil:
		c.Verdict = Unreadable
	case len(c.Differences) > 0:
		c.Verdict = Different
	case isSame:
		c.Verdict = Same
	default:
		c.Verdict = Proved
	}
	return c.Result
}

func (r *Run) compareLinks(c *comparison) error {
	was, beforeErr := r.before.Store.ReadLink(c.beforeName)
	now, afterErr := r.after.Store.ReadLink(c.Name)
	if beforeErr == nil && afterErr == nil && was != now && !slices.Contains(c.Namesakes(was), now) {
		c.differ(Difference{Kind: Bytes, Message: fmt.Sprintf("the link led to %q, and leads to %q", was, now)})
	}
	return cmp.Or(beforeErr, afterErr)
}

func (r *Run) compareFiles(c *comparison, was, now storage.Entry) (isSame bool, err error) {
	isFetched := r.IsRemote() // so it needs a core only once it is open
	if isFetched {
		before, after := r.before.size(was), r.after.size(now)
		defer r.budget.Reserve(storage.ReadCost(before) + storage.ReadCost(after))()
		isFetched = max(before, after) <= storage.FetchedWhole
	}
	if !isFetched {
		r.budget.TakeCore()
		defer r.budget.ReturnCore()
	}
	before, err := r.open(&r.before, c.beforeName, &r.read)
	if err != nil {
		return false, err
	}
	defer before.Close()
	after, err := r.open(&r.after, c.Name, nil)
	if err != nil {
		return false, err
	}
	defer after.Close()
	if isFetched {
		r.budget.TakeCore()
		defer r.budget.ReturnCore()
	}
	p := pair{name: now.Rel, isNamed: r.lone[0] != "" && !c.IsSeal(r.ownPath(was.Rel)), before: &before.side, after: &after.side}
	p.seals = func(_ pair, beforeText, afterText *content) error {
		return c.compareSeal(sealPair{"", r.ownPath(was.Rel), now.Rel, beforeText.Reader, afterText.Reader, &r.before, &r.after, r.hasLaterBackup(was.Rel)})
	}
	if isSame, err = c.compare(p); err != nil {
		return false, fmt.Errorf("it cannot be compared with %s: %w", c.beforeName, err)
	}
	if c.Hashes {
		c.Result.Before, err = before.sum()
		if c.Result.After = c.Result.Before; !isSame && err == nil {
			c.Result.After, err = after.sum()
		}
	}
	if isSame || c.OtherSeals == nil || r.lone[0] != "" || err != nil {
		return isSame, err
	}
	messages, err := c.OtherSeals(c.beforeName, c.Name)
	for _, message := range messages {
		c.differ(Difference{Kind: Seal, Message: message})
	}
	return false, err
}

// file is an open file of a tree.
type file struct {
	storage.Object
	side
	pass *counted // the latest
}

func (r *Run) open(t *tree, name string, total *atomic.Int64) (*file, error) {
	object, err := t.Store.Open(t.ctx, name)
	if err != nil {
		return nil, err
	}
	f := &file{Object: object, side: side{size: object.Info().Stamp.Size}}
	f.again = func() io.Reader {
		if f.pass != nil && total != nil {
			total.Add(-f.pass.bytes)
		}
		if f.pass = (&counted{src: object.Stream(), ctx: t.ctx, total: total}); r.config.Hashes {
			f.pass.hash = sha256.New()
		}
		return f.pass
	}
	f.src, f.whole = f.again(), io.NewSectionReader(object, 0, f.size)
	return f, nil
}

// sum reads what the comparison has left.
func (f *file) sum() (string, error) {
	_, err := io.Copy(io.Discard, f.pass)
	return hex.EncodeToString(f.pass.hash.Sum(nil)), err
}

// counted adds up and hashes what is read, and stops with the run.
type counted struct {
	src   io.Reader
	ctx   context.Context
	bytes int64
	total *atomic.Int64 // may be nil
	hash  hash.Hash     // may be nil
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.src.Read(p)
	if c.bytes += int64(n); c.total != nil {
		c.total.Add(int64(n))
	}
	if c.hash != nil {
		c.hash.Write(p[:n])
	}
	return n, cmp.Or(c.ctx.Err(), err)
}
