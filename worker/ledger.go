package worker

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/storage"
)

// condition describes a task's input and output files. Ledgers store its hash,
// so any change to its layout makes users' next run do everything again.
type condition []byte

func (c condition) with(s storage.Stamp) condition {
	for _, n := range [...]uint64{uint64(s.Size), uint64(s.Modified), uint64(s.Changed), s.Inode} {
		c = binary.LittleEndian.AppendUint64(c, n)
	}
	return append(append(c, s.ETag...), 0)
}

// withSidecar leaves out the inode's time, which the rename from the pending name moves.
func (c condition) withSidecar(s storage.Stamp) condition {
	s.Changed = 0
	return c.with(s)
}

func (c condition) digest() Digest { return xxh3.Hash128(c).Bytes() }

func (t *task) key() Digest {
	return condition(append(append(append(make([]byte, 0, 256), t.path...), 0), t.outName...)).digest()
}

// isDone asks the ledger whether input and output are as a run has left them.
func (r *run) isDone(t *task) bool {
	if r.ledger == nil || t.store == nil {
		return false
	}
	recorded, found := r.ledger.Lookup(t.key())
	if !found {
		return false
	}
	info, err := t.stat(r.ctx)
	sound := err == nil && info.Kind == storage.File
	stampOf := func(store storage.Store, name string, listed *storage.Info) storage.Stamp {
		if listed != nil {
			return listed.Stamp
		}
		info, err := store.Stat(r.ctx, name)
		sound = sound && err == nil
		return info.Stamp
	}
	c := make(condition, 0, 256).with(info.Stamp)
	for _, s := range t.sums {
		c = c.withSidecar(stampOf(t.store, s.name, s.listed))
	}
	if r.config.Mode == ToOutput {
		c = c.with(stampOf(t.outStore, t.outName, nil))
		for _, s := range t.sums {
			c = c.withSidecar(stampOf(t.outStore, t.outName+s.suffix, nil))
		}
	}
	if !sound || c.digest() != recorded {
		return false
	}
	t.info, t.result.Outcome = info, Skipped
	return true
}

// record notes a task that is whole and durable.
func (r *run) record(t *task) {
	if r.ledger == nil || t.result.Err != nil || t.flawed || t.info.Kind != storage.File {
		return
	}
	var c condition
	if r.config.Mode == ToOutput || t.output == nil {
		c = c.with(t.info.Stamp)
		for _, s := range t.sums {
			c = c.withSidecar(s.stamp)
		}
	}
	if t.output != nil {
		c = c.with(t.stamp)
		for _, s := range t.sums {
			c = c.withSidecar(s.outStamp)
		}
	}
	r.ledger.Record(t.key(), c.digest())
}
