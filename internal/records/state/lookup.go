package state

import (
	"bytes"
	"sync"

	"go.etcd.io/bbolt"

	"github.com/redate/redate/internal/pool"
)

// Lookup implements [pool.Ledger]. What cannot be read counts as not done.
func (f *File) Lookup(input pool.Digest) (memo pool.Memo, found bool) {
	if f.db == nil {
		return memo, false
	}
	_ = f.guarded(func() error {
		r, err := f.readers.take(f.db)
		if err != nil {
			return err
		}
		defer f.readers.giveBack(r)
		memo, found = r.lookup(input)
		return nil
	})
	return memo, found
}

// reader is a read transaction that serves many lookups, one at a time.
// Beginning one costs about as much as a lookup.
type reader struct {
	tx                *bbolt.Tx
	inputs, checksums *bbolt.Cursor // nil before the first lookup; checksums may stay so
}

func (r *reader) lookup(input pool.Digest) (memo pool.Memo, found bool) {
	if r.inputs == nil {
		if bucket := r.tx.Bucket(checksumsBucket); bucket != nil {
			r.checksums = bucket.Cursor()
		}
		r.inputs = r.tx.Bucket(inputsBucket).Cursor()
	}
	key, value := r.inputs.Seek(input[:])
	if !bytes.Equal(key, input[:]) || len(value) != 2*digestSize {
		return memo, false
	}
	memo.Condition = pool.Digest(value[digestSize:])
	if r.checksums != nil {
		key, value = r.checksums.Seek(input[:])
		if bytes.Equal(key, input[:]) {
			memo.Checksums = bytes.Clone(value)
		}
	}
	return memo, true
}

// readers keeps the idle readers. bbolt cannot grow or close its file while one
// is open, so none is kept between pause and resume. During a write, beginning
// or ending a reader may wait for the others to end, so neither holds the mutex.
type readers struct {
	mu     sync.Mutex
	idle   []*reader
	pauses int
}

func (rs *readers) take(db *bbolt.DB) (*reader, error) {
	rs.mu.Lock()
	if last := len(rs.idle) - 1; last >= 0 {
		r := rs.idle[last]
		rs.idle = rs.idle[:last]
		rs.mu.Unlock()
		return r, nil
	}
	rs.mu.Unlock()
	tx, err := db.Begin(false)
	return &reader{tx: tx}, err
}

func (rs *readers) giveBack(r *reader) {
	rs.mu.Lock()
	keeps := rs.pauses == 0
	if keeps {
		rs.idle = append(rs.idle, r)
	}
	rs.mu.Unlock()
	if !keeps {
		_ = r.tx.Rollback() // it fails only for a closed transaction
	}
}

// pause ends the idle readers. If there are any, no write is under way.
func (rs *readers) pause() {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	for _, r := range rs.idle {
		_ = r.tx.Rollback()
	}
	rs.idle = nil
	rs.pauses++
}

func (rs *readers) resume() {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	rs.pauses--
}
