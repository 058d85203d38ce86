package worker

import (
	"context"
	"sync/atomic"

	"github.com/redate/redate/internal/container"
	"github.com/redate/redate/internal/pool"
	"github.com/redate/redate/internal/storage"
)

// Pool is a run that is checked and has its locks.
type Pool struct {
	config pool.Config
	inner  atomic.Pointer[pool.Pool]
	hasRun bool
}

// New checks a configuration and, for [InPlace], locks its paths. An error that
// does not wrap [ErrLocked] is one of usage. Close the pool after its run.
func New(ctx context.Context, config Config) (*Pool, error) {
	p := &Pool{config: pool.Config{
		Mode: pool.Mode(config.Mode), Paths: config.Paths, Listed: config.Listed, Output: config.Output,
		Stdin: config.Stdin, Stdout: config.Stdout, TextOnly: config.TextOnly,
		Include: config.Include, Exclude: config.Exclude, Part: config.Part, Parts: config.Parts,
		Jobs: config.Jobs, Compress: container.Codec(config.Compress), Level: config.Level,
		S3: storage.S3Options{Endpoint: config.S3.Endpoint, Anonymous: config.S3.Anonymous, RequesterPays: config.S3.RequesterPays},
	}}
	if err := p.open(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Pool) open(ctx context.Context) error {
	inner, err := pool.New(ctx, p.config)
	if err == nil {
		p.inner.Store(inner)
	}
	return err
}

// Close gives up the locks.
func (p *Pool) Close() { p.inner.Load().Close() }

// Run works through the inputs. A bad one is reported to the handler and stops
// no other. ledger may be nil. The error is the context's, or wraps [ErrLocked],
// or names a checksum list that could not be updated.
func (p *Pool) Run(ctx context.Context, handler Handler, ledger Ledger) error {
	if p.hasRun { // the inner pool serves one run
		p.Close()
		if err := p.open(ctx); err != nil {
			return err
		}
	}
	p.hasRun = true
	if ledger == nil {
		return p.inner.Load().Run(ctx, handlerFront{handler}, nil)
	}
	return p.inner.Load().Run(ctx, handlerFront{handler}, ledgerFront{ledger})
}

// Measure adds up the sizes of the inputs in Config.Paths, beside the run. It
// returns false if they cannot be known.
func (p *Pool) Measure(ctx context.Context) (bytes int64, known bool) {
	return p.inner.Load().Measure(ctx)
}

// Opens reports whether a file of this name is opened when it is found in a directory.
func Opens(rel string) bool { return pool.Opens(rel) }

// ledgerFront has no place for a memo's checksums, so an input that a mirror's list names is done each time.
type ledgerFront struct{ ledger Ledger }

func (l ledgerFront) Lookup(input pool.Digest) (pool.Memo, bool) {
	condition, found := l.ledger.Lookup(Digest(input))
	return pool.Memo{Condition: pool.Digest(condition)}, found
}

func (l ledgerFront) Record(input pool.Digest, memo pool.Memo) {
	l.ledger.Record(Digest(input), Digest(memo.Condition))
}
