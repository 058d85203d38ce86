package codec

import (
	"cmp"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"
	"golang.org/x/sync/semaphore"

	"github.com/redate/redate/internal/container/gzpatch"
)

// Packer holds the compressors that all the inputs of a run share.
type Packer struct {
	level     int
	spare     *semaphore.Weighted // blocks that may be compressed beside their writers
	deflaters sync.Pool
	zstds     sync.Pool

	Crew *Crew

	// Tamper is set by tests, to damage a patched stream before it is read back.
	Tamper func(io.Writer) io.Writer
}

const defaultDeflateLevel = 6

// NewPacker returns a packer for a number of cores. With level 0, gzip and zip
// are patched, and whatever must be compressed anew gets its codec's default.
// Any other level compresses anew; one above a codec's highest means its highest.
func NewPacker(cores, level int) *Packer {
	p := &Packer{level: level, spare: semaphore.NewWeighted(int64(2 * cores)), Crew: newCrew(int64(cores))}
	p.deflaters.New = func() any {
		w, _ := flate.NewWriter(nil, min(cmp.Or(level, defaultDeflateLevel), flate.BestCompression))
		return w
	}
	p.zstds.New = func() any { return newZstdEncoder(level) }
	return p
}

type plainWriter struct{ io.Writer }

func newPlainWriter(_ *Packer, dst io.Writer, _ gzpatch.Header) io.WriteCloser {
	return plainWriter{dst}
}

func (plainWriter) Close() error { return nil }
