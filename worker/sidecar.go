package worker

import (
	"errors"
	"fmt"
	"hash"
	"io"
	"os"
	"path"
	"path/filepath"

	"github.com/zeebo/xxh3"

	"github.com/redate/redate/internal/checksum"
	"github.com/redate/redate/internal/storage"
)

// sidecar is a checksum file beside a shard.
//
// In place, the two cannot be replaced at one stroke. So the new checksum file
// first gets a pending name, then the shard is replaced, and then the pending
// file is renamed. After a crash in between, the pending file vouches for the shard.
type sidecar struct {
	name, path, suffix string
	listed             *storage.Info

	file          checksum.File
	text          string
	stamp         storage.Stamp
	read, written hash.Hash
	behind        bool // a crash has left it stale, beside a true pending file

	output   storage.Output
	outStamp storage.Stamp
}

func (s *sidecar) pendingPath() string {
	return filepath.Join(filepath.Dir(s.path), fmt.Sprintf("%s%016x", storage.PendingPrefix, xxh3.HashString(filepath.Base(s.path))))
}

func baseName(name string) string { return path.Base(filepath.ToSlash(name)) }

func (x transfer) readSum(name string) (text string, stamp storage.Stamp, err error) {
	object, err := x.task.store.Open(x.ctx, name)
	if err != nil {
		return "", stamp, err
	}
	defer object.Close()
	data, err := io.ReadAll(io.LimitReader(object.Stream(), checksum.MaxSize+1))
	if len(data) > checksum.MaxSize {
		err = errors.New("it is larger than 1 MiB")
	}
	return string(data), object.Info().Stamp, err
}

func (x transfer) loadSums() (err error) {
	for _, s := range x.sums {
		if s.text, s.stamp, err = x.readSum(s.name); err == nil {
			s.file, err = checksum.Parse(s.text, baseName(s.name[:len(s.name)-len(s.suffix)]))
		}
		if err != nil {
			return fmt.Errorf("its checksum file %s: %w", baseName(s.name), err)
		}
		s.read, s.written = checksum.NewHash(s.name), checksum.NewHash(s.name)
	}
	return nil
}

// summing hashes what is read from src.
func (x transfer) summing(src io.Reader) io.Reader {
	for _, s := range x.sums {
		src = io.TeeReader(src, s.read)
	}
	return src
}

// verifySums reads the rest of the reader from summing, and compares.
func (x transfer) verifySums(rest io.Reader) error {
	if len(x.sums) == 0 {
		return nil
	}
	if _, err := io.Copy(io.Discard, rest); err != nil {
		return err
	}
	for _, s := range x.sums {
		sum := s.read.Sum(nil)
		if s.file.Matches(sum) {
			continue
		}
		if !storage.IsS3(s.path) {
			text, _, _ := x.readSum(s.pendingPath())
			pending, err := checksum.Parse(text, baseName(x.Name))
			s.behind = err == nil && pending.Matches(sum)
		}
		if !s.behind {
			return fmt.Errorf("checksum mismatch: it does not match %s, so it is left alone; fetch both again", baseName(s.name))
		}
	}
	return nil
}

// stageSums writes the checksum files for the task's output.
func (x transfer) stageSums() error {
	for _, s := range x.sums {
		if x.config.Mode == InPlace {
			if err := s.settlePending(); err != nil {
				return err
			}
		}
		if x.output != nil {
			if err := x.stageSum(s); err != nil {
				return err
			}
		}
	}
	return nil
}

// settlePending ends what a crash has left half done.
func (s *sidecar) settlePending() error {
	if !s.behind {
		os.Remove(s.pendingPath())
		return nil
	}
	if err := s.promote(); err != nil {
		return err
	}
	return storage.SyncDirs([]string{filepath.Dir(s.path)})[0]
}

func (s *sidecar) promote() error {
	if err := os.Rename(s.pendingPath(), s.path); err != nil {
		return fmt.Errorf("cannot write %s: %w", s.name, storage.Cause(err))
	}
	return nil
}

func (x transfer) stageSum(s *sidecar) (err error) {
	name, shard := x.outName+s.suffix, baseName(x.outName)
	if x.config.Mode == InPlace {
		name, shard = s.pendingPath(), baseName(s.name[:len(s.name)-len(s.suffix)])
	}
	original, err := x.task.store.Open(x.ctx, s.name)
	if err != nil {
		return err
	}
	defer original.Close()
	text := s.file.With(s.written.Sum(nil), shard)
	if s.output, err = x.outStore.Create(x.ctx, name, storage.Model{Original: original, IsCopy: text == s.text}); err != nil {
		return err
	}
	if _, err := io.WriteString(s.output, text); err != nil {
		return err
	}
	return s.output.Seal()
}
