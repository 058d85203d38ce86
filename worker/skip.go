package worker

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/fixity"
	"github.com/redate/redate/internal/records/state"
	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
)

// Resume lets a run skip what earlier runs have done. The zero value skips nothing.
type Resume struct {
	State *state.File
	// Rules returns a digest of the handler's options that bear on an input. It may be nil.
	Rules func(name string) storage.Digest
}

// skipCache decides by a state which inputs are done. The zero value remembers none.
type skipCache struct {
	Resume
	dest   destination.Destination
	traits destination.Traits

	realm, codec, level, globs string // the options, as text
}

// optionsUsed says whether the globs or --level affected an output.
type optionsUsed struct {
	globs bool // it is an archive, whose members they choose
	level bool // it was compressed
}

var everyUse = []optionsUsed{{}, {level: true}, {globs: true}, {globs: true, level: true}}

// newSkipCache passes over the state where the result is no file: a stream is written each time.
func newSkipCache(resume Resume, c *Config, dest destination.Destination) skipCache {
	traits := dest.Traits()
	if traits.Final {
		return skipCache{}
	}
	m := skipCache{Resume: resume, dest: dest, traits: traits, globs: fmt.Sprintf("%q%q", c.Include, c.Exclude)}
	if m.hasOutputs() {
		m.realm, m.codec, m.level = traits.Store.Traits().Realm, string(traits.Codec), fmt.Sprint(c.Level)
	}
	return m
}

func (m *skipCache) hasOutputs() bool { return m.traits.Store != nil && !m.traits.InPlace }

// cache returns the state as the place where what was read in a possible seal is kept, or nil.
func (m *skipCache) cache() fixity.Cache {
	if m.State == nil {
		return nil
	}
	return stateCache{m.State}
}

type stateCache struct{ state *state.File }

func (c stateCache) Get(key string, stamp storage.Stamp) ([]byte, bool) {
	memo, found := c.state.Lookup(xxh3.HashString128(key).Bytes())
	if !found || memo.Condition != newCondition().with(stamp).digest() {
		return nil, false
	}
	return memo.Checksums, true
}

func (c stateCache) Put(key string, stamp storage.Stamp, data []byte) {
	c.state.Record(xxh3.HashString128(key).Bytes(), state.Memo{Condition: newCondition().with(stamp).digest(), Checksums: data})
}

// condition describes an input's files and options. States store its hash, so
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

func (c condition) digest() storage.Digest { return xxh3.Hash128(c).Bytes() }

func keyOf(it *item) storage.Digest {
	return append(newCondition().withText(it.Path), it.outputName...).digest()
}

// begin starts an empty condition with the options that bear on every input of its kind.
func (m *skipCache) begin(c condition, it *item, checksums []byte) condition {
	c = append(c.withText(m.realm), checksums...)
	if limit := m.dest.Limit(it.outputName, it.dir()); limit != (storage.Limit{}) {
		c = c.withText(fmt.Sprint(limit))
	}
	if !it.Opens {
		return c
	}
	c = c.withText(m.codec)
	if it.guessed {
		c = c.withText("guessed")
	}
	if m.Rules != nil {
		rules := m.Rules(it.Name)
		c = append(c, rules[:]...)
	}
	return c
}

func (m *skipCache) end(c condition, b optionsUsed) storage.Digest {
	if b.globs {
		c = c.withText(m.globs)
	}
	if b.level {
		c = c.withText(m.level)
	}
	return c.digest()
}

// skip marks an item as Skipped if its input and its output are as a run has left them.
func (m *skipCache) skip(ctx context.Context, it *item, seals *fixity.Keeper) bool {
	if m.State == nil || it.Store == nil {
		return false
	}
	memo, found := m.State.Lookup(keyOf(it))
	if !found {
		return false
	}
	info, err := it.stat(ctx)
	exists := err == nil && info.Kind == storage.File
	stampOf := func(store storage.Store, name string, listed *storage.Info) storage.Stamp {
		if listed != nil {
			return listed.Stamp
		}
		info, err := store.Stat(ctx, name)
		exists = exists && err == nil
		return info.Stamp
	}
	c := m.begin(newCondition(), it, memo.Checksums).with(info.Stamp)
	for _, s := range it.role.Sidecars {
		c = c.withSidecar(stampOf(it.Store, s.Name, s.Listed))
	}
	if m.hasOutputs() {
		c = c.with(stampOf(m.traits.Store, it.outputName, nil))
		for i := 0; i < len(it.role.Sidecars) && !m.traits.WritesTables; i++ {
			c = c.withSidecar(stampOf(m.traits.Store, it.outputName+it.role.Sidecars[i].Suffix, nil))
		}
	}
	isDone := exists && slices.ContainsFunc(everyUse, func(b optionsUsed) bool { return m.end(c, b) == memo.Condition })
	isDone = isDone && seals.Recall(ctx, it.Input, it.role, it.outputName, memo.Checksums)
	if isDone {
		it.info, it.result.Outcome = info, Skipped
	}
	return isDone
}

// record notes an item that is whole and durable.
func (m *skipCache) record(it *item) {
	if m.State == nil || !it.isOK() || it.hasRefusal || it.result.Outcome == Skipped || it.info.Kind != storage.File {
		return
	}
	var memo state.Memo
	if it.seals != nil {
		memo.Checksums = it.seals.Memo
	}
	c := m.begin(newCondition(), it, memo.Checksums)
	if m.hasOutputs() || it.output == nil {
		c = c.with(it.info.Stamp)
		for _, s := range it.sidecars() {
			c = c.withSidecar(s.Info.Stamp)
		}
	}
	if it.output != nil {
		c = c.with(it.stamp)
		for i := 0; i < len(it.sidecars()) && !m.traits.WritesTables; i++ {
			c = c.withSidecar(it.sidecars()[i].Stamp)
		}
	}
	memo.Condition = m.end(c, it.used)
	m.State.Record(keyOf(it), memo)
}
