package pool

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// memory decides by a ledger which inputs are done. The zero value remembers none.
type memory struct {
	ledger Ledger
	traits destination.Traits
	index  *fixity.Index
	rules  func(name string) Digest

	realm, codec, level, globs string // the options, as text
}

// bearing says which options have had a say in an output, besides the rules and the codec.
type bearing struct {
	globs bool // it is an archive, whose members they choose
	level bool // it was compressed
}

var bearings = []bearing{{}, {level: true}, {globs: true}, {globs: true, level: true}}

// newMemory passes over the ledger where the result is no file: a stream is written each time.
func newMemory(ledger Ledger, c *Config, traits destination.Traits, index *fixity.Index) memory {
	if traits.Final {
		return memory{}
	}
	m := memory{ledger: ledger, traits: traits, index: index, rules: c.Rules, globs: fmt.Sprintf("%q%q", c.Include, c.Exclude)}
	if m.hasOutputs() {
		m.realm, m.codec, m.level = traits.Store.Traits().Realm, string(traits.Codec), fmt.Sprint(c.Level)
	}
	return m
}

func (m *memory) hasOutputs() bool { return m.traits.Store != nil && !m.traits.InPlace }

// condition describes an input's files and options. Ledgers store its hash, so
// any change to its layout makes users' next run do everything again.
type condition []byte

// newCondition has room for the usual one, on its caller's stack.
func newCondition() condition { return make(condition, 0, 256) }

func (c condition) withText(text string) condition { return append(append(c, text...), 0) }

func (c condition) with(s storage.Stamp) condition {
	for _, n := range [...]uint64{uint64(s.Size), uint64(s.Modified), uint64(s.Changed), s.Inode} {
		c = binary.LittleEndian.AppendUint64(c, n)
	}
	return c.withText(s.ETag)
}

// withSidecar leaves out the inode's time, which the rename from the pending name moves.
func (c condition) withSidecar(s storage.Stamp) condition {
	s.Changed = 0
	return c.with(s)
}

func (c condition) digest() Digest { return xxh3.Hash128(c).Bytes() }

func keyOf(it *item) Digest {
	return append(newCondition().withText(it.Path), it.output...).digest()
}

// begin starts an empty condition with the options that bear on every input of its kind.
func (m *memory) begin(c condition, it *item, checksums []byte) condition {
	c = append(c.withText(m.realm), checksums...)
	if !it.Opens {
		return c
	}
	c = c.withText(m.codec)
	if it.guessed {
		c = c.withText("guessed")
	}
	if m.rules != nil {
		rules := m.rules(it.Name)
		c = append(c, rules[:]...)
	}
	return c
}

func (m *memory) end(c condition, b bearing) Digest {
	if b.globs {
		c = c.withText(m.globs)
	}
	if b.level {
		c = c.withText(m.level)
	}
	return c.digest()
}

// skip marks a draft as Skipped if its input and its output are as a run has left them.
func (m *memory) skip(ctx context.Context, d *draft) {
	it := d.item
	if m.ledger == nil || it.Store == nil {
		return
	}
	memo, found := m.ledger.Lookup(keyOf(it))
	if !found {
		return
	}
	info, err := it.stat(ctx)
	sound := err == nil && info.Kind == storage.File
	stampOf := func(store storage.Store, name string, listed *storage.Info) storage.Stamp {
		if listed != nil {
			return listed.Stamp
		}
		info, err := store.Stat(ctx, name)
		sound = sound && err == nil
		return info.Stamp
	}
	c := m.begin(newCondition(), it, memo.Checksums).with(info.Stamp)
	for _, s := range it.sidecars {
		c = c.withSidecar(stampOf(it.Store, s.Name, s.Listed))
	}
	if m.hasOutputs() {
		c = c.with(stampOf(m.traits.Store, it.output, nil))
		for _, s := range it.sidecars {
			c = c.withSidecar(stampOf(m.traits.Store, it.output+s.Suffix, nil))
		}
	}
	isDone := sound && slices.ContainsFunc(bearings, func(b bearing) bool { return m.end(c, b) == memo.Condition })
	if isDone && m.hasOutputs() && it.Opens {
		isDone = m.index.Recall(ctx, it.Path, it.sidecars, memo.Checksums, it.rename(m.traits))
	}
	if isDone {
		d.info, d.result.Outcome = info, Skipped
	}
}

// record notes a draft that is whole and durable.
func (m *memory) record(d *draft) {
	if m.ledger == nil || m.traits.DryRun || !d.isSound() || d.flawed || d.result.Outcome == Skipped || d.info.Kind != storage.File {
		return
	}
	var memo Memo
	if m.hasOutputs() {
		memo.Checksums = d.sums.Memo.Bytes()
	}
	c := m.begin(newCondition(), d.item, memo.Checksums)
	if m.hasOutputs() || d.output == nil {
		c = c.with(d.info.Stamp)
		for _, s := range d.sidecars {
			c = c.withSidecar(s.info.Stamp)
		}
	}
	if d.output != nil {
		c = c.with(d.stamp)
		for _, s := range d.sidecars {
			c = c.withSidecar(s.stamp)
		}
	}
	memo.Condition = m.end(c, d.bearing)
	m.ledger.Record(keyOf(d.item), memo)
}
