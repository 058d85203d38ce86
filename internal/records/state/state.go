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
	"os"
	"slices"
	"sync"
	"time"

	"go.etcd.io/bbolt"

	"github.com/redate/redate/internal/storage"
)

const version = "1"

var metaBucket, versionKey, inputsBucket, checksumsBucket = []byte("meta"), []byte("version"), []byte("inputs"), []byte("checksums")

const digestSize = len(storage.Digest{})

// flushEvery bounds what a crash forgets. Forgotten inputs are only read again.
const flushEvery = 200 * time.Millisecond

// Memo is what the state holds of one input.
type Memo struct {
	Condition storage.Digest // of its files, and of the options that bear on it
	Checksums []byte         // what a mirror's checksum lists say of it; mostly empty
}

// File is an open state. It is safe for concurrent use.
type File struct {
	name string
	db   *bbolt.DB // nil if it is only read, and missing

	file    *os.File // that db has open
	reader  reader
	removed trailer // that Open has taken off; zero once the pages have changed

	mu      sync.Mutex
	pending map[storage.Digest]Memo

	closing chan struct{}
	closed  chan error
}

// Record notes a finished input, unless the file is only read.
func (f *File) Record(input storage.Digest, memo Memo) {
	if f.db == nil || f.db.IsReadOnly() {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.pending == nil {
		f.pending = map[storage.Digest]Memo{}
	}
	f.pending[input] = memo
}

// flushUntilClosed is the only writer of an open file, so batches are written in order and f.removed needs no lock.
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
	inOrder := slices.SortedFunc(maps.Keys(batch), func(a, b storage.Digest) int { return slices.Compare(a[:], b[:]) })
	return f.guarded(func() error {
		return f.update(func(tx *bbolt.Tx) error {
			for _, input := range inOrder {
				if err := put(tx, input, batch[input]); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

func (f *File) update(do func(*bbolt.Tx) error) error {
	f.removed = trailer{}
	f.reader.pause()
	defer f.reader.resume()
	return f.db.Update(do)
}

func put(tx *bbolt.Tx, input storage.Digest, memo Memo) error {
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
	if err == nil && !f.db.IsReadOnly() {
		_ = writeTrailer(f.file, f.removed) // the state is whole without it
	}
	f.reader.pause()
	return errors.Join(err, f.guarded(f.db.Close))
}
