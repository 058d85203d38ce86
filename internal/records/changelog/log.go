package changelog

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"

	"github.com/redate/redate/internal/storage"
	"github.com/redate/redate/internal/storage/destination"
	"github.com/redate/redate/internal/storage/flock"
	"github.com/redate/redate/internal/storage/local"
)

// Run is what a log says of the run that has rewritten a document.
type Run struct {
	Release string
	Options string // the flags that choose the rules
}

// Log appends to a log file, which several runs may share. It is safe for concurrent use.
type Log struct {
	run Run

	mu       sync.Mutex
	file     *os.File
	isStream bool // it can be neither read nor cut
	dirty    bool
	broken   error // after a failed sync, nothing is known about what the file holds
}

// Open opens a log, and makes it if need be. It refuses a file that is no log.
func Open(record destination.Record, run Run) (*Log, error) {
	if record.Device != nil {
		f, err := record.Device.Open()
		if err != nil {
			return nil, err
		}
		return &Log{run: run, file: f, isStream: true}, nil
	}
	flags := os.O_RDWR | os.O_CREATE | os.O_APPEND
	if runtime.GOOS == "windows" {
		flags &^= os.O_APPEND // such a handle may not truncate there, and append seeks to the end under the lock
	}
	f, err := os.OpenFile(record.Name, flags, 0o666)
	if err != nil {
		return nil, fmt.Errorf("the log: %w", err)
	}
	if !beginsAsLog(f) {
		f.Close()
		return nil, notALog(record.Name)
	}
	_ = storage.SyncName(record.Local, record.Path) // for a new file's name; the log's own sync meets a bad disk
	return &Log{run: run, file: f}, nil
}

func notALog(name string) error { return fmt.Errorf("%s is not a redate log", name) }

// beginsAsLog allows for first lines that crashes have cut short, or padded with zeros.
func beginsAsLog(f io.ReaderAt) bool {
	head := make([]byte, 512)
	n, _ := f.ReadAt(head, 0)
	for line := range bytes.Lines(head[:n]) {
		line = bytes.Trim(line, "\x00\n")
		if !bytes.HasPrefix([]byte(linePrefix), line) {
			return bytes.HasPrefix(line, []byte(linePrefix))
		}
	}
	return true
}

func failure(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write the log: %w", err)
}

// extent is where some lines stand in the file.
type extent struct{ from, to int64 }

// lock keeps this run's other jobs and other runs off the file's end.
func (l *Log) lock() (unlock func()) {
	l.mu.Lock()
	if l.isStream {
		return l.mu.Unlock
	}
	if err := flock.Wait(l.file); err != nil {
		return l.mu.Unlock
	}
	return func() {
		flock.Release(l.file)
		l.mu.Unlock()
	}
}

// append keeps the lines together, and starts them on a line of their own. After a failure it cuts
// off the part that was written. That leaves room for other inputs, and needs no failed entry,
// which would void more documents than the part has.
func (l *Log) append(lines io.Reader) (at extent, err error) {
	defer l.lock()()
	if !l.isStream {
		last := []byte{'\n'}
		at.from, err = l.file.Seek(0, io.SeekEnd)
		if err == nil && at.from > 0 {
			_, err = l.file.ReadAt(last, at.from-1)
		}
		if err != nil {
			return extent{}, failure(err)
		}
		if last[0] != '\n' {
			lines = io.MultiReader(bytes.NewReader([]byte("\n")), lines)
		}
	}
	l.dirty = true
	n, err := io.Copy(l.file, lines)
	at.to = at.from + n
	if err != nil && !l.isStream {
		if cutErr := l.file.Truncate(at.from); cutErr == nil {
			at.to = at.from
		}
	}
	return at, failure(err)
}

// cut removes some lines, if they are still the last.
func (l *Log) cut(at extent) bool {
	defer l.lock()()
	if l.isStream {
		return false
	}
	size, err := l.file.Seek(0, io.SeekEnd)
	l.dirty = true
	if err != nil || size != at.to {
		return false
	}
	err = l.file.Truncate(at.from)
	return err == nil
}

// Sync makes what is appended durable.
func (l *Log) Sync() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.dirty && l.broken == nil {
		l.dirty, l.broken = false, failure(local.Sync(l.file))
	}
	return l.broken
}

// Close syncs the log and closes it.
func (l *Log) Close() error { return errors.Join(l.Sync(), failure(l.file.Close())) }
