package state

import (
	"bytes"
	"sync"

	"go.etcd.io/bbolt"

	"github.com/redate/redate/internal/storage"
)

// reader keeps one read transaction open, since beginning one costs as much as a lookup.
// bbolt cannot grow or close its file meanwhile, so none is kept between pause and resume.
type reader struct {
	mu                sync.Mutex
	tx                *bbolt.Tx // may be nil
	inputs, checksums *bbolt.Bucket
	pauses            int
}

func (r *reader) end() {
	if r.tx != nil {
		_ = r.tx.Rollback() // it fails only for a closed transaction
		r.tx = nil
	}
}

func (r *reader) pause() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pauses++
	r.end()
}

func (r *reader) resume() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pauses--
}

// Lookup returns what is noted of an input. What cannot be read counts as not done.
func (f *File) Lookup(input storage.Digest) (memo Memo, found bool) {
	if f.db == nil {
		return memo, false
	}
	r := &f.reader
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.pauses > 0 {
		defer r.end()
	}
	_ = f.guarded(func() (err error) {
		if r.tx == nil {
			if r.tx, err = f.db.Begin(false); err != nil {
				return err
			}
			r.inputs, r.checksums = r.tx.Bucket(inputsBucket), r.tx.Bucket(checksumsBucket)
		}
		value := r.inputs.Get(input[:])
		if found = len(value) == 2*digestSize; found {
			memo.Condition = storage.Digest(value[digestSize:])
		}
		if found && r.checksums != nil {
			memo.Checksums = bytes.Clone(r.checksums.Get(input[:]))
		}
		return nil
	})
	return memo, found
}
