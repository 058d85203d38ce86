// Package state remembers, in a bbolt file, which inputs are done.
//
// Format version 1 has up to three buckets. "meta" holds "version". "inputs" maps
// the hash of an input's and its output's names to 32 bytes, of which the last 16
// are the hash of the files' condition and of the options. "checksums" maps the
// same keys to what a mirror's checksum lists say of an input.
package state

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"go.etcd.io/bbolt"

	"github.com/redate/redate/internal/pool"
)

const version = "1"

var metaBucket, versionKey, inputsBucket, checksumsBucket = []byte("meta"), []byte("version"), []byte("inputs"), []byte("checksums")

const digestSize = len(pool.Digest{})

// flushEvery bounds what a crash forgets. Forgotten inputs are only read again.
const flushEvery = 200 * time.Millisecond

// File is a [pool.Ledger].
type File struct {
	name string
	db   *bbolt.DB // nil in a dry run without a state

	readers readers

	mu      sync.Mutex
	pending map[pool.Digest]pool.Memo

	closing chan struct{}
	closed  chan error
}

// Record implements [pool.Ledger].
func (f *File) Record(input pool.Digest, memo pool.Memo) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.pending == nil {
		f.pending = map[pool.Digest]pool.Memo{}
	}
	f.pending[input] = memo
}

func (f *File) flushUntilClosed() {
	var failure error
	for open := true; open; {
		select {
		case _, open = <-f.closing:
		case <-time.After(flushEvery):
		}
		failure = cmp.Or(failure, f.flush())
	}
	f.closed <- failure
}

func (f *File) flush() error {
	f.mu.Lock()
	batch := f.pending
	f.pending = nil
	f.mu.Unlock()
	if len(batch) == 0 {
		return nil
	}
	inOrder := slices.SortedFunc(maps.Keys(batch), func(a, b pool.Digest) int { return slices.Compare(a[:], b[:]) })
	f.readers.pause()
	defer f.readers.resume()
	return f.guarded(func() error {
		return f.db.Update(func(tx *bbolt.Tx) error {
			for _, input := range inOrder {
				if err := put(tx, input, batch[input]); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

func put(tx *bbolt.Tx, input pool.Digest, memo pool.Memo) error {
	if err := tx.Bucket(inputsBucket).Put(input[:], append(make([]byte, digestSize), memo.Condition[:]...)); err != nil {
		return err
	}
	if checksums := tx.Bucket(checksumsBucket); len(memo.Checksums) == 0 && (checksums == nil || len(checksums.Get(input[:])) == 0) {
		return nil
	}
	checksums, err := tx.CreateBucketIfNotExists(checksumsBucket)
	if err != nil {
		return err
	}
	return checksums.Put(input[:], memo.Checksums)
}

// Close writes what is pending, and returns the first error of any write.
func (f *File) Close() error {
	if f.db == nil {
		return nil
	}
	close(f.closing)
	err := <-f.closed
	f.readers.pause()
	return errors.Join(err, f.guarded(f.db.Close))
}
