package state

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/zeebo/xxh3"
	"go.etcd.io/bbolt"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/internal/storage/local"
	"github.com/redate/redate/internal/testkit"
)

func scratchRecord(t testing.TB) destination.Record {
	return destination.Record{Name: "state", Path: filepath.Join(t.TempDir(), "state"), Local: new(local.Store)}
}

func keyOf(n int) storage.Digest { return xxh3.Hash128([]byte{byte(n), byte(n >> 8)}).Bytes() }

// fill records n inputs, of which every tenth has checksums.
func fill(record destination.Record, from, n int) error {
	f, err := Open(record, false)
	if err != nil {
		return err
	}
	f.db.NoSync = true
	for i := from; i < from+n; i++ {
		f.Record(keyOf(i), Memo{Condition: keyOf(-i), Checksums: []byte(strings.Repeat("x", max(0, i%10-8)))})
	}
	return f.Close()
}

// A file that grows is mapped again, which waits for every open reader.
func TestLookupsGoOnWhileTheFileGrows(t *testing.T) {
	record := scratchRecord(t)
	testkit.Must(t, fill(record, 0, 100))
	f, err := Open(record, false)
	testkit.Must(t, err)
	// The file is mapped again each time that it doubles, from 32 KiB on.
	hasGrown := func() bool {
		fi, err := os.Stat(record.Path)
		return err == nil && fi.Size() >= 512<<10
	}
	deadline := time.Now().Add(time.Minute)
	var workers sync.WaitGroup
	for worker := range 4 {
		workers.Go(func() {
			for i := 0; !hasGrown(); i++ {
				if memo, found := f.Lookup(keyOf(i % 100)); !found || memo.Condition != keyOf(-(i%100)) {
					t.Errorf("input %d: %v, %v", i%100, memo, found)
					return
				}
				if time.Now().After(deadline) {
					t.Error("the file does not grow")
					return
				}
				f.Record(keyOf(100+4000*worker+i%4000), Memo{})
			}
		})
	}
	workers.Wait()
	testkit.Must(t, f.Close())
}

func TestMemosComeBack(t *testing.T) {
	record := scratchRecord(t)
	for round := range 5 {
		testkit.Must(t, fill(record, 300*round, 400))
	}
	f, err := Open(record, true)
	testkit.Must(t, err)
	defer f.Close()
	for i := range 1700 {
		memo, found := f.Lookup(keyOf(i))
		if found != (i < 1600) || found && (memo.Condition != keyOf(-i) || (len(memo.Checksums) == 1) != (i%10 == 9)) {
			t.Fatalf("input %d: %v, %v", i, memo, found)
		}
	}
	if _, err := Open(record, false); !errors.Is(err, flock.ErrHeld) {
		t.Errorf("a second run gets %v", err)
	}
}

func readState(t *testing.T, record destination.Record) string {
	data, err := os.ReadFile(record.Path)
	testkit.Must(t, err)
	return string(data)
}

// Windows truncates no file that is mapped, so the trailer must be gone when Open returns.
func TestOnlyTheWriterThatHasTheLockTakesTheTrailerOff(t *testing.T) {
	record := scratchRecord(t)
	testkit.Must(t, fill(record, 0, 100))
	closed := readState(t, record)

	reader, err := Open(record, true)
	testkit.Must(t, err)
	if _, err := Open(record, false); !errors.Is(err, flock.ErrHeld) {
		t.Errorf("a second run gets %v", err)
	}
	testkit.Same(t, "the size beside a reader and a refused writer", len(readState(t, record)), len(closed))
	testkit.Must(t, reader.Close())

	writer, err := Open(record, false)
	testkit.Must(t, err)
	testkit.Same(t, "the size while it is open for writing", len(readState(t, record)), len(closed)-trailerSize)
	testkit.Must(t, writer.Close())
	testkit.Same(t, "the file after a run that records nothing", readState(t, record), closed)
}

func TestARefusedFileKeepsItsBytes(t *testing.T) {
	record := scratchRecord(t)
	f, err := Open(record, false)
	testkit.Must(t, err)
	testkit.Must(t, f.update(func(tx *bbolt.Tx) error { return tx.Bucket(metaBucket).Put(versionKey, []byte("2")) }))
	testkit.Must(t, f.Close())
	newer, head := readState(t, record), 2*os.Getpagesize()
	for reason, content := range map[string]string{`format version "2"`: newer, "is damaged": strings.Repeat("x", head) + newer[head:]} {
		testkit.Must(t, os.WriteFile(record.Path, []byte(content), 0o600))
		if _, err := Open(record, false); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
		testkit.Same(t, reason, readState(t, record), content)
	}
}

func TestADryRunMakesNoFile(t *testing.T) {
	record := scratchRecord(t)
	f, err := Open(record, true)
	testkit.Must(t, err)
	_, found := f.Lookup(keyOf(1))
	testkit.Must(t, f.Close())
	if left, _ := os.ReadDir(filepath.Dir(record.Path)); found || len(left) > 0 {
		t.Errorf("found: %v; files: %v", found, left)
	}
}

// FuzzFlippedBit holds that a file is either refused when it is opened, or works.
func FuzzFlippedBit(f *testing.F) {
	valid := scratchRecord(f)
	testkit.Must(f, fill(valid, 0, 200))
	data, err := os.ReadFile(valid.Path)
	testkit.Must(f, err)
	r := testkit.Seeded(1)
	for page := 0; page < len(data); page += os.Getpagesize() {
		if data[page+8] == 0 {
			continue
		}
		for at := range 48 { // the header and the first elements
			f.Add(uint32(page+at), uint8(r.IntN(8)))
		}
	}
	f.Fuzz(func(t *testing.T, at uint32, bit uint8) {
		record, flipped := scratchRecord(t), []byte(string(data))
		flipped[int(at)%len(data)] ^= 1 << (bit % 8)
		testkit.Must(t, os.WriteFile(record.Path, flipped, 0o600))
		opened, err := Open(record, true)
		if err != nil && (strings.Contains(err.Error(), "is damaged") || strings.Contains(err.Error(), "newer redate")) {
			return
		}
		testkit.Must(t, err)
		testkit.Must(t, opened.Close())
		for round := range 2 {
			if err := fill(record, 100+100*round, 200); err != nil {
				t.Fatalf("it opens, and then: %v", err)
			}
		}
	})
}
